"""`footing check` on real logs, clean and with one mistake planted."""

import json
import re
import subprocess
import sys
from pathlib import Path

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
        self.notes = re.findall(r"^note: (.*)", done.stdout, re.MULTILINE)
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


# fmt: off
SOUND = [
    "cases/check_stairs", "cases/check_backflip", "cases/hard_jump_no_sensors",
    "cases/check_treading_air", "cases/check_lidar_jitter", "cases/check_encoder_zeros",
    "cases/check_force_drift", "cases/carried_no_sensors", "cases/gantry_swing_no_sensors",
    "cases/kneeling_crawl", "cases/fall_on_back", "cases/treadmill_mocap", "cases/wheels",
    "g1_run_sim", "g1_dance_sim", "g1_fall_sim", "go2_trot_sim", "go2_policy_sim", "t1_fast",
    "spot_stairs", "go1_slow", "go1_hanging",
]
# fmt: on


@pytest.mark.parametrize("log", SOUND)
def test_a_sound_set_up_is_not_blamed_for_a_hard_motion(footing, data, log):
    verdict = Verdict(footing, data / log)
    about_streams = re.compile(".* rate costs accuracy|gaps in the IMU stream")
    assert verdict.faults == [], verdict.text
    assert all(map(about_streams.fullmatch, verdict.warnings)), verdict.text


def test_sound_scenarios_pass(footing, tmp_path):
    """Aliased impacts, legs at 10 Hz, and three robots that tread air beside working sensors."""
    script = Path(__file__).resolve().parents[3] / "bench" / "scenarios" / "scenarios.py"
    seeds = ["2", "33", "60", "176", "235"]
    options = ["--check", "--each", "--program", footing.path, "--logs", tmp_path]
    done = subprocess.run(
        [sys.executable, script, *seeds, *options], capture_output=True, text=True
    )
    assert "a fault in 0 of 5 sound runs" in done.stdout, done.stdout + done.stderr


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
    "ankle_order": ("g1_run_sim", [p.swapped(JOINTS, (".*ankle_pitch", ".*ankle_roll"))],
                    "joints in the wrong order",
                    "'left_ankle_roll_joint' is really 'left_ankle_pitch_joint'"),
    "hip_order": ("g1_dance_sim", [p.swapped(JOINTS, (".*hip_roll", ".*hip_yaw"))],
                  "joints in the wrong order", "topics.motor_order"),
    "dead_gyro": ("go1_trot", [p.scaled(IMU, "w", 0)], "gyro dead", ""),
    "dead_gyro_with_a_bias": ("icub_walk", [p.scaled(IMU, "w", 0, 0.01)], "gyro dead", ""),
    "dead_gyro_in_flight": ("euroc_v102", [p.scaled(IMU, "w", 0)], "gyro dead", ""),
    "dead_gyro_axis": ("go1_trot", [p.scaled(IMU, "wx", 0)], "gyro dead", "x axis"),
    "gyro_range": ("g1_dance_sim", [p.scaled(IMU, "w", 2)], "gyro scale wrong", "about 2"),
    "acceleration_fourfold": ("cases/sim_accel_times_four", [],
                              "acceleration scale wrong", "physics step"),
    "no_transport_term": ("cases/sim_accel_no_transport", [],
                          "accelerometer misses centripetal acceleration", "world frame"),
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


@pytest.mark.parametrize(
    ("log", "factor", "tolerance"),
    [
        ("go2_policy_sim", 1.42, 0.02),
        ("go2_trot_sim", 1.32, 0.02),
        ("go1_trot", 0.7, 0.02),
        ("cassie_sim", 1.4, 0.1),  # it has no joint velocities
    ],
)
def test_a_clock_at_the_wrong_rate_is_measured(check, data, log, factor, tolerance):
    verdict = check(log, *p.on_a_clock(data / log, factor))
    assert verdict.faults == ["clock runs at the wrong rate"]
    measured = float(re.search(r"divide every stamp by (\S+)\.", verdict.text)[1])
    assert measured == pytest.approx(factor, rel=tolerance)


def test_wrong_joint_velocities_are_not_taken_for_a_wrong_clock(check):
    verdict = check("go2_trot_sim", p.scaled(JOINTS, r".*\.vel", 1.4))
    assert (verdict.faults, verdict.warnings) == ([], ["joint velocities or clock rate wrong"])


