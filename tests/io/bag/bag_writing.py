"""Writes bags with the `rosbags` and `mcap` packages, for the tests and as seeds for fuzzing."""

from collections import namedtuple
from functools import cache

import mcap.writer
import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

# `fields` is a nested dict of the fields that are not zero.
Message = namedtuple("Message", "recorded topic type fields")
Stored = namedtuple("Stored", "recorded topic type data")

IMU_STATE = "float32[4] quaternion;float32[3] gyroscope;float32[3] accelerometer;float32[3] rpy;"
MOTOR = "uint8 mode;float32 q;float32 dq;float32 ddq;float32 tau_est;"
UNITREE = {
    "unitree_go/msg/IMUState": IMU_STATE + "int8 temperature",
    "unitree_go/msg/MotorState": MOTOR + "float32 q_raw;float32 dq_raw;float32 ddq_raw;"
    "int8 temperature;uint32 lost;uint32[2] reserve",
    "unitree_go/msg/BmsState": "uint8 version_high;uint8 version_low;uint8 status;uint8 soc;"
    "int32 current;uint16 cycle;int8[2] bq_ntc;int8[2] mcu_ntc;uint16[15] cell_vol",
    "unitree_go/msg/LowState": "uint8[2] head;uint8 level_flag;uint8 frame_reserve;uint32[2] sn;"
    "uint32[2] version;uint16 bandwidth;IMUState imu_state;MotorState[20] motor_state;"
    "BmsState bms_state;int16[4] foot_force;int16[4] foot_force_est;uint32 tick;"
    "uint8[40] wireless_remote;uint8 bit_flag;float32 adc_reel;int8 temperature_ntc1;"
    "int8 temperature_ntc2;float32 power_v;float32 power_a;uint16[4] fan_frequency;"
    "uint32 reserve;uint32 crc",
    "unitree_hg/msg/IMUState": IMU_STATE + "int16 temperature",
    "unitree_hg/msg/MotorState": MOTOR + "int16[2] temperature;float32 vol;uint32[2] sensor;"
    "uint32 motorstate;uint32[4] reserve",
    "unitree_hg/msg/LowState": "uint32[2] version;uint8 mode_pr;uint8 mode_machine;uint32 tick;"
    "IMUState imu_state;MotorState[35] motor_state;uint8[40] wireless_remote;uint32[4] reserve;"
    "uint32 crc",
}


@cache
def types(ros1=False, more=()):
    """`more` holds pairs of a type's name and its fields."""
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_JAZZY)
    for name, fields in (*UNITREE.items(), *more):
        store.register(get_types_from_msg(fields.replace(";", "\n"), name))
    return store


def build(store, name, given):
    values = {
        field: build_field(store, kind.name, detail, given.get(field))
        for field, (kind, detail) in store.fielddefs[name][1]
    }
    assert given.keys() <= values.keys()
    return store.types[name](**values)


def build_field(store, kind, detail, value):
    if kind == "NAME":
        return build(store, detail, value or {})
    if kind == "BASE":
        return value if value is not None else "" if detail[0] == "string" else 0
    (element_kind, element), length = detail
    items = list(value) if value is not None else []
    if element_kind.name == "NAME":
        return [build(store, element, item) for item in items + [{}] * (length - len(items))]
    if element[0] == "string":
        return items
    return np.array(items + [0] * (length - len(items)), dtype=element[0])


def serialize(messages, ros1=False, little_endian=True, more=()):
    store = types(ros1, more)

    def data(message):
        built = build(store, message.type, message.fields)
        if ros1:
            return store.serialize_ros1(built, message.type)
        return store.serialize_cdr(built, message.type, little_endian=little_endian)

    return [Stored(*message[:3], bytes(data(message))) for message in messages]


def header(t):
    return {"stamp": {"sec": t // 10**9, "nanosec": t % 10**9}, "frame_id": "frame"}


def named(letters, values):
    return dict(zip(letters, values, strict=True))


def imu(t, gyro, accel, wxyz=(0, 0, 0, 0)):
    fields = {
        "header": header(t),
        "orientation": named("wxyz", wxyz),
        "angular_velocity": named("xyz", gyro),
        "linear_acceleration": named("xyz", accel),
    }
    return Message(t, "/imu", "sensor_msgs/msg/Imu", fields)


def joint_state(t, names, position, velocity=(), topic="/joint_states"):
    fields = {"header": header(t), "name": names, "position": position, "velocity": velocity}
    return Message(t, topic, "sensor_msgs/msg/JointState", fields)


def array(t, values, element="UInt8", topic="/contacts"):
    fields = {"layout": {"dim": [{"label": "foot", "size": len(values)}]}, "data": values}
    return Message(t, topic, f"std_msgs/msg/{element}MultiArray", fields)


def wrench(t, topic, force):
    fields = {"header": header(t), "wrench": {"force": named("xyz", force)}}
    return Message(t, topic, "geometry_msgs/msg/WrenchStamped", fields)


def distance(t, metres):
    fields = {"header": header(t), "min_range": 0.01, "max_range": 5, "range": metres}
    return Message(t, "/range", "sensor_msgs/msg/Range", fields)


def pose(t, kind, position, wxyz):
    value = {"position": named("xyz", position), "orientation": named("wxyz", wxyz)}
    fields = {"header": header(t), "pose": value if kind == "PoseStamped" else {"pose": value}}
    if kind == "Odometry":
        return Message(t, "/vo", "nav_msgs/msg/Odometry", fields | {"child_frame_id": "camera"})
    return Message(t, "/vo", f"geometry_msgs/msg/{kind}", fields)


def low_state(t, family, tick, gyro, accel, motors, **more):
    fields = {
        "tick": tick % 2**32,
        "imu_state": {"quaternion": [1, 0, 0, 0], "gyroscope": gyro, "accelerometer": accel},
        "motor_state": [named(("q", "dq"), motor) for motor in motors],
    }
    return Message(t, "/lowstate", f"unitree_{family}/msg/LowState", fields | more)


def kinds(stored):
    return dict.fromkeys((message.topic, message.type) for message in stored)


def write_with_rosbags(writer, stored, ros1, more=()):
    with writer:
        connections = {
            topic: writer.add_connection(topic, kind, typestore=types(ros1, more))
            for topic, kind in kinds(stored)
        }
        for message in stored:
            writer.write(connections[message.topic], message.recorded, message.data)


def write_ros1(path, stored, compression=None, chunk_size=50_000, more=()):
    writer = rosbag1.Writer(path)
    writer.chunk_threshold = chunk_size
    if compression:
        writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
    write_with_rosbags(writer, stored, ros1=True, more=more)
    return path


def write_rosbag2(path, stored, storage="SQLITE3", compression=None, more=()):
    writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    write_with_rosbags(writer, stored, ros1=False, more=more)
    return path


def write_mcap(path, stored, compression="NONE", encoding="cdr", summary=True, **options):
    if not summary:
        options["index_types"] = mcap.writer.IndexType.NONE
        for part in ("repeat_channels", "repeat_schemas", "use_statistics", "use_summary_offsets"):
            options[part] = False
    with path.open("wb") as file:
        writer = mcap.writer.Writer(
            file,
            compression=mcap.writer.CompressionType[compression],
            **{"chunk_size": 50_000} | options,
        )
        writer.start()
        channels = {
            topic: writer.register_channel(topic, encoding, writer.register_schema(kind, "", b""))
            for topic, kind in kinds(stored)
        }
        for message in stored:
            writer.add_message(channels[message.topic], message.recorded, message.data, 0)
        writer.finish()
    return path
