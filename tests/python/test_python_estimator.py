"""The Python package against the program, and its answers to bad input."""

import gc
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import footing as ft
import numpy as np
import pytest
from support.logs import read

ROOT = Path(__file__).resolve().parents[2]
STILL = ([0, 0, 0], [0, 0, 9.81])
MEMBERS = "p_WB R_WB q_WB v_WB_W v_WB_B w_WB_B gyro_bias accel_bias covariance".split()  # noqa: SIM905
MEMBERS += ["t", "contact", "slipping", "p_WF", "force_W", "health", "trusted"]
MEMBERS += ["gravity_B", "height_above_feet", "joint_delay", "camera_delay", "contact_probability"]


@pytest.fixture(scope="module")
def logs(footing, tmp_path_factory):
    folder = tmp_path_factory.mktemp("python")
    for kind in ("quadruped", "hopper"):
        footing("sim", kind, "-o", folder / kind, "--duration", 3)
    return folder


def load(folder):
    config = ft.load_config(folder / "robot.yaml")
    return config, ft.read_log(folder, config)


def assert_same_as_program(footing, folder, tmp_path):
    footing("run", folder, "-o", tmp_path / "estimate.csv")
    expected = np.loadtxt(tmp_path / "estimate.csv", delimiter=",", skiprows=1, usecols=range(11))
    config, log = load(folder)
    estimate = ft.run(config, **log)
    table = np.column_stack([estimate.t, estimate.p_WB, estimate.q_WB, estimate.v_WB_W])
    np.testing.assert_allclose(table, expected, rtol=0, atol=1e-9)  # the file has nine decimals

    columns = {f"gravity_{axis}": estimate.gravity_B[:, i] for i, axis in enumerate("xyz")}
    for name in ("height_above_feet", "joint_delay", "camera_delay"):
        columns[name] = getattr(estimate, name)
        assert isinstance(getattr(estimate[-1], name), float)
    for i, foot in enumerate(ft.Estimator(config).foot_names):
        columns[f"{foot}.contact_probability"] = estimate.contact_probability[:, i]
    written = read(tmp_path / "estimate.csv")
    for name, values in columns.items():
        np.testing.assert_allclose(values, written[name], rtol=0, atol=1e-9, err_msg=name)


@pytest.mark.parametrize("kind", ["quadruped", "hopper"])
def test_run_equals_the_program(footing, logs, tmp_path, kind):
    assert_same_as_program(footing, logs / kind, tmp_path)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["go1_trot", "icub_walk"])
def test_run_equals_the_program_on_hardware_logs(footing, data, tmp_path, name):
    assert_same_as_program(footing, data / name, tmp_path)


def test_run_keeps_a_recorded_order_of_arrival(footing, logs, tmp_path):
    folder = shutil.copytree(logs / "quadruped", tmp_path / "log")
    header, *rows = (folder / "joints.csv").read_text().splitlines()
    late = [f"{row},{float(row.split(',')[0]) + 0.007:.6f}" for row in rows]
    (folder / "joints.csv").write_text("\n".join([header + ",arrival_time", *late]) + "\n")
    assert "order" in load(folder)[1] and "order" not in load(logs / "quadruped")[1]
    assert_same_as_program(footing, folder, tmp_path)


@pytest.mark.parametrize("kind", ["quadruped", "hopper"])
def test_sample_by_sample_equals_run(logs, kind):
    config, log = load(logs / kind)
    estimator = ft.Estimator(config)
    ties = ["range", "poses", "contacts", "joints", "imu"]
    events = []
    for name, (t, *fields) in log.items():
        due = np.round(t + (config["vision.latency"] if name == "poses" else 0), 9)
        add = getattr(estimator, "add_pose" if name == "poses" else f"add_{name}")
        for i in range(len(t)):
            row = [None if field is None else field[i] for field in fields]
            events.append((due[i], ties.index(name), add, [t[i], *row]))
    states = []
    for _, tie, add, arguments in sorted(events, key=lambda event: event[:2]):
        assert add(*arguments) == ft.Status.OK
        if ties[tie] == "imu":
            states.append(estimator.state)

    whole = ft.run(config, **log)
    for member in MEMBERS:
        np.testing.assert_array_equal([getattr(s, member) for s in states], getattr(whole, member))
    assert whole[-1].t == states[-1].t and whole[-1].trusted
    np.testing.assert_allclose(
        np.einsum("nij,nj->ni", whole.R_WB, whole.v_WB_B), whole.v_WB_W, atol=1e-12
    )

    window = estimator.smoothed()
    assert 1 < len(window) <= config["estimator.window"] + 1 and np.all(np.diff(window.t) > 0)
    np.testing.assert_allclose(window.p_WB[-1], whole.p_WB[-1], atol=0.02)
    estimator.reset()
    assert ft.Condition.STARTING in estimator.state.health


def test_arrays_of_any_layout_and_lists_are_taken(logs):
    config, log = load(logs / "quadruped")
    expected = ft.run(config, **log).p_WB
    t, gyro, accel = log["imu"]
    log["imu"] = (t.tolist(), np.asfortranarray(gyro), np.hstack([gyro, accel])[:, 3:])
    log["contacts"] = (log["contacts"][0], log["contacts"][1] > 0.5)
    np.testing.assert_array_equal(ft.run(config, **log).p_WB, expected)


