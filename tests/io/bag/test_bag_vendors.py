"""Vendors' messages, in the layouts of their releases, give the estimate of the same log as CSV."""

import bag_fixtures as logs
import bag_writing as bags
import numpy as np
import pytest
from bag_fixtures import Table, rows

MOTORS = [3, 4, 5, 0, 1, 2, 9, 10, 11, 6, 7, 8]  # FR, FL, RR, RL among the log's joints
FEET = [1, 0, 3, 2]

PARTS = {
    "IMU": bags.IMU_STATE + "int8 temperature",
    "MotorState": "uint8 mode;float32 q;float32 dq;float32 ddq;float32 tauEst;float32 q_raw;"
    "float32 dq_raw;float32 ddq_raw;int8 temperature;uint32[2] reserve",
    "BmsState": "uint8 version_h;uint8 version_l;uint8 bms_status;uint8 SOC;int32 current;"
    "uint16 cycle;int8[2] BQ_NTC;int8[2] MCU_NTC;uint16[10] cell_vol",
    "Cartesian": "float32 x;float32 y;float32 z",
}
GO1 = (
    "uint8[2] head;uint8 levelFlag;uint8 frameReserve;uint32[2] SN;uint32[2] version;"
    "uint16 bandWidth;IMU imu;MotorState[20] motorState;BmsState bms;int16[4] footForce;"
    "int16[4] footForceEst;"
)
A1 = "uint8 levelFlag;uint16 commVersion;uint16 robotID;uint32 SN;uint8 bandWidth;"
FORCES = "int16[4] footForce;int16[4] footForceEst;uint32 tick;"
FOOT_MOTION = "Cartesian[4] footPosition2Body;Cartesian[4] footSpeed2Body;"
END = "uint8[40] wirelessRemote;uint32 reserve;uint32 crc"
RELEASES = {
    "go1/LowState": GO1 + "uint32 tick;" + END,
    "go1/HighState": GO1 + "uint8 mode;float32 progress;uint8 gaitType;float32 footRaiseHeight;"
    "float32[3] position;float32 bodyHeight;float32[3] velocity;float32 yawSpeed;"
    "float32[4] rangeObstacle;" + FOOT_MOTION + END,
    "a1/LowState": A1
    + "IMU imu;MotorState[20] motorState;"
    + FORCES
    + END
    + ";Cartesian[4] eeForce",
    "a1/HighState": A1 + "uint8 mode;IMU imu;float32[7] odometry;" + FOOT_MOTION + FORCES + END,
}
WRITERS = {
    "ros1": lambda path, stored, more: bags.write_ros1(path, stored, more=more),
    "mcap": lambda path, stored, more: bags.write_rosbag2(path, stored, "MCAP", more=more),
    "sqlite": lambda path, stored, more: bags.write_rosbag2(path, stored, more=more),
    "undefined": lambda path, stored, _: bags.write_mcap(path, stored),  # as on a network
}


def write(path, messages, form, more):
    more = tuple(more.items())
    stored = bags.serialize(logs.in_time_order(messages), ros1=form == "ros1", more=more)
    return WRITERS[form](path, stored, more)


@pytest.fixture
def streams(data):
    """The first two seconds, with force counts, and in single precision."""
    tables = logs.go1(data)
    contacts = tables.pop("contacts")
    tables["forces"] = contacts._replace(values=13 + 150 * contacts.values)
    return {
        name: Table(t[:400], columns, values[:400].astype(np.float32).astype(float))
        for name, (t, columns, values) in tables.items()
    }


def legged_bag(path, streams, release, form):
    robot, message = release.split("/")
    layout = RELEASES[release]
    messages = []
    for i, (t, imu) in enumerate(rows(streams["imu"])):
        fields = {
            "imu": {"gyroscope": imu[:3], "accelerometer": imu[3:]},
            "footForce": streams["forces"].values[i, FEET],
        }
        if "motorState" in layout:
            motors = streams["joints"].values[i].reshape(2, 12).T[MOTORS]
            fields["motorState"] = [bags.named(("q", "dq"), motor) for motor in motors]
        if "feet" in streams:
            feet = streams["feet"].values[i].reshape(4, 3)[FEET]
            fields["footPosition2Body"] = [bags.named("xyz", foot) for foot in feet]
        if "tick" in layout:
            fields["tick"] = t // (1000 if robot == "a1" else 10**6)
        messages.append(bags.Message(t, "/state", f"unitree_legged_msgs/msg/{message}", fields))
    parts = {f"unitree_legged_msgs/msg/{k}": v for k, v in (PARTS | {message: layout}).items()}
    return write(path, messages, form, parts)


@pytest.mark.parametrize(
    ("release", "form"),
    [
        ("go1/LowState", "ros1"),
        ("go1/LowState", "undefined"),
        ("go1/HighState", "ros1"),
        ("go1/HighState", "undefined"),
        ("a1/LowState", "ros1"),
        ("a1/LowState", "mcap"),
        ("a1/LowState", "sqlite"),
    ],
)
def test_unitree_legged_msgs(footing, data, streams, tmp_path, release, form):
    result = logs.estimate(footing, data, legged_bag(tmp_path / "bag", streams, release, form))
    folder = logs.write_folder(tmp_path / "log", **streams)
    assert result.text == logs.estimate(footing, data, folder).text


