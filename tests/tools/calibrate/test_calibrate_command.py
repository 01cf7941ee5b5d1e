"""`footing calibrate` on simulated logs with planted errors, and on recorded ones."""

import os
import pty
import re
import subprocess

import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation
from tools.check.planting import delayed, imu_turned, plant, scaled, without

NO_POSES = without("vo.tum")
GYRO_ALONE = {"imu.gyro_offset"}  # every simulated gyro has a bias


@pytest.fixture(scope="module")
def walk(footing, tmp_path_factory):
    """walk(kind, seed) is a log of half a minute."""
    folder = tmp_path_factory.mktemp("walks")

    def simulate(kind="quadruped", seed=1):
        log = folder / f"{kind}{seed}"
        if not log.exists():
            footing("sim", kind, "-o", log, "--duration", 30, "--seed", seed)
        return log

    return simulate


@pytest.fixture
def calibrate(footing, tmp_path):
    """Plants the mistakes in a copy of the log. Gives the settings found, and the printed text."""

    def run(log, *mistakes, settings=()):
        planted = plant(log, tmp_path / "log", *mistakes)
        options = [word for setting in settings for word in ("--set", setting)]
        done = footing("calibrate", planted, "-o", tmp_path / "calibration.yaml", *options)
        return yaml.safe_load((tmp_path / "calibration.yaml").read_text()) or {}, done.stdout

    return run


def angle_between(rpy, other):
    return (Rotation.from_euler("xyz", rpy) * Rotation.from_euler("xyz", other).inv()).magnitude()


def zeros_in(found):
    pairs = (item.split("=") for item in found["robot.joint_zeros"])
    return {joint: float(zero) for joint, zero in pairs}


@pytest.mark.parametrize("kind", ["quadruped", "biped", "hopper"])
def test_a_sound_robot_is_left_alone(calibrate, walk, kind):
    found, text = calibrate(walk(kind))
    assert set(found) == GYRO_ALONE
    # All that is given is right, so each distance from it is an error, which its sigma must cover.
    rows = re.findall(r"^(?!gyro).*? (\S+) +(\S+) ± (\d\S+)", text, re.MULTILINE)
    assert len(rows) > 15
    assert all(abs(float(a) - float(b)) <= 4 * float(sigma) + 2e-4 for a, b, sigma in rows), text


@pytest.mark.parametrize("kind", ["quadruped", "biped"])
def test_finds_the_imus_mount_and_delay_without_poses(calibrate, walk, kind):
    turn = [0.03, -0.025, 0.04]
    found, text = calibrate(
        walk(kind),
        NO_POSES,
        imu_turned(turn),
        delayed("imu.csv", 0.012),
        settings=["robot.imu_in_link.xyz=[0.03, -0.02, 0.02]"],
    )
    assert angle_between(found["robot.imu_in_link.rpy"], turn) < 0.005
    assert found["robot.imu_in_link.xyz"] == pytest.approx([0, 0, 0], abs=0.005)
    assert found["imu.delay"] == pytest.approx(0.012, abs=0.001)
    assert "robot.joint_zeros" not in found
    assert float(re.search(r"not fitted is (\S+)% of what it was", text)[1]) < 80


@pytest.mark.parametrize(
    ("kind", "zeros"),
    [
        (
            "quadruped",
            {
                "front_left_hip_joint": 0.04,
                "front_right_thigh_joint": -0.03,
                "rear_left_shin_joint": 0.05,
            },
        ),
        ("biped", {"left_knee_joint": 0.04, "right_hip_pitch_joint": -0.03}),
    ],
)
def test_finds_joint_zeros(calibrate, walk, kind, zeros):
    offsets = [scaled("joints.csv", f"{joint}.pos", 1, zero) for joint, zero in zeros.items()]
    found, _ = calibrate(walk(kind), NO_POSES, *offsets)
    assert zeros_in(found) == pytest.approx(zeros, abs=0.005)


def test_finds_the_feets_radius_and_the_imus_own_errors(footing, calibrate, tmp_path):
    footing("sim", "quadruped", "-o", tmp_path / "exact", "--duration", 20, "--noise-free")
    bias = [0.01, -0.02, 0.015]
    found, _ = calibrate(
        tmp_path / "exact",
        NO_POSES,
        scaled("imu.csv", "w", 1, bias),
        scaled("imu.csv", "a", 1.03),
        settings=["robot.foot_radius=0"],
    )
    assert found["imu.gyro_offset"] == pytest.approx(bias, abs=0.0005)
    assert found["imu.accel_scale"] == pytest.approx(1.03, abs=0.002)
    assert found["robot.foot_radius"] == pytest.approx(0.02, abs=0.002)


def test_poses_show_the_cameras_mount_and_the_legs_scale(calibrate, walk):
    found, _ = calibrate(
        walk(),
        delayed("vo.tum", 0.025),
        settings=[
            "vision.camera_in_imu.rpy=[-1.53, 0.03, -1.62]",
            "vision.camera_in_imu.xyz=[0.1, 0.04, 0.02]",
            "robot.leg_scale=1.04",
        ],
    )
    assert angle_between(found["vision.camera_in_imu.rpy"], [-np.pi / 2, 0, -np.pi / 2]) < 0.005
    assert found["vision.camera_in_imu.xyz"] == pytest.approx([0.15, 0, 0.02], abs=0.01)
    assert found["robot.leg_scale"] == pytest.approx(1, abs=0.005)
    assert found["vision.delay"] == pytest.approx(0.025, abs=0.001)


