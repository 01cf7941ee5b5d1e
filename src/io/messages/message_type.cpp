#include "io/messages/message_type.hpp"

#include <array>
#include <utility>

namespace footing {
namespace {

constexpr std::array<std::pair<MessageType, std::string_view>, 36> kNames{{
    {MessageType::Imu, "sensor_msgs/msg/Imu"},
    {MessageType::JointState, "sensor_msgs/msg/JointState"},
    {MessageType::WrenchStamped, "geometry_msgs/msg/WrenchStamped"},
    {MessageType::Range, "sensor_msgs/msg/Range"},
    {MessageType::PoseStamped, "geometry_msgs/msg/PoseStamped"},
    {MessageType::PoseWithCovarianceStamped, "geometry_msgs/msg/PoseWithCovarianceStamped"},
    {MessageType::Odometry, "nav_msgs/msg/Odometry"},
    {MessageType::TransformStamped, "geometry_msgs/msg/TransformStamped"},
    {MessageType::PointStamped, "geometry_msgs/msg/PointStamped"},
    {MessageType::NavSatFix, "sensor_msgs/msg/NavSatFix"},
    {MessageType::TwistStamped, "geometry_msgs/msg/TwistStamped"},
    {MessageType::TwistWithCovarianceStamped, "geometry_msgs/msg/TwistWithCovarianceStamped"},
    {MessageType::Image, "sensor_msgs/msg/Image"},
    {MessageType::CameraInfo, "sensor_msgs/msg/CameraInfo"},
    {MessageType::GoLowState, "unitree_go/msg/LowState"},
    {MessageType::HgLowState, "unitree_hg/msg/LowState"},
    {MessageType::LeggedLowState, "unitree_legged_msgs/msg/LowState"},
    {MessageType::LeggedLowState, "ros2_unitree_legged_msgs/msg/LowState"},
    {MessageType::LeggedHighState, "unitree_legged_msgs/msg/HighState"},
    {MessageType::LeggedHighState, "ros2_unitree_legged_msgs/msg/HighState"},
    {MessageType::ChampContacts, "champ_msgs/msg/Contacts"},
    {MessageType::ChampContactsStamped, "champ_msgs/msg/ContactsStamped"},
    {MessageType::SpotFeet, "spot_msgs/msg/FootStateArray"},
    {MessageType::String, "std_msgs/msg/String"},
    {MessageType::Transforms, "tf2_msgs/msg/TFMessage"},
    {MessageType::ByteArray, "std_msgs/msg/ByteMultiArray"},
    {MessageType::Int8Array, "std_msgs/msg/Int8MultiArray"},
    {MessageType::UInt8Array, "std_msgs/msg/UInt8MultiArray"},
    {MessageType::Int16Array, "std_msgs/msg/Int16MultiArray"},
    {MessageType::UInt16Array, "std_msgs/msg/UInt16MultiArray"},
    {MessageType::Int32Array, "std_msgs/msg/Int32MultiArray"},
    {MessageType::UInt32Array, "std_msgs/msg/UInt32MultiArray"},
    {MessageType::Int64Array, "std_msgs/msg/Int64MultiArray"},
    {MessageType::UInt64Array, "std_msgs/msg/UInt64MultiArray"},
    {MessageType::Float32Array, "std_msgs/msg/Float32MultiArray"},
    {MessageType::Float64Array, "std_msgs/msg/Float64MultiArray"},
}};

std::string_view package_of(std::string_view name) {
  return name.substr(0, name.find_first_of("/:"));
}

std::string_view message_of(std::string_view name) {
  name.remove_prefix(name.find_last_of("/:") + 1);
  if (!name.empty() && name.back() == '_') name.remove_suffix(1);
  return name;
}

}  // namespace

MessageType message_type(std::string_view name) {
  for (const auto& [type, known] : kNames) {
    if (package_of(known) == package_of(name) && message_of(known) == message_of(name)) return type;
  }
  return MessageType::Other;
}

std::string_view type_name(MessageType type) {
  for (const auto& [known, name] : kNames) {
    if (known == type) return name;
  }
  return {};
}

}  // namespace footing
