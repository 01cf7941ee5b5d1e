"""Whichever messages carry a stream, the estimate is that of the same stream as CSV."""

import bag_fixtures as logs
import bag_writing as bags
import numpy as np
import pytest
from bag_fixtures import Table, rows

EPOCH = 1_750_000_000 * 10**9
LATE = 40_000_000


@pytest.fixture
def run(footing, data):
    return lambda log, *settings, **options: logs.estimate(footing, data, log, *settings, **options)


@pytest.fixture
def streams(data):
    return logs.go1(data)


@pytest.fixture
def messages(data):
    return dict(logs.go1_messages(data))


@pytest.fixture
def folder(tmp_path):
    return lambda streams, name="log": logs.write_folder(tmp_path / name, **streams)


@pytest.fixture
def bag(tmp_path):
    def write(messages, ros1=False):
        stored = bags.serialize(logs.in_time_order(*messages.values()), ros1=ros1)
        return (bags.write_ros1 if ros1 else bags.write_mcap)(tmp_path / "bag", stored)

    return write


def delayed(messages, delay):
    return [message._replace(recorded=message.recorded + delay) for message in messages]


def single_precision(stream):
    return stream._replace(values=stream.values.astype(np.float32).astype(float))


def forces(streams):
    return streams["contacts"]._replace(values=13 + 150 * streams["contacts"].values)


def truth(data, every):
    t, columns, values = logs.table(data, "truth")
    return Table(t[::every], columns[:7], values[::every, :7])


def assert_same(result, expected):
    np.testing.assert_allclose(result.rows, expected.rows, rtol=0, atol=1e-7)


def assert_differs(result, other):
    assert np.abs(result.rows - other.rows).max() > 1e-5


def test_record_time_on_another_clock(run, streams, messages, folder, bag):
    messages = {name: delayed(stream, EPOCH) for name, stream in messages.items()}
    assert run(bag(messages)).text == run(folder(streams)).text


@pytest.mark.parametrize("topics", [["/joint_states"] * 2, ["/front", "/rear"]])
def test_joints_in_shuffled_parts(run, data, streams, messages, folder, bag, topics):
    random = np.random.default_rng(1)
    names = logs.joint_names(data)
    messages["joints"] = []
    for t, row in rows(streams["joints"]):
        for topic, first in zip(topics, (0, 6), strict=True):
            part = first + random.permutation(6)
            position, velocity = np.take(row, part), np.take(row, part + 12)
            state = bags.joint_state(t, [names[i] for i in part], position, velocity, topic)
            messages["joints"].append(state)
    listed = f"topics.joints=[{', '.join(set(topics))}]"
    assert run(bag(messages), listed).text == run(folder(streams)).text


def test_contacts_in_another_order(run, streams, messages, folder, bag):
    contacts = streams["contacts"]
    messages["contacts"] = [bags.array(t, row[::-1], "Float32") for t, row in rows(contacts)]
    order = f"topics.foot_order=[{', '.join(contacts.columns[::-1])}]"
    assert run(bag(messages), order).text == run(folder(streams)).text


@pytest.mark.parametrize("ros1", [False, True])
def test_a_wrench_for_each_foot(run, streams, messages, folder, bag, ros1):
    streams["forces"] = forces(streams)
    del streams["contacts"]
    messages["contacts"] = [
        bags.wrench(t, f"/ft/{foot[:2].lower()}", (0, 0, -load))
        for t, row in rows(streams["forces"])
        for foot, load in zip(streams["forces"].columns, row, strict=True)
    ]
    result = run(bag(messages, ros1))
    assert result.text == run(folder(streams)).text
    assert (
        "/ft/rl (geometry_msgs/msg/WrenchStamped) is taken for foot forces at RL" in result.stderr
    )


@pytest.mark.parametrize("kind", ["PoseStamped", "PoseWithCovarianceStamped", "Odometry"])
def test_poses_arrive_at_their_record_time(run, data, streams, messages, folder, bag, kind):
    poses = truth(data, every=10)
    messages["poses"] = delayed([bags.pose(t, kind, p[:3], p[3:]) for t, p in rows(poses)], LATE)
    file, log = bag(messages), folder(streams | {"poses": poses})
    result = run(file)
    assert_same(result, run(log, "vision.latency=0.04"))
    assert_same(run(file, "vision.latency=0.02"), run(log, "vision.latency=0.06"))
    without = run(file, "topics.poses=none")
    assert without.text == run(log, "log.ignore=[poses]").text
    assert without.text == run(file, "log.ignore=[poses]").text
    assert_differs(result, without)