def test_finds_the_delay_of_ranges(calibrate, walk):
    found, _ = calibrate(walk("hopper"), delayed("range.csv", 0.02))
    assert found["range.delay"] == pytest.approx(0.02, abs=0.001)


@pytest.mark.parametrize("delay", [-0.02, 0.03])
def test_finds_the_delay_of_contacts(calibrate, walk, delay):
    found, _ = calibrate(walk(), NO_POSES, delayed("contacts.csv", delay))
    # A flag is sampled every 2 ms.
    assert found["contact.delay"] == pytest.approx(delay, abs=0.002)


def test_the_result_mends_the_estimate_and_needs_no_second_round(
    footing, calibrate, walk, tmp_path
):
    mistakes = (
        NO_POSES,
        imu_turned([0, 0.04, 0.05]),
        scaled("joints.csv", "rear_left_shin.*pos", 1, 0.05),
    )
    calibrate(walk(), *mistakes)
    result = tmp_path / "calibration.yaml"
    other = plant(walk(seed=2), tmp_path / "other", *mistakes)

    sound = plant(walk(seed=2), tmp_path / "sound", NO_POSES)

    def velocity_error(log, *options):
        footing("run", log, "-o", tmp_path / "estimate.csv", *options)
        text = footing("eval", tmp_path / "estimate.csv", walk(seed=2) / "truth.csv").stdout
        return float(re.search(r"^velocity +(\S+)", text, re.MULTILINE)[1])

    assert velocity_error(other, "-c", result) < 1.1 * velocity_error(sound)
    assert velocity_error(other) > 1.25 * velocity_error(sound)
    assert "\n0 values changed" in footing("calibrate", tmp_path / "log", "-c", result).stdout


def test_standing_shows_no_geometry_and_the_motion_that_would_is_named(footing, tmp_path):
    footing("sim", "quadruped", "-o", tmp_path / "log", "--duration", 2, "--noise-free")
    random = np.random.default_rng(1)

    def stand(noise):
        def change(table):
            table.rows = table.rows[0] + random.normal(0, noise, (6000, len(table.names)))
            table.rows[:, 0] = np.arange(6000) / 500

        return change

    still = plant(
        tmp_path / "log",
        tmp_path / "still",
        NO_POSES,
        ("imu.csv", stand(0.01)),
        ("joints.csv", stand(0.0005)),
        ("contacts.csv", stand(0)),
        imu_turned([0, 0, 0.05]),
        scaled("imu.csv", "wz", 1, 0.01),
    )
    done = footing("calibrate", still, "-o", "-")
    assert yaml.safe_load(done.stdout) == {"imu.gyro_offset": pytest.approx([0, 0, 0.01], abs=1e-3)}
    assert re.search(r"IMU's turn, z .* not shown", done.stderr)
    assert re.search(r"IMU's turn.*: roll, pitch and twist", done.stderr)


def test_logs_add_up_and_too_little_is_refused(footing, tmp_path):
    logs = [tmp_path / "a", tmp_path / "b"]
    for seed, log in enumerate(logs):
        footing("sim", "quadruped", "-o", log, "--duration", 5.5, "--seed", seed)
    output = tmp_path / "calibration.yaml"
    output.write_text("imu.delay: 0.01\n")
    assert "record a minute" in footing("calibrate", logs[0], "-o", output, status=1).stderr
    assert output.read_text() == "imu.delay: 0.01\n"
    assert "Fitted on 7.5 s, and checked on another 1.5 s" in footing("calibrate", *logs).stdout


def test_never_writes_over_its_input(footing, walk):
    config = walk() / "robot.yaml"
    before = config.read_text()
    assert "part of the input" in footing("calibrate", walk(), "-o", config, status=1).stderr
    assert config.read_text() == before


def test_a_terminal_is_shown_the_progress(footing, walk):
    screen, terminal = pty.openpty()
    command = [footing.path, "calibrate", walk("hopper")]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    assert re.search(rb"fitting: +\d+%", os.read(screen, 4096))
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize(
    "name", ["cassie_sim", "go1_trot", "go2_trot_sim", "go2_policy_sim", "icub_walk"]
)
def test_a_recorded_log_is_estimated_no_worse(footing, data, score, tmp_path, name):
    def errors(*options):
        footing("run", data / name, "-o", tmp_path / "estimate.csv", *options)
        return score(tmp_path / "estimate.csv", data / name / "truth.csv")

    footing("calibrate", data / name, "-o", tmp_path / "calibration.yaml")
    before, after = errors(), errors("-c", tmp_path / "calibration.yaml")
    assert after["velocity"] <= 1.02 * before["velocity"]
    assert after["tilt_std"] <= 1.05 * before["tilt_std"]


def test_finds_errors_planted_in_a_running_humanoid(calibrate, data):
    found, _ = calibrate(data / "g1_run_sim", imu_turned([0, 0, 0.06]), delayed("imu.csv", 0.01))
    # Its hips' zeros are off as well, by amounts that are not known.
    assert found["robot.imu_in_link.rpy"][2] == pytest.approx(0.06, abs=0.01)
    assert found["imu.delay"] == pytest.approx(0.01, abs=0.001)
