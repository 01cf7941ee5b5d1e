"""Named sources from real ROS 2, and the map that the node publishes."""

import numpy as np
import yaml
from live_rig import WARNING, assert_replay_gives, columns, read_table
from scipy.spatial.transform import Rotation


def steps_of(walk):
    imu, joints = read_table(walk.folder / "imu.csv"), read_table(walk.folder / "joints.csv")
    names = [name.removesuffix(".pos") for name in joints if name.endswith(".pos")]
    q, dq = (columns(joints, [name + end for name in names]).tolist() for end in (".pos", ".vel"))
    readings = columns(imu, ["wx", "wy", "wz", "ax", "ay", "az"]).tolist()
    points, steps = walk.geodetic().tolist(), []
    for i, seconds in enumerate(imu["t"][:1000]):
        t = round((100 + seconds) * 1e9)
        messages = [("/joint_states", t, names, q[i], dq[i]), ("/imu", t, readings[i])]
        for k in np.flatnonzero(abs(walk.t - seconds) < 1e-6):
            messages[:0] = [("/fix", t, points[k]), ("/twist", t, walk.v_S[k].tolist())]
        steps.append((t, messages))
    return steps


def test_fixes_give_the_map_and_its_recording_replays_the_same(rig, footing, sensed_walk, tmp_path):
    walk = sensed_walk
    sources = {
        "gnss": {"kind": "position", "topic": "/fix", "latency": 0.5},
        "lidar": "relative",
        "wheels": {"kind": "velocity", "topic": "/twist"},
    }
    config = walk.copy(tmp_path / "robot", **sources) / "robot.yaml"
    node = rig.node("-c", config, "--record", tmp_path / "log")
    peer = rig.peer("ros")
    peer.watch_map()
    tf_listener = rig.peer("unitree")  # the ROS peer has no tf2_msgs
    tf_listener.watch_tf()
    for topic, kind in {"/imu": "imu", "/joint_states": "joints", "/fix": "fix"}.items():
        peer.advertise(topic, kind)
    peer.connect()
    steps = steps_of(walk)
    peer.play([(t, [one for one in sent if one[0] != "/twist"]) for t, sent in steps[:500]])
    assert peer.diagnosis("/twist", "nobody publishes it")[0] == WARNING
    assert peer.diagnosis("sources.lidar.topic", "is not set")[0] == WARNING
    peer.advertise("/twist", "twist")  # a topic that joins must not move the map's origin
    peer.connect()
    peer.play(steps[500:])
    in_map = peer.map_pose_at(steps[-1][0])
    tf = tf_listener.transform_at(steps[-1][0], ("map", "odom"))
    estimates = peer.odometry()
    said = node.stop()

    origin = yaml.safe_load((tmp_path / "log" / "robot.yaml").read_text())["map.origin"]
    first = np.flatnonzero((walk.geodetic() == origin).all(axis=1))[0]
    assert walk.t[first] < 1 and said.count("from the first fix") == 1
    np.testing.assert_allclose(in_map["position"], walk.p_MB[999] - walk.p_MS[first], atol=0.03)
    assert in_map["frames"][0] == "map"
    R_MW = Rotation.from_quat(np.roll(tf["orientation"], -1))
    through_tf = tf["position"] + R_MW.apply(estimates[-1]["position"])
    np.testing.assert_allclose(through_tf, in_map["position"], atol=1e-9)

    assert len(read_table(tmp_path / "log" / "wheels.csv")["t"]) > 10
    replay = assert_replay_gives(footing, tmp_path / "log", estimates)
    position = columns(replay, ["map_px", "map_py", "map_pz"])[-1]
    np.testing.assert_allclose(position, in_map["position"], rtol=0, atol=1e-9)
    deviations = columns(replay, ["map_std_px", "map_std_py", "map_std_pz", "map_std_heading"])[-1]
    variances = np.reshape(in_map["pose_covariance"], (6, 6)).diagonal()
    np.testing.assert_allclose(np.sqrt(variances[[0, 1, 2, 5]]), deviations, rtol=0, atol=1e-9)