@pytest.mark.parametrize("log", ["g1_run_sim", "g1_dance_sim"])
def test_the_other_imu_is_named(footing, data, log):
    verdict = Verdict(footing, data / log, "--set", "robot.imu=imu_in_torso")
    assert verdict.faults == ["wrong IMU named"]
    assert "fit the link 'imu_in_pelvis'" in verdict.text


def test_the_other_imu_is_found_beyond_joints_that_the_config_does_not_need(check, data):
    verdict = check("g1_dance_sim", p.imu_moved(data / "g1_dance_sim", "imu_in_torso"))
    assert verdict.faults == ["wrong IMU named"]
    assert "fit the link 'imu_in_torso'" in verdict.text


def test_a_log_need_not_have_the_joints_to_the_other_imu(check):
    verdict = check("g1_dance_sim", p.dropped(JOINTS, "waist"))
    assert verdict.faults + verdict.warnings == []


@pytest.mark.parametrize("bag", ["h1_2_order.mcap", "h2_order.mcap"])
def test_a_wrong_motor_order_in_a_bag(footing, data, bag):
    verdict = Verdict(footing, data / "stacks" / bag, "-c", data / "stacks/biped.yaml")
    assert verdict.faults == ["joints in the wrong order"]


@pytest.mark.parametrize(
    ("mistakes", "setting"),
    [
        ([p.delayed(IMU, 0.08)], "imu.delay=0.08"),
        ([p.delayed(POSES, 0.2)], "vision.delay=0.2"),
        ([p.delayed(CONTACTS, -0.15)], "contact.delay=-0.15"),
        ([p.scaled(IMU, "a", 1.5)], "imu.accel_scale=1.5"),
    ],
)
def test_an_error_that_the_config_states_is_no_mistake(
    footing, simulated, tmp_path, mistakes, setting
):
    log = p.plant(simulated("quadruped"), tmp_path, *mistakes)
    unstated, stated = Verdict(footing, log), Verdict(footing, log, "--set", setting)
    assert unstated.faults + unstated.warnings != []
    assert stated.faults + stated.warnings == []


def test_small_errors_point_to_calibration(footing, data, simulated, tmp_path):
    log = simulated("quadruped")
    assert Verdict(footing, log).notes == []
    late = [p.delayed(JOINTS, 0.02), p.delayed(CONTACTS, 0.02)]
    for off in (p.plant(log, tmp_path, *late), data / "cases/check_encoder_zeros"):
        verdict = Verdict(footing, off)
        assert (verdict.faults, verdict.notes) == ([], ["calibration would help"])
        assert "footing calibrate" in verdict.text


@pytest.mark.parametrize(
    ("mistakes", "stream"),
    [
        ([p.thinned(IMU, 4)], "imu"),
        ([p.thinned(JOINTS, 16)], "joints"),
        ([p.thinned(POSES, 10), p.without(JOINTS), p.without(CONTACTS)], "poses"),
    ],
)
def test_a_slow_stream_is_a_warning(footing, simulated, tmp_path, mistakes, stream):
    log = p.plant(simulated("biped"), tmp_path, *mistakes)
    verdict = Verdict(
        footing, log, *["--set", "log.ignore=[joints, contacts]"] * (stream == "poses")
    )
    assert (verdict.faults, verdict.warnings) == ([], [f"{stream} rate costs accuracy"])


def test_bursts_are_named_and_hide_no_fault(check):
    bursts = [p.in_bursts(name, 0.1, 0.25) for name in (IMU, JOINTS)]
    verdict = check("g1_run_sim", *bursts)
    assert (verdict.faults, verdict.warnings) == ([], ["IMU stamped in bursts"])
    assert float(re.search(r"imu +\d+ +(\S+)", verdict.text)[1]) == pytest.approx(500, rel=0.02)
    verdict = check("g1_run_sim", *bursts, p.scaled(JOINTS, "left_knee", -1))
    assert verdict.faults == ["joint sign flipped"]


def test_forces_that_are_all_zero_are_a_note(check):
    verdict = check("icub_walk", p.scaled(FORCES, "[lr]_", 0))
    assert (verdict.faults, verdict.warnings) == ([], [])
    assert "foot forces are all zero" in verdict.notes


def test_ranges_without_an_echo_are_no_warning(footing, data):
    stacks = data / "stacks"
    verdict = Verdict(footing, stacks / "range_nan.mcap", "-c", stacks / "quadruped.yaml")
    assert verdict.faults + verdict.warnings == []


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
