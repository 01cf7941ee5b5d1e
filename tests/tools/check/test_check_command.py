"""`footing check` on real logs, clean and with one mistake planted."""

import json
import re

import numpy as np
import planting as p
import pytest
from scipy.spatial.transform import Rotation

IMU, JOINTS, CONTACTS, FORCES, POSES = (
    "imu.csv",
    "joints.csv",
    "contacts.csv",
    "forces.csv",
    "vo.tum",
)
DEGREES = 180 / np.pi
LEFT_AND_RIGHT = [("FL_", "FR_"), ("RL_", "RR_")]
MOUNTING = "IMU mounted otherwise than configured"


class Verdict:
    def __init__(self, footing, log, *options):
        done = footing("check", log, *options, status=None)
        self.text = done.stdout + done.stderr
        self.faults = re.findall(r"^FAULT: (.*)", done.stdout, re.MULTILINE)
        self.warnings = re.findall(r"^warning: (.*)", done.stdout, re.MULTILINE)
        assert done.returncode == (1 if self.faults else 0), self.text

    def suggested_rpy(self):
        return re.search(r"(?:to|suggest) about (\[.*\])", self.text)[1]


@pytest.fixture
def check(footing, data, tmp_path):
    return lambda log, *mistakes: Verdict(footing, p.plant(data / log, tmp_path, *mistakes))


@pytest.fixture
def simulated(footing, tmp_path_factory):
    def log(kind, duration=12):
        folder = tmp_path_factory.mktemp(kind)
        footing("sim", kind, "-o", folder, "--duration", duration, "--rate", 200)
        return folder

    return log


@pytest.mark.parametrize("log", ["cassie_sim", "go1_trot", "icub_walk", "icub3_sim", "euroc_v102"])
def test_clean_logs_pass(footing, data, log):
    verdict = Verdict(footing, data / log)
    assert verdict.faults == []
    assert verdict.warnings == (["contact early"] if log == "go1_trot" else [])
    assert "not checked" not in verdict.text


def test_clean_logs_pass_without_contacts_and_with_the_odometrys_jumps(footing, data):
    for log, setting in [
        ("go1_trot", "log.ignore=[contacts]"),
        ("icub_walk", "log.ignore=[forces]"),
        ("euroc_v102", f"vision.poses={data / 'euroc_v102/vo_with_jumps.tum'}"),
    ]:
        verdict = Verdict(footing, data / log, "--set", setting)
        assert verdict.faults + verdict.warnings == []


@pytest.mark.parametrize("kind", ["quadruped", "biped", "hopper"])
def test_simulated_logs_pass(footing, simulated, kind):
    verdict = Verdict(footing, simulated(kind))
    assert verdict.faults + verdict.warnings == []