def test_arrays_outlive_their_trajectory(logs):
    config, log = load(logs / "quadruped")
    expected = ft.run(config, **log).p_WF.copy()
    view = ft.run(config, **log).p_WF
    gc.collect()
    ft.run(config, imu=log["imu"])  # would reuse the memory
    np.testing.assert_array_equal(view, expected)


def test_a_constraint_holds():
    estimator = ft.Estimator(ft.Config())
    for i in range(1, 400):
        if i == 399:
            assert estimator.add_constraint(0.005 * i, v_WB_W=[1, 0, 0], lower=0.1) == ft.Status.OK
            assert abs(estimator.state.v_WB_W[0]) < 0.01
        estimator.add_imu(0.005 * i, *STILL)
    assert estimator.state.v_WB_W[0] == pytest.approx(0.1, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda e: e.add_imu(0, [0, 0], [0, 0, 0]), r"gyro must have the shape \(3,\), not \(2,\)"),
        (lambda e: e.add_imu(0, [0, 0, 0], np.zeros((3, 1))), r"accel .* not \(3, 1\)"),
        (lambda e: e.add_imu(0, "xyz", [0, 0, 0]), "gyro must be an array of numbers"),
        (lambda e: e.add_imu(1_700_000_000 * 10**9, *STILL), "in seconds"),
        (lambda e: e.add_imu(float("nan"), *STILL), "finite"),
        (lambda e: e.add_joints(0, np.zeros(100)), r"position .*\(12,\)"),
        (lambda e: e.add_joints(0, np.zeros(12), effort=np.zeros(11)), "effort"),
        (lambda e: e.add_contacts(0, [1, 1]), r"contact .*\(4,\)"),
        (lambda e: e.add_forces(0, 5.0), r"force .* not \(\)"),
        (lambda e: e.add_feet(0, np.zeros((3, 4))), r"p_IF .*\(4, 3\)"),
        (lambda e: e.add_pose(0, [0, 0, 0], [1, 0, 0, 0]), r"R_VC .*\(3, 3\)"),
        (lambda e: e.add_attitude(0, np.eye(4)), "R_WI"),
        (lambda e: e.add_constraint(0, p_WF=[0, 0, 1], lower=0), "p_WF"),
        (lambda e: e.add_constraint(0, p_WB=[0, 0, 1]), "lower, upper or both"),
    ],
)
def test_a_wrong_sample_raises(logs, call, message):
    with pytest.raises(ValueError, match=message):
        call(ft.Estimator(ft.load_config(logs / "quadruped" / "robot.yaml")))


def test_a_wrong_log_raises(logs):
    config, log = load(logs / "quadruped")
    t, gyro, accel = log["imu"]
    for wrong, message in [
        ({"imu": (t, gyro[1:], accel)}, "imu: gyro must have the shape"),
        ({"imu": (t, gyro)}, r"imu must be the arrays \(t, gyro, accel\)"),
        ({"imu": (t, gyro, None)}, "accel must not be None"),
        ({"imu": (t[:, None], gyro, accel)}, "one dimension"),
        ({"joints": (t, gyro)}, "joints: position"),
        ({"order": {"imu": t}}, "lacks joints"),
    ]:
        with pytest.raises(ValueError, match=message):
            ft.run(config, **(log | wrong))
    with pytest.raises(ft.Error, match="nowhere"):
        ft.read_log(logs / "nowhere", config)


def test_refused_samples_are_reported(logs):
    config, log = load(logs / "quadruped")
    assert ft.Estimator(config).add_imu(0, [np.nan, 0, 0], [0, 0, 1]) == ft.Status.NOT_FINITE
    log["imu"][1][[700, 900]] = np.nan
    with pytest.warns(RuntimeWarning, match=r"imu: 2 of \d+ samples were left out \(not_finite\)"):
        estimate = ft.run(config, **log)
    assert len(estimate) == len(log["imu"][0]) - 2


def test_an_empty_log_gives_empty_arrays(logs):
    config = ft.load_config(logs / "quadruped" / "robot.yaml")
    estimate = ft.run(config, imu=([], np.zeros((0, 3)), np.zeros((0, 3))))
    assert estimate.p_WF.shape == (0, 4, 3) and estimate.q_WB.shape == (0, 4)
    assert estimate.t.shape == estimate.trusted.shape == (0,) and list(estimate) == []


def test_run_releases_the_gil():
    count = 100_000
    imu = (0.005 * np.arange(count), np.zeros((count, 3)), np.tile(STILL[1], (count, 1)))
    config, running, seen = ft.Config(), [], []

    def work():
        running.append(True)
        ft.run(config, imu=imu)
        running.clear()

    # With no forced switches, this thread runs during the call only if the call lets it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker = threading.Thread(target=work)
        worker.start()
        while worker.is_alive():
            seen += running
            time.sleep(0.001)
    finally:
        sys.setswitchinterval(interval)
    assert seen


def test_the_example_draws_its_plot(logs, tmp_path):
    environment = os.environ | {"PYTHONPATH": str(Path(ft.__file__).parents[1])}
    example = [ROOT / "examples" / "estimate_log.py", logs / "quadruped", "-o", tmp_path / "v.png"]
    output = subprocess.check_output([sys.executable, *example], env=environment, text=True)
    assert "trusted=True" in output
    assert (tmp_path / "v.png").read_bytes().startswith(b"\x89PNG")
