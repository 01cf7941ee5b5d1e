"""`footing run` and `footing settings` as a user meets them, on a simulated log."""

import io
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import logs


@pytest.fixture(scope="module")
def simulated(footing, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "log"
    footing("sim", "quadruped", "-o", folder, "--duration", 4, "--rate", 1000)
    return folder


@pytest.fixture
def log(simulated, tmp_path):
    return logs.copy_log(simulated, tmp_path / "log")


def edit(file, change):
    table = logs.read(file)
    logs.write(file, change(table))


def shifted(by):
    def change(table):
        table["t"] += by
        return table

    return change


def velocity_error(footing, log, *options):
    footing("run", log, "-o", log / "estimate.csv", *options)
    return float(footing("eval", log / "estimate.csv", log / "truth.csv").stdout.split()[1])


def test_one_row_for_each_imu_sample_on_standard_output(footing, simulated):
    done = footing("run", simulated)
    assert done.stdout.startswith("t,px,py,pz,qw,qx,qy,qz,vx,vy,vz,")
    rows = np.loadtxt(io.StringIO(done.stdout), delimiter=",", skiprows=1)
    assert np.array_equal(rows[:, 0], logs.read(simulated / "imu.csv")["t"])
    assert f"{len(rows)} rows" in done.stderr
    assert "warning" not in done.stderr


def test_a_row_uses_nothing_that_comes_after_it(footing, log):
    whole = footing("run", log).stdout
    for name in ("imu.csv", "joints.csv", "contacts.csv"):
        edit(log / name, lambda table: table[table["t"] <= 2.5])
    start = footing("run", log).stdout
    assert len(start) > len(whole) / 2
    assert whole.startswith(start)


def test_a_terminal_gets_the_summary_and_not_the_rows(footing, simulated):
    screen, terminal = pty.openpty()
    command = [footing.path, "run", simulated]
    subprocess.run(command, stdout=terminal, stderr=terminal, timeout=60, check=True)
    os.close(terminal)
    shown = os.read(screen, 65536).decode()
    os.close(screen)
    assert "add -o FILE" in shown
    assert "px,py" not in shown


@pytest.mark.parametrize("delay", [0, 0.0004])
@pytest.mark.parametrize("window", [20, 100])
def test_smoothing_keeps_the_rows_and_lowers_the_error(footing, log, window, delay):
    edit(log / "joints.csv", shifted(delay))
    options = ["--set", f"estimator.window={window}"]
    assert velocity_error(footing, log, "--smooth", *options) < 0.95 * velocity_error(
        footing, log, *options
    )
    filtered = logs.read(log / "estimate.csv")
    footing("run", log, "-o", log / "smooth.csv", "--smooth", *options)
    assert np.array_equal(logs.read(log / "smooth.csv")["t"], filtered["t"])


@pytest.mark.parametrize("options", [[], ["--smooth"]])
def test_gravity_height_delays_and_contact_probability(footing, log, options):
    edit(log / "imu.csv", shifted(0.01))
    footing("run", log, "-o", log / "estimate.csv", "--set", "vision.delay=-0.02", *options)
    estimate = logs.read(log / "estimate.csv")[1000:]

    def at_each_row(file, name):
        table = logs.read(log / file)
        return np.interp(estimate["t"], table["t"], table[name])

    R_WB = Rotation.from_quat(logs.columns(estimate, "qx qy qz qw"))
    gravity = logs.columns(estimate, "gravity_x gravity_y gravity_z")
    np.testing.assert_allclose(gravity, R_WB.inv().apply([0, 0, -1]), atol=1e-7)
    np.testing.assert_allclose(
        estimate["height_above_feet"], at_each_row("truth.csv", "pz"), atol=0.01
    )
    assert estimate["joint_delay"][-1] == pytest.approx(0.01, abs=0.003)
    # The setting has moved the poses further than the IMU was.
    assert estimate["camera_delay"][-1] == pytest.approx(-0.01, abs=0.008)
    for foot in ("front_left_foot", "front_right_foot"):
        error = estimate[f"{foot}.contact_probability"] - at_each_row("contacts.csv", foot)
        assert np.abs(error).mean() < 0.15


def test_smoothing_leaves_no_steps_between_stages(footing, log):
    truth = logs.read(log / "truth.csv")
    roughness = []
    for options in ([], ["--smooth"]):
        footing("run", log, "-o", log / "e.csv", "--set", "estimator.stage_rate=50", *options)
        estimate = logs.read(log / "e.csv")
        error = estimate["vz"] - np.interp(estimate["t"], truth["t"], truth["vz"])
        roughness.append(np.std(np.diff(error[1000:])))
    assert roughness[1] < roughness[0]


def test_the_report_is_written_beside_the_estimate(footing, log):
    footing("run", log, "-o", log / "e.tum", "--report", log / "page.html", "--smooth")
    assert "tilt_std" in (log / "page.html").read_text()
    footing("run", log, "-o", log / "same", "--report", log / "same", status=2)


def spoil(column, value):
    def change(table):
        table[table.dtype.names[column]] = value
        return table

    return change


@pytest.mark.parametrize(
    "name, change, message",
    [
        ("imu.csv", lambda table: table[:0], "imu.csv: has no rows"),
        ("imu.csv", spoil(1, np.nan), "samples of imu could be used"),
        ("imu.csv", spoil(6, np.nan), "imu.csv: column 'az' has no value in any row"),
        ("imu.csv", spoil(0, 1.0), "samples of imu could be used"),
        ("joints.csv", None, "has no joints.csv"),
        ("joints.csv", lambda table: table[:0], "the robot needs joints"),
        ("joints.csv", spoil(1, np.nan), "samples of joints could be used"),
        ("joints.csv", shifted(1000), "never overlap"),
        ("contacts.csv", shifted(-1000), "never overlap"),
    ],
)
def test_nonsense_fails_and_leaves_the_old_output(footing, log, name, change, message):
    if change:
        edit(log / name, change)
    else:
        (log / name).unlink()
    (log / "old.csv").write_text("good")
    before = sorted(log.iterdir())
    assert message in footing("run", log, "-o", log / "old.csv", status=1).stderr
    assert (log / "old.csv").read_text() == "good"
    assert sorted(log.iterdir()) == before


def test_warns_of_a_mistake_in_the_set_up(footing, log):
    def in_g(table):
        for axis in ("ax", "ay", "az"):
            table[axis] /= 9.81
        return table

    edit(log / "imu.csv", in_g)
    assert "m/s²" in footing("run", log, "-o", "/dev/null").stderr


def test_warns_when_the_robot_is_not_described(footing, log):
    (log / "robot.yaml").unlink()
    done = footing("run", log, "-o", "/dev/null", "--set", "log.ignore=[poses]")
    assert "nothing but the IMU was used" in done.stderr


@pytest.mark.parametrize("name", ["imu.csv", "truth.csv", "robot.yaml", "robot.urdf"])
def test_never_writes_over_its_input(footing, log, name):
    before = (log / name).read_bytes()
    assert "is part of the input" in footing("run", log, "-o", log / name, status=1).stderr
    assert (log / name).read_bytes() == before


def test_the_page_of_settings_is_current(footing):
    page = (Path(__file__).parents[2] / "docs" / "settings.md").read_text()
    assert page == footing("settings").stdout, "run: build/footing settings > docs/settings.md"


def test_settings_by_word(footing):
    listed = footing("settings", "latency").stdout
    assert "`vision.latency`" in listed
    assert "robot.urdf" not in listed
    assert "did you mean 'robot.feet'" in footing("settings", "robot.feat", status=1).stderr


def test_samples_that_miss_the_window_come_with_a_remedy(footing, simulated, tmp_path):
    late = ["--set", "vision.latency=1.5"]
    done = footing("run", simulated, "-o", tmp_path / "estimate.csv", *late)
    assert "raise estimator.window" in done.stderr