# A name: the log, the mistakes, the one fault to be found, and words that must come with it.
# fmt: off
PLANTED = {
    "gyro_degrees": ("icub_walk", [p.scaled(IMU, "w", DEGREES)], "gyro in degrees", "pi/180"),
    "gyro_degrees_in_flight": ("euroc_v102", [p.scaled(IMU, "w", DEGREES)], "gyro in degrees", ""),
    "joint_degrees": ("icub_walk", [p.scaled(JOINTS, r".*\.", DEGREES)], "joints in degrees", ""),
    "one_joint_degrees": ("icub_walk", [p.scaled(JOINTS, "l_knee", DEGREES)],
                          "joints in degrees", "'l_knee'"),
    "velocity_degrees": ("icub_walk", [p.scaled(JOINTS, r".*\.vel", DEGREES)],
                         "joint velocities in degrees", ""),
    "g": ("go1_trot", [p.scaled(IMU, "a", 1 / 9.81)], "accelerometer in g", "9.81"),
    "milli_g": ("icub_walk", [p.scaled(IMU, "a", 102)], "accelerometer in other units", "0.0098"),
    "gravity_negated": ("icub_walk", [p.scaled(IMU, "a", -1)], MOUNTING, "+9.81"),
    "imu_upside_down": ("go1_trot", [p.imu_turned([np.pi, 0, 0])], MOUNTING, "[3.1416, 0, 0]"),
    "imu_backwards": ("go1_trot", [p.imu_turned([0, 0, np.pi])], MOUNTING, "[0, 0, 3.1416]"),
    "knee_sign": ("icub_walk", [p.scaled(JOINTS, "r_knee", -1)], "joint sign flipped", "'r_knee'"),
    "hip_signs": ("go1_trot", [p.scaled(JOINTS, ".R_hip", -1)],
                  "joint sign flipped", "with 'FR_hip_joint', 'RR_hip_joint' turning"),
    "joints_swapped": ("icub_walk", [p.swapped(JOINTS, ("l_", "r_"))],
                       "legs swapped", "joints fit"),
    "forces_swapped": ("icub_walk", [p.swapped(FORCES, ("l_", "r_"))],
                       "legs swapped", "contacts fit"),
    "unitree_order": ("go1_trot",
                      [p.swapped(JOINTS, *LEFT_AND_RIGHT), p.swapped(CONTACTS, *LEFT_AND_RIGHT)],
                      "legs swapped", "'FL_foot' with 'FR_foot', and 'RL_foot' with 'RR_foot'"),
    "swapped_without_contacts": ("go1_trot",
                                 [p.swapped(JOINTS, *LEFT_AND_RIGHT), p.without(CONTACTS)],
                                 "legs swapped", ""),
    "w_first": ("euroc_v102", [p.quaternions(lambda q: np.roll(q, 1, axis=1))],
                "quaternions in the wrong order", "w x y z stands"),
    "inverse_poses": ("euroc_v102", [p.quaternions(lambda q: q * [-1, -1, -1, 1])],
                      "orientations inverted", ""),
    "monocular_scale": ("euroc_v102", [p.scaled(POSES, "[xyz]$", 0.7)],
                        "camera poses not in metres", "0.7 times"),
    "joints_on_unix_time": ("icub_walk", [p.delayed(JOINTS, 1.7e9)],
                            "streams on different clocks", "add -1700000000.000 s"),
    "poses_from_zero": ("euroc_v102", [p.delayed(POSES, -1403715523)],
                        "streams on different clocks", "poses"),
    "contact_stuck_on": ("go1_trot", [p.scaled(CONTACTS, "RL", 0, 1)],
                         "contact stuck", "'RL_foot' stays on the ground"),
    "force_stuck": ("icub_walk", [p.scaled(FORCES, "l_", 0, 12)], "contact stuck", "'l_sole'"),
}
# fmt: on


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_fault_is_named_and_no_other(check, name):
    log, mistakes, fault, words = PLANTED[name]
    verdict = check(log, *mistakes)
    assert verdict.faults == [fault], verdict.text
    assert words in verdict.text


@pytest.mark.parametrize("log", ["go1_trot", "cassie_sim"])
def test_gravity_removed(check, data, log):
    assert check(log, p.gravity_removed(data / log)).faults == ["gravity already removed"]


@pytest.mark.parametrize(
    ("log", "stream", "delay"),
    [("go1_trot", JOINTS, 0.1), ("icub_walk", IMU, 2), ("euroc_v102", POSES, -0.15)],
)
def test_a_time_offset_is_measured(check, log, stream, delay):
    verdict = check(log, p.delayed(stream, delay))
    assert verdict.faults == ["streams offset in time"]
    remedy = float(re.search(r"add (\S+) s", verdict.text)[1])
    assert remedy == pytest.approx(delay if stream == IMU else -delay, abs=0.01)


def test_the_suggested_mounting_is_the_planted_one_and_mends_the_log(footing, check, tmp_path):
    planted = [0.7, -0.4, 2.0]
    verdict = check("icub_walk", p.imu_turned(planted))
    assert verdict.faults == [MOUNTING]
    rpy = verdict.suggested_rpy()
    error = Rotation.from_euler("xyz", json.loads(rpy)).inv() * Rotation.from_euler("xyz", planted)
    assert error.magnitude() < 0.15
    assert Verdict(footing, tmp_path, "--set", f"robot.imu_in_link.rpy={rpy}").faults == []


def test_wrong_camera_axes_are_found_from_the_gyro(footing, data):
    verdict = Verdict(footing, data / "euroc_v102", "--set", "vision.camera_in_imu.rpy=[0, 0, 0]")
    assert verdict.faults == ["wrong camera axes"]
    assert json.loads(verdict.suggested_rpy()) == pytest.approx([0.004, 0.026, 1.556], abs=0.04)


def test_early_contact_is_a_warning(check):
    verdict = check("cassie_sim", p.contact_begins_early(CONTACTS, 0.08))
    assert (verdict.faults, verdict.warnings) == ([], ["contact early"])


def test_a_force_threshold_that_no_foot_reaches(footing, data):
    verdict = Verdict(footing, data / "icub_walk", "--set", "contact.force_threshold=5000")
    assert verdict.faults == ["contact stuck"]


def test_inverted_contact(footing, simulated, tmp_path):
    log = p.plant(simulated("quadruped"), tmp_path, p.scaled(CONTACTS, ".*foot", -1, 1))
    assert Verdict(footing, log).faults == ["contact inverted"]


