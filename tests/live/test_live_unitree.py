"""The node against a Unitree robot, played by the cyclonedds package."""

import time

import numpy as np
import pytest
from live_rig import assert_replay_gives, columns, field, read_table, write_estimates
from rosbags.typesys import Stores, get_typestore

GO_LEGS = ["FR", "FL", "RR", "RL"]
GO_MOTORS = [f"{leg}_{part}_joint" for leg in GO_LEGS for part in ("hip", "thigh", "calf")]
HG_LEG = ["hip_pitch", "hip_roll", "hip_yaw", "knee", "ankle_pitch", "ankle_roll"]
HG_MOTORS = [f"{side}_{part}_joint" for side in ("left", "right") for part in HG_LEG]
IMU = ["wx", "wy", "wz", "ax", "ay", "az"]


def test_go_low_state_scores_as_offline(rig, data, footing, score, tmp_path):
    log = data / "go1_trot"  # Go1's joints have the names of Go2's
    imu, joints = read_table(log / "imu.csv"), read_table(log / "joints.csv")
    q = columns(joints, [name + ".pos" for name in GO_MOTORS])
    dq = columns(joints, [name + ".vel" for name in GO_MOTORS])
    feet = [f"{leg}_foot" for leg in GO_LEGS]
    counts = np.round(5 + 150 * columns(read_table(log / "contacts.csv"), feet)).astype(int)
    ticks = (np.round(imu["t"] * 1000).astype(int) - 5000) % 2**32  # they wrap after 5 s
    steps = [ticks, columns(imu, IMU), q, dq, counts]

    node = rig.node("-c", log / "robot.yaml", "--record", tmp_path / "log")
    peer = rig.peer("unitree")
    peer.connect("go")
    before = time.time_ns()
    estimates, transforms = peer.play(list(zip(*(part.tolist() for part in steps), strict=True)))
    assert before <= estimates[0]["t"] <= time.time_ns(), "stamps are on this computer's clock"
    # The URDF's root is `base`, and its child `trunk` is the link that is estimated.
    assert estimates[0]["frames"] == ("odom", "trunk")
    assert {one["frames"] for one in transforms} == {("odom", "base")}
    assert [one["frames"] for one in peer.static_transforms()] == [("base", "trunk")]
    assert "the motor order is go2" in node.stop()

    assert_replay_gives(footing, tmp_path / "log", estimates)
    np.testing.assert_array_equal(columns(read_table(tmp_path / "log/forces.csv"), feet), counts)

    offline = tmp_path / "offline"
    offline.mkdir()
    for name in ("robot.yaml", "robot.urdf", "imu.csv", "joints.csv"):
        (offline / name).symlink_to(log / name)
    forces, header = np.column_stack([imu["t"], counts]), ",".join(["t", *feet])
    np.savetxt(offline / "forces.csv", forces, "%.9f", ",", header=header, comments="")
    footing("run", offline, "-o", tmp_path / "offline.csv")
    expected = score(tmp_path / "offline.csv", log / "truth.csv")
    live = score(write_estimates(tmp_path / "live.csv", imu["t"], estimates), log / "truth.csv")
    print(f"live {live}\noffline {expected}")
    assert live["velocity"] == pytest.approx(expected["velocity"], rel=0.05)


def test_a_simulator_without_tick_or_foot_forces(rig, data):
    node = rig.node("-c", data / "go1_trot/robot.yaml")
    peer = rig.peer("unitree")
    peer.connect("go")
    standing = (0, [0, 0, 0, 0, 0, 9.81], [0, 0.8, -1.6] * 4, [0] * 12, [0] * 4)
    estimates, _ = peer.play([standing] * 200)
    assert (np.diff(field(estimates, "t")) > 0).all()
    node.wait_for("stamped on arrival")
    node.wait_for("foot forces are all zero")
    node.stop()


def test_hg_low_state_gives_odometry_and_tf_and_nothing_else(rig, data, footing, tmp_path):
    config = tmp_path / "g1.yaml"
    config.write_text(
        f"robot:\n  urdf: {data / 'urdf/g1_29dof_rev_1_0.urdf'}\n  base: pelvis\n"
        "  imu: imu_in_pelvis\n  feet: [left_ankle_roll_link, right_ankle_roll_link]\n"
        "live:\n  odom_frame: g1/odom\n  base_frame: g1/pelvis\n"
    )
    node = rig.node("-c", config, "--record", tmp_path / "log")
    peer = rig.peer("unitree")
    peer.connect("hg")
    q = [motor / 256 for motor in range(29)]
    standing = [(2 * i, [0, 0, 0, 0, 0, 9.81], q, [0] * 29, None) for i in range(500)]
    estimates, transforms = peer.play(standing)
    topics = peer.others_topics()
    node.stop()

    store = get_typestore(Stores.ROS2_JAZZY)
    types = {
        "rt/odom": "nav_msgs/msg/Odometry",
        "rt/tf": "tf2_msgs/msg/TFMessage",
        "rt/diagnostics": "diagnostic_msgs/msg/DiagnosticArray",
    }
    for part in ("left_ankle_roll_link", "right_ankle_roll_link", "external"):
        types[f"rt/forces/{part}"] = "geometry_msgs/msg/WrenchStamped"
    assert topics == {k: f"typehash={store.hash_rihs01(v)};".encode() for k, v in types.items()}
    assert transforms == [{key: one[key] for key in transforms[0]} for one in estimates]
    assert transforms[0]["frames"] == ("g1/odom", "g1/pelvis")
    assert np.abs(field(estimates, "velocity")[-100:]).max() < 0.01
    recorded = read_table(tmp_path / "log/joints.csv")
    assert [recorded[name + ".pos"][-1] for name in HG_MOTORS] == q[:12]
    assert_replay_gives(footing, tmp_path / "log", estimates)
