"""A robot's drivers and a user of its odometry, as one rclpy node on Fast DDS."""

import os
from array import array
from pathlib import Path

import rclpy
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import TwistStamped, Vector3, WrenchStamped
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import CameraInfo, Image, Imu, JointState, NavSatFix
from serve import serve, wait_until
from std_msgs.msg import Float64MultiArray, Header


def header(t):
    seconds, nanoseconds = divmod(t, 10**9)
    return Header(stamp=Time(sec=seconds, nanosec=nanoseconds))


def imu(t, values):
    wx, wy, wz, ax, ay, az = values
    return Imu(
        header=header(t),
        angular_velocity=Vector3(x=wx, y=wy, z=wz),
        linear_acceleration=Vector3(x=ax, y=ay, z=az),
    )


def joints(t, names, position, velocity, effort=()):
    return JointState(
        header=header(t), name=names, position=position, velocity=velocity, effort=effort
    )


def satellite_fix(t, point):
    message = NavSatFix(header=header(t), latitude=point[0], longitude=point[1], altitude=point[2])
    message.status.status = 0
    return message


def twist(t, velocity):
    message = TwistStamped(header=header(t))
    message.twist.linear = Vector3(x=velocity[0], y=velocity[1], z=velocity[2])
    return message


def image(t, width, encoding, pixels, height):
    step = len(pixels) // height
    message = Image(header=header(t), width=width, height=height, encoding=encoding, step=step)
    message.data = array("B", pixels)
    return message


KINDS = {
    "imu": (Imu, imu),
    "joints": (JointState, joints),
    "array": (Float64MultiArray, lambda values: Float64MultiArray(data=values)),
    "fix": (NavSatFix, satellite_fix),
    "twist": (TwistStamped, twist),
    "image": (Image, image),
    "camera_info": (CameraInfo, lambda fields: CameraInfo(**fields)),
}


def xyz(vector):
    return [vector.x, vector.y, vector.z]


def plain(message):
    pose, twist = message.pose, message.twist
    return {
        "t": message.header.stamp.sec * 10**9 + message.header.stamp.nanosec,
        "frames": (message.header.frame_id, message.child_frame_id),
        "position": xyz(pose.pose.position),
        "orientation": [pose.pose.orientation.w, *xyz(pose.pose.orientation)],
        "velocity": xyz(twist.twist.linear),
        "rate": xyz(twist.twist.angular),
        "pose_covariance": pose.covariance.tolist(),
        "twist_covariance": twist.covariance.tolist(),
    }


class RosPeer:
    def __init__(self):
        os.environ["RMW_IMPLEMENTATION"] = "rmw_fastrtps_cpp"
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT"  # as the profile says
        profile = Path(__file__).with_name("fastdds_loopback.xml")
        os.environ["FASTDDS_DEFAULT_PROFILES_FILE"] = str(profile)
        rclpy.init()
        self.node = rclpy.create_node("robot")
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.publishers = {}
        self.estimates = []
        self.diagnoses = {}
        self.node.create_subscription(
            Odometry, "/odom", lambda message: self.estimates.append(plain(message)), 2000
        )
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self.note, 100)

    def note(self, message):
        self.diagnoses = {
            status.name.removeprefix("footing: "): (
                status.level[0],
                status.message,
                {pair.key: pair.value for pair in status.values},
            )
            for status in message.status
        }

    def wait(self, done, what):
        try:
            wait_until(done, lambda: self.executor.spin_once(timeout_sec=0.02), what)
        except TimeoutError as error:
            raise TimeoutError(f"{error}; the diagnostics are {self.diagnoses}") from None

    def advertise(self, topic, kind, reliable=True):
        policy = ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT
        message_type, make = KINDS[kind]
        qos = QoSProfile(depth=10, reliability=policy)
        self.publishers[topic] = (self.node.create_publisher(message_type, topic, qos), make)

    def connect(self):
        """Waits until the node and this peer know all of each other's topics."""
        for topic, (publisher, _) in self.publishers.items():
            self.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
        # The node learns of our subscriptions in order, so the later vouches for the earlier.
        self.wait(lambda: self.diagnoses, "diagnostics")

    def send(self, messages):
        for topic, *fields in messages:
            publisher, make = self.publishers[topic]
            publisher.publish(make(*fields))

    def send_until_heard(self, messages):
        """The node reads best-effort, so it misses what is sent before it knows the publisher."""

        def heard():
            unheard = [one for one in messages if self.diagnoses[one[0]][2]["messages"] == "0"]
            self.send(unheard)
            return not unheard

        self.wait(heard, "the node to hear each topic")

    def wait_for_estimate(self, t):
        self.wait(lambda: self.estimates and self.estimates[-1]["t"] == t, f"the estimate at {t}")

    def play(self, steps):
        """Sends each (stamp, messages), as fast as the estimates come back."""
        for i, (t, messages) in enumerate(steps, 1):
            self.send(messages)
            if i % 10 == 0 or i == len(steps):
                self.wait_for_estimate(t)

    def diagnosis(self, name, text):
        """Waits until that part's message holds this text, and gives level, message and values."""
        self.wait(lambda: text in self.diagnoses.get(name, "  ")[1], f"{name}: {text}")
        return self.diagnoses[name]

    def wait_for_count(self, name, key, count):
        def reached():
            return name in self.diagnoses and int(self.diagnoses[name][2][key]) >= count

        self.wait(reached, f"{count} {key}")

    def watch_wrenches(self, topics):
        self.wrenches = {}
        for topic in topics:
            self.node.create_subscription(
                WrenchStamped, topic, lambda one, key=topic: self.wrenches.update({key: one}), 2000
            )

    def wrench_at(self, topic, t):
        """Its frame, force and torque."""
        stamp = header(t).stamp
        self.wait(
            lambda: topic in self.wrenches and self.wrenches[topic].header.stamp == stamp, topic
        )
        one = self.wrenches[topic]
        return one.header.frame_id, xyz(one.wrench.force), xyz(one.wrench.torque)

    def watch_map(self):
        self.in_map = []
        self.node.create_subscription(Odometry, "/odom_map", self.in_map.append, 2000)

    def map_pose_at(self, t):
        self.wait(lambda: self.in_map and plain(self.in_map[-1])["t"] == t, f"the map pose at {t}")
        return plain(self.in_map[-1])

    def odometry(self):
        return self.estimates

    def type_hash(self, topic):
        self.wait(lambda: self.node.get_publishers_info_by_topic(topic), topic)
        return str(self.node.get_publishers_info_by_topic(topic)[0].topic_type_hash)


serve(RosPeer())
rclpy.shutdown()
