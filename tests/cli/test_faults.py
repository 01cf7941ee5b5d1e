"""Faults planted in a real log are survived, counted and reported."""

import numpy as np
import pytest
from support import logs

STREAMS = ("imu", "joints", "contacts")
AT = 2400  # a row 12 s into the log, where the robot trots
CONDITIONS = {
    "imu_gap": 1,
    "imu_saturated": 2,
    "clock_jump": 3,
    "joints_silent": 16,
    "contact_silent": 17,
}


@pytest.fixture(scope="module")
def clean(footing, data, tmp_path_factory):
    file = tmp_path_factory.mktemp("clean") / "estimate.csv"
    footing("run", data / "go1_trot", "-o", file)
    return logs.read(file)


@pytest.fixture
def run_with(footing, data, tmp_path):
    """Runs go1_trot with `fault` applied to some streams. Gives the estimate and the messages."""

    def run(fault, streams, *options):
        log = logs.copy_log(data / "go1_trot", tmp_path / "log")
        for stream in streams:
            logs.write(log / f"{stream}.csv", fault(logs.read(log / f"{stream}.csv")))
        done = footing("run", log, "-o", log / "estimate.csv", *options)
        estimate = logs.read(log / "estimate.csv")
        assert all(np.isfinite(estimate[name]).all() for name in estimate.dtype.names)
        return estimate, done.stderr

    return run


def distance(estimate, clean):
    """How far the body velocity is from the clean run's, in each row."""
    names = "body_vx body_vy body_vz"
    return np.linalg.norm(logs.columns(estimate, names) - logs.columns(clean, names), axis=1)


def at_the_same_times(estimate, clean):
    return clean[np.searchsorted(clean["t"], estimate["t"] - 1e-6)]


def assert_recovers(estimate, clean):
    assert estimate["trusted"][-1000:].all()
    assert distance(estimate[-1000:], clean[-1000:]).mean() < 0.02


def has(estimate, condition):
    return estimate["conditions"].astype(int) >> CONDITIONS[condition] & 1 == 1


def put(column, rows, value):
    def fault(table):
        table[column if isinstance(column, str) else table.dtype.names[column]][rows] = value
        return table

    return fault


def without(rows):
    return lambda table: np.delete(table, rows)


def clock_step(seconds):
    def fault(table):
        table["t"][AT:] += seconds
        return table

    return fault


def swapped(table):
    rows = np.arange(100, 4000, 100)
    table[np.r_[rows, rows + 2]] = table[np.r_[rows + 2, rows]]
    return table


def repeated(table):
    return np.insert(table, slice(AT, AT + 50), table[AT : AT + 50])


@pytest.mark.parametrize(
    "fault, message",
    [(swapped, "put 78 rows back in time order"), (repeated, "(50 repeated)")],
)
def test_swapped_and_repeated_rows_change_nothing(run_with, clean, fault, message):
    estimate, messages = run_with(fault, STREAMS)
    assert np.array_equal(estimate["t"], clean["t"])
    assert distance(estimate, clean).max() == 0
    assert message in messages


@pytest.mark.parametrize(
    "fault, streams, message",
    [
        (put(1, slice(AT, AT + 1000, 100), np.nan), STREAMS, "imu: refused 10 of"),
        (put(2, AT, np.inf), ["joints"], "(1 not_finite)"),
        (put("t", AT, np.nan), STREAMS, "1 row without a usable time"),
        (put("t", AT, 1e6), STREAMS, "1 row with a stray time stamp"),
        (put("t", slice(AT, AT + 1000, 100), 0), ["imu"], "10 rows with a stray time stamp"),
        (put("FL_calf_joint.vel", slice(AT, AT + 1000, 45), 500), ["joints"], "23 implausible"),
        (put("FL_calf_joint.pos", slice(AT, AT + 1000, 45), 1), ["joints"], "implausible"),
        (put("ax", AT, 1e9), ["imu"], "(1 implausible)"),
    ],
)
def test_a_bad_sample_does_not_jolt_the_velocity(run_with, clean, fault, streams, message):
    estimate, messages = run_with(fault, streams)
    assert len(estimate) >= len(clean) - 10
    assert distance(estimate, at_the_same_times(estimate, clean)).max() < 0.15
    assert message in messages


@pytest.mark.parametrize(
    "fault, streams, condition",
    [
        (without(slice(AT, AT + 60)), ["imu"], "imu_gap"),
        (without(slice(AT, AT + 60)), STREAMS, "imu_gap"),
        (without(slice(AT, AT + 600)), ["imu"], "clock_jump"),
        (put("az", slice(AT, AT + 10), 16 * 9.81), ["imu"], "imu_saturated"),
        (clock_step(3600), STREAMS, "clock_jump"),
        (clock_step(-0.5), STREAMS, "clock_jump"),
        (clock_step(-(2**32) / 1000), STREAMS, "clock_jump"),  # a counter of milliseconds wraps
    ],
)
@pytest.mark.parametrize("options", [[], ["--smooth"]])
def test_distrusts_the_estimate_and_then_recovers(
    run_with, clean, fault, streams, condition, options
):
    estimate, messages = run_with(fault, streams, *options)
    soon_after = estimate[AT : AT + 5]
    assert has(soon_after, condition).any()
    assert not soon_after["trusted"].all()
    assert condition in messages
    if not options:
        assert_recovers(estimate, clean)


def test_a_log_played_twice(run_with, clean):
    estimate, messages = run_with(lambda table: np.concatenate([table, table]), STREAMS)
    assert np.array_equal(estimate["t"], np.tile(clean["t"], 2))
    assert distance(estimate[: len(clean)], clean).max() == 0
    assert not estimate["trusted"][len(clean)]
    assert_recovers(estimate, clean)
    assert "the clock jumps back 1 time" in messages


def test_joints_that_pause(run_with, clean):
    estimate, messages = run_with(without(slice(AT, AT + 800)), ["joints"])
    assert has(estimate[AT + 100 : AT + 800], "joints_silent").all()
    assert not estimate["trusted"][AT + 700]
    assert_recovers(estimate, clean)
    assert "warning: a stream stops or has gaps: joints_silent" in messages


def test_contacts_that_stop(run_with, clean):
    estimate, messages = run_with(without(slice(AT, None)), ["contacts"])
    assert distance(estimate, clean)[AT:].mean() < 0.1
    assert "warning: a stream stops or has gaps: contact_silent" in messages


def test_files_cut_off_by_a_power_loss(footing, data, clean, tmp_path):
    log = logs.copy_log(data / "go1_trot", tmp_path / "log")
    for stream in STREAMS:
        lines = (log / f"{stream}.csv").read_bytes().splitlines(keepends=True)
        (log / f"{stream}.csv").write_bytes(
            b"".join(lines[: AT + 1]) + lines[AT + 1][:11] + bytes(999)
        )
    done = footing("run", log, "-o", log / "estimate.csv")
    assert np.array_equal(logs.read(log / "estimate.csv"), clean[:AT])
    assert done.stderr.count("the last line is cut off") == 3


@pytest.mark.parametrize("scale, heading", [(1e3, "t"), (1e6, "Time (µs)"), (1e9, "t")])
def test_other_units_of_time_give_the_same_estimate(run_with, clean, scale, heading):
    def rescale(table):
        table["t"] = np.round(table["t"] * 1e6) * scale / 1e6
        table.dtype.names = (heading, *table.dtype.names[1:])
        return table

    estimate, _ = run_with(rescale, STREAMS)
    assert np.array_equal(estimate, clean)
