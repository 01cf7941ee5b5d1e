"""A Unitree robot on Cyclone DDS, with XTypes information as its SDK sends. It reads /tf too."""

import os
import time

from cyclonedds.builtin import BuiltinDataReader, BuiltinTopicDcpsPublication
from cyclonedds.core import DDSStatus, Policy, Qos
from cyclonedds.domain import Domain, DomainParticipant
from cyclonedds.idl import make_idl_struct
from cyclonedds.idl.types import (
    array,
    float32,
    float64,
    int16,
    int32,
    sequence,
    uint8,
    uint16,
    uint32,
)
from cyclonedds.pub import DataWriter
from cyclonedds.sub import DataReader
from cyclonedds.topic import Topic
from serve import serve, wait_until

LOOPBACK = """<CycloneDDS><Domain id="any">
  <General>
    <Interfaces><NetworkInterface address="127.0.0.1" multicast="false"/></Interfaces>
    <AllowMulticast>false</AllowMulticast>
  </General>
  <Discovery>
    <Peers><Peer address="127.0.0.1"/></Peers><ParticipantIndex>auto</ParticipantIndex>
  </Discovery>
</Domain></CycloneDDS>"""

NUMBERS = {"u8": uint8, "u16": uint16, "u32": uint32, "i16": int16, "i32": int32}
NUMBERS |= {"f32": float32, "f64": float64, "string": str}


def struct(name, layout, **parts):
    """A type from "u8 a b[2]; Part c", with a method blank() that makes one full of zeros."""
    types, zeros = {}, {}
    for declaration in layout.split(";"):
        kind, *members = declaration.split()
        element = parts.get(kind) or NUMBERS[kind]
        zero = getattr(element, "blank", int)
        for member in members:
            member, _, size = member.rstrip("]").partition("[")
            types[member] = array[element, int(size)] if size else element
            zeros[member] = (zero, int(size or 0))
    package, message = name.split("/")
    made = make_idl_struct(message, f"{package}.msg.dds_.{message}_", types)
    made.blank = lambda: made(*([z() for _ in range(n)] if n else z() for z, n in zeros.values()))
    return made


IMU = "f32 quaternion[4] gyroscope[3] accelerometer[3] rpy[3]; {} temperature"
GO = struct(
    "unitree_go/LowState",
    """u8 head[2] level_flag frame_reserve; u32 sn[2] version[2]; u16 bandwidth; Imu imu_state;
    Motor motor_state[20]; Bms bms_state; i16 foot_force[4] foot_force_est[4]; u32 tick;
    u8 wireless_remote[40] bit_flag; f32 adc_reel; u8 temperature_ntc1 temperature_ntc2;
    f32 power_v power_a; u16 fan_frequency[4]; u32 reserve crc""",
    Imu=struct("unitree_go/IMUState", IMU.format("u8")),
    Motor=struct(
        "unitree_go/MotorState",
        "u8 mode; f32 q dq ddq tau_est q_raw dq_raw ddq_raw; u8 temperature; u32 lost reserve[2]",
    ),
    Bms=struct(
        "unitree_go/BmsState",
        """u8 version_high version_low status soc; i32 current; u16 cycle; u8 bq_ntc[2] mcu_ntc[2];
        u16 cell_vol[15]""",
    ),
)
HG = struct(
    "unitree_hg/LowState",
    """u32 version[2]; u8 mode_pr mode_machine; u32 tick; Imu imu_state; Motor motor_state[35];
    u8 wireless_remote[40]; u32 reserve[4] crc""",
    Imu=struct("unitree_hg/IMUState", IMU.format("i16")),
    Motor=struct(
        "unitree_hg/MotorState",
        """u8 mode; f32 q dq ddq tau_est; i16 temperature[2]; f32 vol;
        u32 sensor[2] motorstate reserve[4]""",
    ),
)

