// The message types that footing reads.
#pragma once

#include <cstdint>
#include <string_view>

namespace footing {

enum class MessageType : std::uint8_t {
  Other,
  Imu,
  JointState,
  WrenchStamped,
  Range,
  PoseStamped,
  PoseWithCovarianceStamped,
  Odometry,
  TransformStamped,
  PointStamped,
  NavSatFix,
  TwistStamped,
  TwistWithCovarianceStamped,
  Image,
  CameraInfo,
  String,
  Transforms,
  // Unitree's states, then the other vendors' types.
  GoLowState,
  HgLowState,
  LeggedLowState,
  LeggedHighState,
  ChampContacts,
  ChampContactsStamped,
  SpotFeet,
  // The std_msgs MultiArray types, which must stay last.
  ByteArray,
  Int8Array,
  UInt8Array,
  Int16Array,
  UInt16Array,
  Int32Array,
  UInt32Array,
  Int64Array,
  UInt64Array,
  Float32Array,
  Float64Array,
};

// From any spelling: "sensor_msgs/Imu", "sensor_msgs/msg/Imu" or "sensor_msgs::msg::dds_::Imu_".
MessageType message_type(std::string_view name);

// As ROS 2 spells it: "sensor_msgs/msg/Imu". Empty for Other.
std::string_view type_name(MessageType type);

inline bool is_array(MessageType type) { return type >= MessageType::ByteArray; }

inline bool is_vendors(MessageType type) {
  return type >= MessageType::GoLowState && !is_array(type);
}

// A LowState or HighState: the IMU, the motors and the feet in one message.
inline bool is_robot_state(MessageType type) {
  return is_vendors(type) && type <= MessageType::LeggedHighState;
}

inline bool is_pose(MessageType type) {
  return type == MessageType::PoseStamped || type == MessageType::PoseWithCovarianceStamped ||
         type == MessageType::Odometry;
}

}  // namespace footing
