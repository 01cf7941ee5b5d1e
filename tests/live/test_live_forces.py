"""The wrenches that real ROS 2 gets from the node."""

import numpy as np
from live_rig import assert_replay_gives, columns, read_table
from scipy.spatial.transform import Rotation

FEET = ["left_ankle_roll_link", "right_ankle_roll_link"]


def test_wrenches_are_the_estimates_forces_in_the_base_frame(rig, footing, data, tmp_path):
    log = data / "g1_run_sim"
    imu, joints = read_table(log / "imu.csv"), read_table(log / "joints.csv")
    names = [name.removesuffix(".pos") for name in joints if name.endswith(".pos")]
    values = [columns(joints, [n + end for n in names]) for end in (".pos", ".vel", ".effort")]
    readings = columns(imu, ["wx", "wy", "wz", "ax", "ay", "az"])
    steps = []
    for i in range(300):
        t = round((100 + imu["t"][i]) * 1e9)
        joint_state = ("/joint_states", t, names, *(kind[i].tolist() for kind in values))
        steps.append((t, [joint_state, ("/imu", t, readings[i].tolist())]))

    node = rig.node("-c", log / "robot.yaml", "--record", tmp_path / "log")
    peer = rig.peer("ros")
    topics = [f"/forces/{part}" for part in [*FEET, "external"]]
    peer.watch_wrenches(topics)
    peer.advertise("/imu", "imu", False)
    peer.advertise("/joint_states", "joints")
    peer.connect()
    peer.play(steps)
    wrenches = [peer.wrench_at(topic, t) for topic in topics]
    estimates = peer.odometry()
    node.stop()

    replay = assert_replay_gives(footing, tmp_path / "log", estimates)

    def last(prefix, axes="xyz"):
        return columns(replay, [prefix + axis for axis in axes])[-1]

    expected = [
        (last(f"{foot}.f"), np.cross(last(f"{foot}.cop_") - last("p"), last(f"{foot}.f")))
        for foot in FEET
    ]
    expected.append((last("external_f"), last("external_m")))
    R_WB = Rotation.from_quat(last("q", "xyzw")).as_matrix()
    assert {frame for frame, *_ in wrenches} == {"pelvis"}
    np.testing.assert_allclose([one[1:] for one in wrenches], np.array(expected) @ R_WB, atol=1e-5)
    assert expected[0][0][2] + expected[1][0][2] > 200
