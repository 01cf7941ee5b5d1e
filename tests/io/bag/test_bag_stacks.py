"""Bags as real drivers and simulators write them."""

import shutil

import numpy as np
import pytest


def config_of(bag):
    name = str(bag)
    return (
        "go" if name.startswith("go_") else "biped" if "_order" in name else "quadruped"
    ) + ".yaml"


@pytest.fixture
def run(footing, data):
    """Gives what was said, and the velocity of each row."""

    def call(bag, *options, status=0):
        arguments = ("run", bag, "-c", config_of(bag), *options, "-o", "-")
        done = footing(*arguments, status=status, cwd=data / "stacks")
        if status != 0:
            return done.stderr, None
        rows = np.loadtxt(done.stdout.splitlines(), delimiter=",", skiprows=1, usecols=range(11))
        return done.stderr, rows[:, 8:]

    return call


@pytest.mark.parametrize(
    ("bag", "line"),
    [
        ("front_sonar.mcap", "/sonar/front is not taken"),
        ("own_output.mcap", "/odom is not taken"),
        ("unrelated_array.mcap", "/policy/actions (std_msgs/msg/Float32MultiArray) is not read"),
    ],
)
def test_what_is_beside_the_point_changes_nothing(run, bag, line):
    said, velocity = run(bag)
    assert line in said and "warning" not in said
    np.testing.assert_array_equal(velocity, run("plain.mcap")[1])


@pytest.mark.parametrize(
    ("bag", "line"),
    [
        ("go_tick_zero.mcap", "stamped on arrival"),
        ("go_force_zero.mcap", "foot forces are all zero"),
        ("imu_minus_one.mcap", "imu 1500"),
        ("champ_contacts.mcap", "contacts 3001"),
        ("range_nan.mcap", ", range "),
        ("ros1_split", "imu 601"),
        ("gazebo_wrench.mcap", "stamped on arrival"),
    ],
)
def test_is_read_without_a_warning(run, bag, line):
    said, velocity = run(bag)
    assert line in said and "warning" not in said
    np.testing.assert_allclose(velocity[-1], run("plain.mcap")[1][-1], atol=0.03)


@pytest.mark.parametrize(
    ("bag", "limit"),
    [
        ("plain.mcap", 0.01),
        ("go_good.mcap", 0.01),
        ("go_tick_zero.mcap", 0.01),
        ("champ_contacts.mcap", 0.01),
        ("imu_minus_one.mcap", 0.015),
    ],
)
def test_the_velocity_is_the_truths(footing, data, score, tmp_path, bag, limit):
    source, truth = data / "stacks/quadruped/truth.csv", tmp_path / "truth.csv"
    rows = np.loadtxt(source, delimiter=",", skiprows=1)
    rows[:, 0] += 1.7e9  # the bags' epoch
    np.savetxt(truth, rows, "%.6f", ",", header=source.read_text().split()[0], comments="")
    footing("run", bag, "-c", config_of(bag), "-o", tmp_path / "estimate.csv", cwd=data / "stacks")
    assert score(tmp_path / "estimate.csv", truth)["velocity"] <= limit


# fmt: off
SOUND = [
    "plain.mcap", "go_good.mcap", "g1_order.mcap", "go_tick_zero.mcap", "go_force_zero.mcap",
    "imu_minus_one.mcap", "champ_contacts.mcap", "ros1_split", "gazebo_wrench.mcap",
]
# fmt: on


@pytest.mark.parametrize("bag", SOUND)
def test_check_blames_nothing(footing, data, bag):
    done = footing("check", bag, "-c", config_of(bag), cwd=data / "stacks")
    assert "0 faults, 0 warnings" in done.stdout


def test_check_names_a_missing_gyro(footing, data):
    done = footing(
        "check", "imu_no_gyro.mcap", "-c", "quadruped.yaml", status=1, cwd=data / "stacks"
    )
    assert "no gyro" in done.stderr


def test_what_cannot_work_is_refused_by_name(run):
    assert "no gyro" in run("imu_no_gyro.mcap", status=1)[0]
    assert "all zero" in run("go_force_zero.mcap", "--set", "contact.source=forces", status=1)[0]


def test_a_legged_low_state_is_taken_and_this_one_is_empty(run):
    said = run("go1_lowstate.mcap", status=1)[0]
    assert "(unitree_legged_msgs/LowState) is taken for joints" in said
    assert "the first is empty" in said


def test_a_quadrupeds_motors_are_found_under_any_names(footing, data):
    listed, found = (
        footing("run", "go_good.mcap", "-c", config, "-o", "-", cwd=data / "stacks")
        for config in ("go.yaml", "quadruped.yaml")
    )
    assert "the motor order is go2, by the corner of each foot" in found.stderr
    assert found.stdout == listed.stdout


@pytest.mark.parametrize("robot", ["h1_2", "h2"])
def test_an_assumed_motor_order_is_printed_and_can_be_changed(run, robot):
    said, expected = run("g1_order.mcap")
    assert "motor order is g1, ASSUMED" in said and "0 left_hip_pitch_joint" in said
    velocity = run(f"{robot}_order.mcap", "--set", f"topics.motor_order={robot}")[1]
    np.testing.assert_array_equal(velocity, expected)


def test_a_stray_xacro_tag_is_passed_over(run):
    velocity = run("plain.mcap", "--set", "robot.urdf=leftover_xacro.urdf")[1]
    np.testing.assert_array_equal(velocity, run("plain.mcap")[1])


def test_two_split_recordings_in_a_folder_are_not_one(run, data, tmp_path):
    first = min((data / "stacks/ros1_split").iterdir())
    for name in (first.name, "2024-05-01-10-00-00_0.bag"):
        shutil.copyfile(first, tmp_path / name)
    assert "several bags" in run(tmp_path, status=1)[0]
