"""The node against real ROS 2: rclpy on Fast DDS."""

import signal

import numpy as np
import pytest
from live_rig import (
    ERROR,
    OK,
    WARNING,
    assert_replay_gives,
    columns,
    field,
    read_table,
    write_estimates,
)
from rosbags.typesys import Stores, get_typestore

FEET = ["FL_foot", "FR_foot", "RL_foot", "RR_foot"]
SECOND = 10**9


class Go1:
    """The log go1_trot, as the messages of three drivers."""

    def __init__(self, folder):
        self.folder = folder
        self.config = folder / "robot.yaml"
        imu, joints = read_table(folder / "imu.csv"), read_table(folder / "joints.csv")
        self.t = np.round(imu["t"] * SECOND).astype(np.int64).tolist()
        self.imu = columns(imu, ["wx", "wy", "wz", "ax", "ay", "az"]).tolist()
        self.names = [name.removesuffix(".pos") for name in joints if name.endswith(".pos")]
        self.q = columns(joints, [name + ".pos" for name in self.names]).tolist()
        self.dq = columns(joints, [name + ".vel" for name in self.names]).tolist()
        self.contacts = columns(read_table(folder / "contacts.csv"), FEET).tolist()

    def steps(self, start, stop, shift=0):
        return [
            (
                self.t[i] + shift,
                [
                    ("/joint_states", self.t[i] + shift, self.names, self.q[i], self.dq[i]),
                    ("/imu", self.t[i] + shift, self.imu[i]),
                    # An array has no stamp: sent now, it is in force at the next IMU sample.
                    ("/contacts", self.contacts[min(i + 1, len(self.t) - 1)]),
                ],
            )
            for i in range(start, stop)
        ]


@pytest.fixture(scope="module")
def go1(data):
    return Go1(data / "go1_trot")


def start_drivers(rig):
    peer = rig.peer("ros")
    peer.advertise("/imu", "imu", False)
    peer.advertise("/joint_states", "joints")
    peer.advertise("/contacts", "array")
    peer.connect()
    return peer


def test_go1_scores_as_offline_and_its_recording_replays_the_same(
    rig, go1, footing, score, tmp_path
):
    node = rig.node("-c", go1.config, "--record", tmp_path / "log")
    peer = start_drivers(rig)
    peer.play(go1.steps(0, len(go1.t)))
    estimates = peer.odometry()
    peer.wait_for_count("estimate", "estimates", len(go1.t))
    latest = peer.diagnosis("estimate", "")[2]
    store = get_typestore(Stores.ROS2_JAZZY)
    assert peer.type_hash("/odom") == store.hash_rihs01("nav_msgs/msg/Odometry")
    assert f"stopped after {len(go1.t)} estimates" in node.stop()
    assert "\nestimate: none yet" in node.said(), "a start is no error"

    assert field(estimates, "t").tolist() == go1.t
    assert {estimate["frames"] for estimate in estimates} == {("odom", "trunk")}
    footing("run", go1.folder, "-o", tmp_path / "offline.csv")
    offline = score(tmp_path / "offline.csv", go1.folder / "truth.csv")
    write_estimates(tmp_path / "live.csv", np.array(go1.t) / SECOND, estimates)
    live = score(tmp_path / "live.csv", go1.folder / "truth.csv")
    print(f"live {live}\noffline {offline}")
    for figure in ("velocity", "tilt_std"):
        assert live[figure] == pytest.approx(offline[figure], rel=0.05)

    replay = assert_replay_gives(footing, tmp_path / "log", estimates)
    for name in ("height_above_feet", "joint_delay", "camera_delay"):
        assert float(latest[name]) == pytest.approx(replay[name][-1], abs=1e-4)
    pose = field(estimates, "pose_covariance").reshape(-1, 6, 6)
    twist = field(estimates, "twist_covariance").reshape(-1, 6, 6)
    deviations = np.sqrt(np.hstack([pose.diagonal(0, 1, 2), twist.diagonal(0, 1, 2)]))
    names = [f"std_{part}{axis}" for part in ("p", "r", "body_v") for axis in "xyz"]
    np.testing.assert_allclose(deviations[:, :9], columns(replay, names), rtol=0, atol=1e-9)
    assert np.all(deviations[:, 9:] > 0)
    rates = columns(replay, ["wx", "wy", "wz"])
    np.testing.assert_allclose(field(estimates, "rate"), rates, rtol=0, atol=1e-9)