def test_several_faults_are_found_together(check):
    mistakes = p.scaled(IMU, "a", 1 / 9.81), p.scaled(IMU, "w", DEGREES)
    verdict = check("icub_walk", *mistakes, p.scaled(JOINTS, "r_knee", -1))
    assert verdict.faults == ["accelerometer in g", "gyro in degrees", "joint sign flipped"]


def test_foot_positions_instead_of_joints(footing, tmp_path):
    t = np.arange(0, 10, 0.01)
    phase = 2 * np.pi * t + [[0], [np.pi]]
    lift = 0.08 * np.sin(phase).clip(0) ** 2  # on the spot, under a body that stays still
    feet = [
        [0 * t, 0 * t + side, height - 0.8] for side, height in zip((0.1, -0.1), lift, strict=True)
    ]

    def verdict(contacts):
        for name, header, columns in [
            ("imu", "wx,wy,wz,ax,ay,az", [0 * t] * 5 + [0 * t + 9.81]),
            ("feet", "l.x,l.y,l.z,r.x,r.y,r.z", feet[0] + feet[1]),
            ("contacts", contacts, list(lift == 0)),
        ]:
            rows = np.transpose([t, *columns])
            np.savetxt(
                tmp_path / f"{name}.csv", rows, "%.6f", ",", header=f"t,{header}", comments=""
            )
        return Verdict(footing, tmp_path, "--set", "robot.feet=[l, r]")

    assert verdict("l,r").faults == []
    assert len(verdict("r,l").faults) == 1


def test_a_fault_that_begins_late_in_a_long_log(footing, simulated, tmp_path):
    def stick(table):
        table.rows[table.rows[:, 0] > 70, 1] = 1

    log = p.plant(simulated("biped", duration=118), tmp_path, (CONTACTS, stick), p.without(POSES))
    assert Verdict(footing, log).faults == ["contact stuck"]


def test_stepping_in_the_air_is_blamed_on_no_joint(footing, simulated, tmp_path):
    hanging = p.scaled(IMU, "w", 0), p.scaled(IMU, "a", 0, [0, 0, -9.81]), p.without(CONTACTS)
    verdict = Verdict(footing, p.plant(simulated("biped"), tmp_path, *hanging, p.without(POSES)))
    assert (verdict.faults, verdict.warnings) == ([], ["legs disagree with the IMU"])


def test_it_says_what_a_robot_at_rest_cannot_show(footing, simulated):
    verdict = Verdict(footing, simulated("quadruped", duration=1.05))
    assert verdict.faults == []
    assert "not checked: legs" in verdict.text
    assert "not checked: camera poses" in verdict.text


def test_streams_gaps_and_bad_values_are_counted_and_survived(check):
    def spoil(table):
        table.rows[300, 1] = np.nan
        table.rows = np.delete(table.rows, range(2000, 2059), axis=0)

    def spike(table):
        table.rows[2500, 1:] = 500

    verdict = check("go1_trot", (IMU, spoil), (JOINTS, spike))
    assert verdict.faults == []
    assert re.search(r"imu +4737 +200.0 +0.000 +23.975 +1 +0.300 +1 +0\n", verdict.text)
    assert {"gaps in the IMU stream", "values that are not finite"} < set(verdict.warnings)


def test_a_log_without_its_config_is_a_fault(check):
    assert check("icub_walk", p.without("robot.yaml")).faults == ["nothing corrects the IMU"]


def test_a_bag_is_checked_too(footing, data):
    verdict = Verdict(footing, data / "bags/jackal_imu_odom_bz2.bag", "--set", "topics.poses=none")
    assert re.search(r"imu +3061 +50.0 ", verdict.text)
    assert verdict.faults == ["nothing corrects the IMU"]


@pytest.mark.parametrize(
    ("mistakes", "warnings"),
    [
        ([], []),
        ([p.scaled(IMU, "a", 1 / 9.81)], ["accelerometer in g"]),
        ([p.imu_turned([np.pi, 0, 0])], [MOUNTING]),
        ([p.swapped(JOINTS, *LEFT_AND_RIGHT)], ["legs swapped"]),
    ],
)
def test_run_warns_of_a_fault(footing, data, tmp_path, mistakes, warnings):
    log = p.plant(data / "go1_trot", tmp_path, *mistakes)
    printed = footing("run", log, "-o", "/dev/null", status=None).stderr
    assert re.findall(r"^warning: ([\w ]+)\. [A-Z]", printed, re.MULTILINE) == warnings, printed