def test_poses_from_a_file(run, data, streams, messages, folder, bag, tmp_path):
    def settings(offset):
        poses = truth(data, every=10)
        t = np.array(poses.t) / 1e9 + offset
        tum = np.column_stack([t, poses.values[:, [0, 1, 2, 4, 5, 6, 3]]])
        np.savetxt(tmp_path / "vo.tum", tum, fmt="%.7f")
        return f"vision.poses={tmp_path / 'vo.tum'}", "vision.latency=0.05"

    file = bag({name: delayed(stream, EPOCH) for name, stream in messages.items()})
    result = run(file, *settings(0))
    assert result.text == run(folder(streams), *settings(0)).text
    assert_differs(result, run(file))
    assert "never overlap" in run(file, *settings(1000), status=1).stderr


def test_range(run, data, streams, messages, folder, bag):
    poses = truth(data, every=4)
    streams["range"] = single_precision(Table(poses.t, ["range"], poses.values[:, 2:3] + 0.1))
    messages["range"] = [bags.distance(t, row[0]) for t, row in rows(streams["range"])]
    file = bag(messages)
    result = run(file)
    assert result.text == run(folder(streams)).text
    assert_differs(result, run(file, "topics.range=none"))


def test_the_imus_own_attitude(run, data, streams, messages, folder, bag):
    poses = truth(data, every=1)
    streams["attitude"] = Table(streams["imu"].t, poses.columns[3:], poses.values[:, 3:])
    messages["imu"] = [
        bags.imu(t, row[:3], row[3:], q)
        for (t, row), q in zip(rows(streams["imu"]), poses.values[:, 3:], strict=True)
    ]
    file = bag(messages)
    result = run(file, "attitude.source=external")
    assert_same(result, run(folder(streams), "attitude.source=external"))
    assert_differs(result, run(file, "estimator.coupling=decoupled"))


@pytest.mark.parametrize("family", ["go", "hg"])
def test_low_state_with_a_tick_that_wraps(run, data, streams, folder, bag, family):
    streams["forces"] = forces(streams)
    del streams["contacts"]
    streams = {name: single_precision(stream) for name, stream in streams.items()}
    motors = [3, 4, 5, 0, 1, 2, 9, 10, 11, 6, 7, 8]  # FR, FL, RR, RL
    states = []
    for i, (t, imu) in enumerate(rows(streams["imu"])):
        joints = streams["joints"].values[i].reshape(2, 12).T[motors]
        loads = {"foot_force": streams["forces"].values[i, [1, 0, 3, 2]]} if family == "go" else {}
        recorded = t + i % 3 * 1_000_000
        tick = t // 10**6 - 10_000
        states.append(bags.low_state(recorded, family, tick, imu[:3], imu[3:], joints, **loads))
    file, settings = bag({"all": states}), []
    if family == "hg":
        assert "topics.motor_order must list" in run(file, status=1).stderr
        settings = [f"topics.motor_order=[{', '.join(logs.joint_names(data)[i] for i in motors)}]"]
        del streams["forces"]
    assert run(file, *settings).text == run(folder(streams)).text


def test_stray_imu_stamps_are_left_out(run, streams, messages, folder, bag):
    strays = {200: 1000 * 10**9, 400: -3 * 10**9, 600: 50_000_000}
    messages["imu"] = list(messages["imu"])
    for i, error in strays.items():
        message = messages["imu"][i]
        fields = message.fields | {"header": bags.header(message.recorded + error)}
        messages["imu"][i] = message._replace(fields=fields)
    t, columns, values = streams["imu"]
    kept = [i for i in range(len(t)) if i not in strays]
    streams["imu"] = Table([t[i] for i in kept], columns, values[kept])
    result = run(bag(messages))
    assert result.text == run(folder(streams)).text
    assert "left out 3 Imu messages" in result.stderr


def test_recorded_while_played_twice(run, streams, messages, folder, bag):
    twice = {
        name: Table(t + t, columns, np.vstack([values, values]))
        for name, (t, columns, values) in streams.items()
    }
    messages = {name: stream + delayed(stream, 5 * 10**9) for name, stream in messages.items()}
    result = run(bag(messages))
    assert result.text == run(folder(twice)).text
    assert len(result.rows) > 1590
    assert np.isfinite(result.rows).all()