# Nested structs lie on the wire as their members do.
FRAMED_POSE = "i32 sec; u32 nanosec; string parent child; f64 position[3] orientation[4]"
ODOMETRY = struct("nav_msgs/Odometry", FRAMED_POSE + "; f64 of_pose[36] twist[6] of_twist[36]")
TRANSFORM = struct("geometry_msgs/TransformStamped", FRAMED_POSE)
TF = make_idl_struct("TFMessage", "tf2_msgs.msg.dds_.TFMessage_", {"all": sequence[TRANSFORM]})


def plain(message):
    x, y, z, w = message.orientation
    return {
        "t": message.sec * 10**9 + message.nanosec,
        "frames": (message.parent, message.child),
        "position": list(message.position),
        "orientation": [w, x, y, z],
    }


class UnitreePeer:
    def __init__(self):
        domain = int(os.environ["ROS_DOMAIN_ID"])
        self.domain = Domain(domain, LOOPBACK)
        self.participant = DomainParticipant(domain)
        keep = Qos(Policy.Reliability.Reliable(0), Policy.History.KeepAll)
        self.tf = DataReader(self.participant, Topic(self.participant, "rt/tf", TF), keep)
        self.odom = DataReader(self.participant, Topic(self.participant, "rt/odom", ODOMETRY), keep)
        self.publications = BuiltinDataReader(self.participant, BuiltinTopicDcpsPublication)
        self.estimates = []
        self.poses = []

    def take(self):
        time.sleep(0.001)
        for message in self.odom.take(100):
            if message.sample_info.valid_data:
                self.estimates.append(plain(message) | {"velocity": list(message.twist[:3])})
        for message in self.tf.take(100):
            if message.sample_info.valid_data:
                self.poses += map(plain, message.all)

    def wait_for_status(self, entity, status):
        wait_until(lambda: entity.get_status_changes() & status, self.take, "the node")

    def connect(self, kind):
        for reader in (self.odom, self.tf):
            self.wait_for_status(reader, DDSStatus.SubscriptionMatched)
        low_state = {"go": GO, "hg": HG}[kind]
        self.message = low_state.blank()
        topic = Topic(self.participant, "rt/lowstate", low_state)
        self.writer = DataWriter(self.participant, topic)
        self.wait_for_status(self.writer, DDSStatus.PublicationMatched)

    def play(self, steps):
        """Sends each (tick, IMU, positions, velocities, forces) as fast as estimates come back."""
        message = self.message
        for sent, (tick, imu, q, dq, forces) in enumerate(steps, 1):
            message.tick = tick
            message.imu_state.gyroscope, message.imu_state.accelerometer = imu[:3], imu[3:]
            for motor, position, velocity in zip(message.motor_state, q, dq, strict=False):
                motor.q, motor.dq = position, velocity
            message.foot_force = forces
            self.writer.write(message)
            if sent % 20 == 0 or sent == len(steps):
                wait_until(
                    lambda n=sent: len(self.poses) == len(self.estimates) == n,
                    self.take,
                    f"estimate {sent}",
                )
        return self.estimates, self.poses

    def watch_tf(self):
        self.wait_for_status(self.tf, DDSStatus.SubscriptionMatched)

    def transform_at(self, t, frames):
        def found():
            return [one for one in self.poses if (one["t"], one["frames"]) == (t, frames)]

        wait_until(found, self.take, f"{frames} at {t}")
        return found()[0]

    def static_transforms(self):
        """As a subscriber that comes late gets them."""
        latched = Qos(Policy.Reliability.Reliable(0), Policy.Durability.TransientLocal)
        reader = DataReader(self.participant, Topic(self.participant, "rt/tf_static", TF), latched)
        wait_until(reader.read, self.take, "/tf_static")
        return [plain(one) for one in reader.take()[0].all]

    def others_topics(self):
        """The user data of each writer that is not ours, by topic."""
        return {
            writer.topic_name: writer.qos[Policy.Userdata] and writer.qos[Policy.Userdata].data
            for writer in self.publications.read(100)
            if writer.participant_key != self.participant.guid
        }


serve(UnitreePeer())
