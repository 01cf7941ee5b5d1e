"""`footing eval` against the independent scorer and against evo."""

import numpy as np
import pytest
from evo.core import metrics
from evo.tools.file_interface import read_tum_trajectory_file
from support import logs


def figures(footing, *arguments):
    lines = footing("eval", *arguments).stdout.splitlines()
    return {line.split()[0]: float(line.split()[1]) for line in lines}


def circle(file, t, speed=1.0, turn=0.0, order="px py pz qw qx qy qz vx vy vz"):
    """Round a unit circle, facing forwards, and turning `turn` rad/s faster than that."""
    angle, yaw, zero = speed * t, (speed + turn) * t, 0 * t
    values = {
        "px": np.sin(angle),
        "py": -np.cos(angle),
        "pz": zero,
        "qx": zero,
        "qy": zero,
        "vz": zero,
    }
    values.update(qw=np.cos(yaw / 2), qz=np.sin(yaw / 2))
    values.update(vx=speed * np.cos(angle), vy=speed * np.sin(angle))
    rows = np.column_stack([t] + [values[name] for name in order.split()])
    if file.suffix == ".tum":
        np.savetxt(file, rows)
    else:
        np.savetxt(file, rows, delimiter=",", header="t," + order.replace(" ", ","), comments="")
    return file


@pytest.mark.parametrize("name, skip", [("go1_trot", 1), ("icub_walk", 0.5), ("euroc_v102", 6)])
def test_agrees_with_the_independent_scorer(footing, data, score, tmp_path, name, skip):
    estimate, truth = tmp_path / "estimate.csv", data / name / "truth.csv"
    footing("run", data / name, "-o", estimate)
    ours = figures(footing, estimate, truth, "--skip", skip)
    for figure, value in score(estimate, truth, skip).items():
        assert ours[figure] == pytest.approx(value, abs=5.1e-5), figure  # it prints four decimals


def test_evo_reads_our_tum_and_agrees(footing, tmp_path):
    log, estimate_file, truth_file = tmp_path / "log", tmp_path / "e.tum", tmp_path / "truth.tum"
    footing("sim", "quadruped", "-o", log, "--duration", 6, "--rate", 200)
    footing("run", log, "-o", estimate_file, "--set", "robot.imu_in_link.rpy=[0, 0.05, 0.1]")
    np.savetxt(truth_file, logs.columns(logs.read(log / "truth.csv"), "t px py pz qx qy qz qw"))
    ours = figures(footing, estimate_file, truth_file, "--skip", 0, "--interval", 0.5)
    assert "velocity" not in ours

    truth, estimate = map(read_tum_trajectory_file, (truth_file, estimate_file))
    assert estimate.check()[0]
    assert estimate.timestamps == pytest.approx(truth.timestamps)

    def by_evo(metric):
        metric.process_data((truth, estimate))
        rmse = metric.get_statistic(metrics.StatisticsType.rmse)
        assert rmse > 1e-4
        return pytest.approx(rmse, abs=1e-6)

    position, angle = metrics.PoseRelation.translation_part, metrics.PoseRelation.rotation_angle_rad
    assert ours["rpe"] == by_evo(metrics.RPE(position, delta=100, all_pairs=True))
    assert ours["rpe_angle"] == by_evo(metrics.RPE(angle, delta=100, all_pairs=True))
    estimate.align_origin(truth)
    assert ours["ape_origin"] == by_evo(metrics.APE(position))
    estimate.align(truth)
    assert ours["ape"] == by_evo(metrics.APE(position))


def test_known_errors(footing, tmp_path):
    t = np.linspace(0, 10, 1001)
    truth = circle(tmp_path / "truth.csv", t)
    faster = circle(tmp_path / "faster.csv", np.linspace(0, 10, 7777), speed=1.25)
    assert figures(footing, faster, truth)["velocity"] == pytest.approx(0.25, abs=1e-5)

    spinning = circle(tmp_path / "e.tum", t, turn=1.0, order="px py pz qx qy qz qw")
    ours = figures(footing, spinning, truth, "--skip", 0)
    assert ours["yaw"] == pytest.approx(np.sqrt(np.mean(t**2)), abs=1e-5)  # past a whole turn
    assert ours["rpe_angle"] == pytest.approx(1, abs=1e-5)
    assert ours["horizontal"] == ours["tilt"] == 0


def test_says_what_it_left_out(footing, tmp_path):
    t = np.linspace(0, 10, 1001)
    truth = circle(tmp_path / "truth.csv", t)
    half = circle(tmp_path / "half.csv", t[:501])
    with half.open("a") as file:
        file.write("5.01" + ",nan" * 10 + "\n")
    done = footing("eval", half, truth)
    assert "covers only 401 of the 901 rows" in done.stderr
    assert "left out 1 row with a NaN" in done.stderr

    done = footing("eval", circle(tmp_path / "later.csv", t + 100), truth, status=1)
    assert "share no time" in done.stderr
    assert done.stdout == ""
