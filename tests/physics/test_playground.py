"""Short walks of MuJoCo Playground's policies. docs/mujoco.md has the long ones."""

import dataclasses
import subprocess
import sys

import footing as ft
import numpy as np
import policies
import pytest
import walk


@pytest.fixture(scope="module")
def playground(data):
    return data / "playground"


@pytest.mark.parametrize(
    ("name", "base", "imu", "feet", "radius"),
    [
        ("go1", "trunk", "imu", ["FR_geom", "FL_geom", "RR_geom", "RL_geom"], 0.023),
        ("g1", "pelvis", "imu_in_pelvis", ["left_foot", "right_foot"], 0),
        ("t1", "Waist", "imu", ["left_foot", "right_foot"], 0),
    ],
)
def test_the_parts_of_each_robot_are_found(playground, name, base, imu, feet, radius):
    robot = policies.ROBOTS[name]
    model = policies.load_model(policies.files_of(playground, robot)[0], robot)
    config = ft.from_mujoco(model)
    found = [config[f"robot.{key}"] for key in ("base", "imu", "feet", "foot_radius")]
    assert found == [base, imu, feet, radius]
    assert config["robot.joints"] == [model.joint(i).name for i in range(1, model.njnt)]


@pytest.mark.parametrize("name", policies.ROBOTS)
def test_a_policy_walks_on_the_estimate_and_not_without(playground, name):
    runs = {
        source: walk.walk(playground, policies.ROBOTS[name], source, seed=0, duration=10)
        for source in walk.SOURCES
    }
    assert [source for source, run in runs.items() if run.fell] == ["zero velocity"]
    off_command, _, error_seen = runs["footing, 500 Hz"].errors()
    assert off_command < 1.1 * runs["true state"].errors()[0]
    assert 0 < error_seen < 0.1


def test_at_50_hz_the_g1_needs_to_be_told_that_the_floor_is_level(playground):
    told = policies.ROBOTS["g1"]
    tilts = []
    for robot in told, dataclasses.replace(told, level_soles=False):
        run = walk.walk(playground, robot, "footing, 50 Hz", seed=2, duration=10)
        error = (run.seen_motion - run.true_motion)[run.t > walk.SETTLING, 6:]
        tilts.append(np.linalg.norm(error, axis=1).mean())
        assert not (run.fell and robot.level_soles)
    assert tilts[0] < 0.01 and tilts[1] > 0.02


def test_the_command_prints_a_table_and_draws(playground, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ft.__path__[0] + "/..")
    options = ["--robots", "go1", "--seeds", "1", "--duration", "3", "--plot", tmp_path / "a.png"]
    command = [sys.executable, walk.__file__]
    done = subprocess.run([*command, playground, *options], capture_output=True, text=True)
    assert "| Go1 | footing, 50 Hz | 0 of 1 |" in done.stdout, done.stderr
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    done = subprocess.run([*command, tmp_path], capture_output=True, text=True)
    assert done.returncode == 2 and "give the top folder" in done.stderr