def test_survives_a_burst_clock_jumps_and_a_restarted_publisher(rig, go1, footing, tmp_path):
    node = rig.node("-c", go1.config, "--record", tmp_path / "log")
    peer = start_drivers(rig)
    peer.play(go1.steps(0, 1500))

    # All of these are waiting when the node wakes up. The smallest usual socket holds them.
    burst = go1.steps(1500, 1550)
    node.process.send_signal(signal.SIGSTOP)
    peer.send([message for _, messages in burst for message in messages])
    node.process.send_signal(signal.SIGCONT)
    peer.wait_for_estimate(burst[-1][0])

    peer.play(go1.steps(1550, 1600, 3600 * SECOND))
    peer.play(go1.steps(1600, 1650, 100 * SECOND))
    node.wait_for("clock_jump")
    estimates = peer.odometry()
    peer.process.kill()  # so it takes no leave, and its subscriptions stay and never answer
    node.wait_for("error: /imu: has gone silent")
    node.wait_for("warning: /contacts: has gone silent")

    peer = start_drivers(rig)
    peer.play(go1.steps(1650, 2600, 200 * SECOND))
    # DDS also hands the new peer the last few estimates, if the old one never acknowledged them.
    estimates += [one for one in peer.odometry() if one["t"] > 200 * SECOND]
    node.wait_for("/imu: receiving")
    node.stop(signal.SIGTERM)

    assert len(estimates) == 2600
    # By REP 105 the pose never starts afresh. The estimator takes a jump to have lasted 0.2 s.
    position = field(estimates, "position")
    speed = np.linalg.norm(field(estimates, "velocity"), axis=1)
    for jump in (1550, 1600, 1650):
        moved = np.linalg.norm(position[jump + 1] - position[jump - 1])
        assert moved < 0.205 * speed[jump - 1 : jump + 2].max() + 0.01
        assert moved < np.linalg.norm(position[jump - 1]) / 2, "this could not tell a fresh start"
    replay = assert_replay_gives(footing, tmp_path / "log", estimates)
    assert replay["trusted"][-1] == 1


def test_names_what_is_missing_wrong_or_in_doubt(rig, go1):
    node = rig.node("-c", go1.config, "--set", "topics.poses=/slam/pose")
    peer = rig.peer("ros")
    peer.advertise("/imu", "imu")
    level, message, _ = peer.diagnosis("topics", "no topic was found for joints")
    assert level == ERROR and "/imu" in message
    assert peer.diagnosis("estimate", "none yet")[0] == ERROR

    peer.advertise("/joint_states", "joints")
    peer.connect()
    assert peer.diagnosis("/slam/pose", "nobody publishes it")[0] == WARNING
    assert peer.diagnosis("/joint_states", "no message has come")[0] == ERROR
    peer.send([("/joint_states", t, ["elbow"], [0.0], []) for t in go1.t[:30]])
    assert peer.diagnosis("topics", "FL_hip_joint")[0] == ERROR

    # A topic may join at any time, but a rival displaces none.
    peer.advertise("/contacts", "array")
    peer.connect()
    peer.play(go1.steps(0, 100))
    assert peer.diagnosis("/contacts", "receiving")[0] == OK
    peer.advertise("/camera/imu", "imu")
    level, message, _ = peer.diagnosis("topics", "/camera/imu")
    assert level == WARNING and "set topics.imu" in message
    peer.play(go1.steps(100, 200))
    assert "stopped after 200 estimates" in node.stop()
