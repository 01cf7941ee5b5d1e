"""Batch against single estimators, and its answers to bad input."""

from concurrent.futures import ThreadPoolExecutor

import footing as ft
import numpy as np
import pytest

ROBOTS, STEPS = 5, 300
MEMBERS = ["t", "p_WB", "R_WB", "v_WB_B", "covariance", "contact", "p_WF", "health", "trusted"]
MEMBERS += ["gravity_B", "height_above_feet", "joint_delay", "camera_delay", "contact_probability"]


@pytest.fixture(scope="module")
def trot(footing, tmp_path_factory):
    """A config, and arrays by step and robot. Each robot starts at another place in the log."""
    folder = tmp_path_factory.mktemp("batch") / "log"
    footing("sim", "quadruped", "-o", folder, "--duration", 5, "--rate", 200)
    config = ft.load_config(folder / "robot.yaml")
    log = ft.read_log(folder, config)
    rows = np.arange(STEPS)[:, None] + 130 * np.arange(ROBOTS)
    names = ["t", "gyro", "accel", "position", "velocity", "contact"]
    columns = [*log["imu"], *log["joints"][1:3], log["contacts"][1]]
    arrays = {name: column[rows] for name, column in zip(names, columns, strict=True)}
    arrays["force"] = 60 * arrays["contact"]
    arrays["effort"] = np.sin(arrays["position"])
    return config, arrays


def step_of(arrays, k, *left_out):
    return {name: array[k] for name, array in arrays.items() if name not in left_out}


def step_alone(estimator, t, gyro, accel, position, velocity=None, effort=None, **feet):
    estimator.add_joints(t, position, velocity, effort)
    if "contact" in feet:
        estimator.add_contacts(t, feet["contact"])
    if "force" in feet:
        estimator.add_forces(t, feet["force"])
    estimator.add_imu(t, gyro, accel)
    return estimator.state


@pytest.mark.parametrize(
    ("threads", "dtype", "left_out"),
    [
        (1, np.float64, ("force", "effort")),
        (2, np.float32, ("contact", "velocity", "effort")),
        (8, np.float64, ("contact", "force")),
    ],
)
def test_each_robot_equals_an_estimator_of_its_own(trot, threads, dtype, left_out):
    config, arrays = trot
    arrays = {name: array.astype(dtype) for name, array in arrays.items()}
    batch = ft.Batch(config, ROBOTS, threads=threads)
    alone = [ft.Estimator(config) for _ in range(ROBOTS)]
    assert (len(batch), batch.joint_names) == (ROBOTS, alone[0].joint_names)
    for k in range(STEPS):
        if k == 100:
            batch.reset(np.arange(ROBOTS) % 2 == 1)
            alone[1], alone[3] = ft.Estimator(config), ft.Estimator(config)
        samples = step_of(arrays, k, *left_out)
        states = batch.step(**samples)
        expected = [step_alone(one, **step_of(samples, i)) for i, one in enumerate(alone)]
        for member in MEMBERS:
            assert np.array_equal(getattr(states, member), [getattr(s, member) for s in expected])
    assert np.linalg.norm(states.v_WB_B[-1]) > 0.2


def test_one_time_serves_all_and_a_reset_without_a_mask_is_of_all(trot):
    config, arrays = trot
    batch, runs = ft.Batch(config, ROBOTS), []
    for shape in ((), (ROBOTS,)):
        for k in range(50):
            states = batch.step(np.full(shape, k / 200).tolist(), **step_of(arrays, k, "t"))
        runs.append(states)
        batch.reset()
    assert np.array_equal(runs[0].p_WB, runs[1].p_WB) and (runs[0].t == 49 / 200).all()


def test_later_steps_change_neither_a_kept_result_nor_a_kept_array(trot):
    config, arrays = trot
    batch, kept, copies = ft.Batch(config, ROBOTS), [], []
    for k in range(30):
        states = batch.step(**step_of(arrays, k))
        assert not states.p_MB.any()
        if k % 3 == 0:
            kept.append(states if k % 2 else states.v_WB_B)
            copies.append(states.v_WB_B.copy())
        else:
            states.p_MB[:] = 1  # its memory may serve a later result
    for one, copy in zip(kept, copies, strict=True):
        assert np.array_equal(getattr(one, "v_WB_B", one), copy)


def test_many_robots_on_threads_equal_those_on_one(trot):
    config, arrays = trot
    robots = np.arange(700) % ROBOTS
    few, many = ft.Batch(config, ROBOTS), ft.Batch(config, len(robots), threads=2)
    for k in range(20):
        if k == 10:
            few.reset(np.arange(ROBOTS) == 3)
            many.reset(robots == 3)
        samples = step_of(arrays, k)
        states = many.step(**{name: array[robots] for name, array in samples.items()})
        assert np.array_equal(states.p_WB, few.step(**samples).p_WB[robots])


def test_a_robot_whose_physics_explodes_says_so_and_spares_the_others(trot):
    config, arrays = trot
    batch = ft.Batch(config, ROBOTS)
    for k in range(50):
        samples = step_of(arrays, k)
        if k >= 45:
            samples["position"] = np.where(
                np.arange(ROBOTS)[:, None] == 2, np.nan, samples["position"]
            )
        states = batch.step(**samples)
    refused = states.health & ft.Condition.SAMPLE_REFUSED.value
    assert np.flatnonzero(refused).tolist() == [2] and np.isfinite(states.v_WB_B).all()


def test_python_threads_may_share_a_batch(trot):
    config, arrays = trot
    batch = ft.Batch(config, ROBOTS, threads=2)
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(lambda k: batch.step(**step_of(arrays, k)), range(STEPS))
        assert all(np.isfinite(states.p_WB).all() for states in results)


def test_bad_input_is_named_and_changes_nothing(trot):
    config, arrays = trot
    batch, good = ft.Batch(config, ROBOTS), step_of(arrays, 0)
    for name, value, message in (
        ("gyro", np.zeros(3), r"gyro must have the shape \(5, 3\), not \(3,\)"),
        ("force", np.zeros((4, 5)), r"force must have the shape \(5, 4\)"),
        ("t", [0, 1], r"t must have the shape \(5,\)"),
        ("t", [9, 9, 9, 9, np.nan], "t must be a finite time"),
    ):
        with pytest.raises(ValueError, match=message):
            batch.step(**{**good, "t": 9, name: value})
    assert np.array_equal(batch.step(**good).t, good["t"])
    with pytest.raises(ValueError, match="not indices"):
        batch.reset(np.arange(ROBOTS))
    with pytest.raises(ValueError, match="mask must have the shape"):
        batch.reset([1])
    for n, threads in (0, 1), (-3, 1), (2, 0):
        with pytest.raises(ValueError, match="at least 1"):
            ft.Batch(config, n, threads=threads)
