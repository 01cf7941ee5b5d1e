"""Forces against simulators' own. With -s, this prints the figures of docs/forces.md."""

import re

import experiments
import footing as ft
import numpy as np
import pytest
import quadruped
from accuracy import rms
from recording import read_table
from sensors import JointSensors
from world import GRAVITY

PUSH = np.array([30, 40, 0])  # N


def means(values, count=10):
    """Over 20 ms, at 500 Hz."""
    return values[: len(values) // count * count].reshape(-1, count, *values.shape[1:]).mean(axis=1)


@pytest.mark.parametrize("name", ["g1_run_sim", "g1_dance_sim"])
def test_a_humanoids_feet_within_25_newtons_and_never_pulling(data, name):
    config = ft.load_config(data / name / "robot.yaml")
    forces = ft.run(config, **ft.read_log(data / name, config)).force_W
    true = read_table(data / name / "true_forces.csv")[:, 1:3]
    error = rms(means(forces[:, :, 2] - true).ravel())
    print(f"{name}: {error:.1f} N, and {rms((forces[:, :, 2] - true).ravel()):.0f} N in each row")
    assert error < 25
    assert forces[:, :, 2].min() >= 0


def trot(folder, seed, **disturbance):
    """It stands for 2 s, and then trots on level ground."""
    quadruped.write_log(quadruped.trot(seed, 4, "noisy-truth", **disturbance), folder)
    return experiments.Log(folder)


def weighed(log):
    """The mass that the external force stands for: standing, and trotting before any push."""
    masses = -log.replay(without="poses contacts").estimate.external_force_W[:, 2] / GRAVITY
    return np.array([masses[250:1000].mean(), masses[1250:1650].mean()])


@pytest.fixture(scope="module", params=[0, 1, 2])
def pushed(request, tmp_path_factory):
    """The seed, the time at which the push starts, and the log."""
    seed, folder = request.param, tmp_path_factory.mktemp("push")
    start = 3.5 + 0.07 * seed
    return seed, start, trot(folder, seed, push=lambda t: PUSH * (start < t < start + 0.2))


def test_a_push_of_50_newtons_within_a_tenth_of_a_second(pushed):
    _, start, log = pushed
    estimate = log.replay(without="poses contacts").estimate
    t, force = estimate.t - start, estimate.external_force_W
    error = np.linalg.norm(force - PUSH, axis=1)[(t > 0.1) & (t < 0.2)].max()
    before = np.linalg.norm(force[(t > -1) & (t < 0)], axis=1).max()
    half = t[np.argmax((t > 0) & (force @ PUSH > 0.5 * PUSH @ PUSH))]
    print(f"push: half after {half:.3f} s, then within {error:.1f} N; {before:.1f} N before")
    assert error < 15 and before < 20


def test_a_payload_of_3_kg_within_15_percent_if_the_motors_gains_are_right(tmp_path, monkeypatch):
    monkeypatch.setattr(JointSensors, "EFFORT_SCALE_ERROR", 0)
    masses = weighed(trot(tmp_path, seed=0, payload=3))
    print(f"payload, right gains: {masses.round(2)} kg")
    np.testing.assert_allclose(masses, 3, rtol=0.15)


def test_with_wrong_gains_a_payload_shows_as_a_change(pushed, tmp_path):
    seed, _, unladen = pushed
    masses = weighed(trot(tmp_path, seed, payload=3))
    change = masses - weighed(unladen)
    print(f"payload: {masses.round(2)} kg, a change of {change.round(2)} kg")
    np.testing.assert_allclose(change, 3, rtol=0.15)


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    return trot(tmp_path_factory.mktemp("forces"), seed=0)


def test_a_foot_keeps_to_its_cone_and_bears_nothing_in_the_air(walk):
    def outside(friction):
        forces = walk.replay({"contact.friction": friction}, "poses").estimate.force_W
        return np.mean(np.linalg.norm(forces[..., :2], axis=2) > 0.3 * forces[..., 2] + 1e-9)

    assert outside(100) > 0.02
    assert outside(0.3) < 0.1 * outside(100)  # what remains are blows at touchdown

    estimate = walk.replay(without="poses").estimate
    high = estimate.p_WF[:, :, 2] > estimate.p_WF[:, :, 2].min(axis=1, keepdims=True) + 0.03
    assert high.mean() > 0.1 and not estimate.force_W[high].any()


def test_the_file_and_the_report_have_them_even_if_the_joints_start_late(footing, walk, tmp_path):
    for file in ("imu.csv", "robot.yaml", "quadruped.urdf"):
        (tmp_path / file).write_bytes((walk.folder / file).read_bytes())
    header, *rows = (walk.folder / "joints.csv").read_text().splitlines()
    (tmp_path / "joints.csv").write_text("\n".join([header, *rows[100:], ""]))
    file, page = tmp_path / "out.csv", tmp_path / "out.html"
    footing("run", tmp_path, "--set", "robot.centre_of_mass=true", "-o", file, "--report", page)

    config = walk.config.changed({"robot.centre_of_mass": True})
    estimate = ft.run(config, **ft.read_log(tmp_path, config))
    assert not estimate.has_forces[:100].any() and estimate.has_forces[110:].all()
    names, table = np.array(file.read_text().split("\n", 1)[0].split(",")), read_table(file)
    for pattern, expected in {
        r"\w+\.f[xyz]": estimate.force_W,
        r"\w+\.cop_[xyz]": estimate.centre_of_pressure_W,
        "external_f[xyz]": estimate.external_force_W,
        "external_m[xyz]": estimate.external_moment_W,
        r"\w+\.external_torque": estimate.external_torque,
        "com_p[xyz]": estimate.p_WG,
        "com_v[xyz]": estimate.v_WG_W,
    }.items():
        chosen = [re.fullmatch(pattern, name) is not None for name in names]
        np.testing.assert_allclose(table[:, chosen], expected.reshape(len(table), -1), atol=1e-8)
    assert "<h2>Forces</h2>" in page.read_text() and "FL_foot, N" in page.read_text()

    (tmp_path / "joints.csv").write_text(
        "".join(",".join(row.split(",")[:25]) + "\n" for row in [header, *rows])
    )
    footing("run", tmp_path, "-o", file, "--report", page)
    assert ".fz" not in file.read_text() and len(read_table(file)) == len(table)
    assert "<h2>Forces</h2>" not in page.read_text()