def test_another_release_without_its_definition_is_refused(footing, data, streams, tmp_path):
    bag = legged_bag(tmp_path / "bag", streams, "a1/LowState", "undefined")
    assert "another release" in logs.estimate(footing, data, bag, status=1).stderr


def test_a_high_state_without_motors_gives_the_feet(footing, data, streams, tmp_path):
    t, feet, _ = streams["forces"]
    sway = np.arange(400)[:, None] / 4096 + np.arange(12) / 32
    streams["feet"] = Table(t, [f"{foot}.{axis}" for foot in feet for axis in "xyz"], sway)
    del streams["joints"]
    bag = legged_bag(tmp_path / "bag", streams, "a1/HighState", "ros1")
    assert "it has 0 motors" in logs.estimate(footing, data, bag, status=1).stderr
    options = ("--set", f"robot.feet=[{', '.join(feet)}]", "-o", "-")
    folder = logs.write_folder(tmp_path / "log", **streams)
    assert footing("run", bag, *options).stdout == footing("run", folder, *options).stdout


SPOT = "uint8 CONTACT_MADE = 1;geometry_msgs/Point foot_position_rt_body;uint8 contact"


@pytest.mark.parametrize(
    ("form", "foot"), [("undefined", SPOT), ("ros1", SPOT + ";float64 mu;string frame_name")]
)
def test_spots_contacts(footing, data, tmp_path, form, foot):
    messages = logs.go1_messages(data)
    feet = [
        bags.Message(
            t,
            "/status/feet",
            "spot_msgs/msg/FootStateArray",
            {"states": [{"contact": 1 if flag else 2} for flag in row]},
        )
        for t, row in rows(logs.table(data, "contacts"))
    ]
    more = {"spot_msgs/msg/FootState": foot, "spot_msgs/msg/FootStateArray": "FootState[] states"}
    bag = write(tmp_path / "bag", messages["imu"] + messages["joints"] + feet, form, more)
    folder = logs.write_folder(tmp_path / "log", **logs.go1(data))
    assert logs.estimate(footing, data, bag).text == logs.estimate(footing, data, folder).text


def biped(folder, leg):
    text = "<robot name='r'><link name='pelvis'/>"
    for side in ("left", "right"):
        parent = "pelvis"
        for part in leg:
            link = f"{side}_{part}"
            text += f"""<link name='{link}'/><joint name='{link}_joint' type='continuous'>
                <parent link='{parent}'/><child link='{link}'/></joint>"""
            parent = link
    (folder / "robot.urdf").write_text(text + "</robot>")
    feet = f"[left_{leg[-1]}, right_{leg[-1]}]"
    (folder / "robot.yaml").write_text(f"robot: {{urdf: robot.urdf, imu: pelvis, feet: {feet}}}")


def standing(path, family, **more):
    motors = [(i / 64, 0) for i in range(20)]
    states = [
        bags.low_state(i * 2 * 10**6, family, 2 * i, [0] * 3, [0, 0, 9.81], motors, **more)
        for i in range(5)
    ]
    return bags.write_mcap(path, bags.serialize(states))


# The chain from the pelvis down in Unitree's URDF, and the motor of each left joint in its SDK.
@pytest.mark.parametrize(
    ("robot", "family", "leg", "motors"),
    [
        ("g1", "hg", "hip_pitch hip_roll hip_yaw knee ankle_pitch ankle_roll", range(6)),
        ("h1_2", "hg", "hip_yaw hip_pitch hip_roll knee ankle_pitch ankle_roll", range(6)),
        ("h2", "hg", "hip_pitch hip_roll hip_yaw knee ankle_roll ankle_pitch", range(6)),
        ("h1", "go", "hip_yaw hip_roll hip_pitch knee ankle", [7, 3, 4, 5, 10]),
    ],
)
def test_the_urdf_chooses_the_motor_order(footing, tmp_path, robot, family, leg, motors):
    biped(tmp_path, leg.split())
    bag = standing(tmp_path / "bag", family)
    said = footing("run", bag, "-c", tmp_path / "robot.yaml", "-o", "-").stderr
    assert f"the motor order is {robot}, which fits the URDF" in said
    for part, motor in zip(leg.split(), motors, strict=True):
        assert f" {motor} left_{part}_joint" in said


def test_ankles_in_parallel_mode_are_refused(footing, tmp_path):
    biped(tmp_path, ["hip_pitch", "knee", "ankle_pitch", "ankle_roll"])
    bag = standing(tmp_path / "bag", "hg", mode_pr=1)
    assert "mode_pr" in footing("run", bag, "-c", tmp_path / "robot.yaml", status=1).stderr
