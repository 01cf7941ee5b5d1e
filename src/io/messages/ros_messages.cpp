#include "io/messages/ros_messages.hpp"

namespace footing {
namespace {

Eigen::Vector3d read_vector(Wire& wire) {
  Eigen::Vector3d vector;
  for (int i = 0; i < 3; ++i) vector[i] = wire.read<double>();
  return vector;
}

QuaternionValues read_quaternion(Wire& wire) {
  const Eigen::Vector3d xyz = read_vector(wire);
  return {wire.read<double>(), xyz.x(), xyz.y(), xyz.z()};
}

// A covariance that begins with -1 says that the vector before it is absent. Some drivers mean
// "unknown" by it, and fill the vector in all the same.
bool read_measured(Wire& wire, Eigen::Vector3d& vector) {
  vector = read_vector(wire);
  const bool marked = wire.read<double>() == -1;
  wire.skip<double>(8);
  return !marked || vector.norm() > 0;
}

// ROS 1 allowed a slash in front.
std::string frame_name(std::string_view name) {
  return std::string(name.substr(name.substr(0, 1) == "/" ? 1 : 0));
}

template <class Number>
void read_sequence(Wire& wire, std::vector<double>& values) {
  values.resize(wire.length(sizeof(Number)));
  for (double& value : values) value = static_cast<double>(wire.read<Number>());
}

void read_elements(Wire& wire, MessageType type, std::vector<double>& values) {
  // clang-format off
  switch (type) {
    case MessageType::Int8Array:    read_sequence<std::int8_t>(wire, values); break;
    case MessageType::Int16Array:   read_sequence<std::int16_t>(wire, values); break;
    case MessageType::UInt16Array:  read_sequence<std::uint16_t>(wire, values); break;
    case MessageType::Int32Array:   read_sequence<std::int32_t>(wire, values); break;
    case MessageType::UInt32Array:  read_sequence<std::uint32_t>(wire, values); break;
    case MessageType::Int64Array:   read_sequence<std::int64_t>(wire, values); break;
    case MessageType::UInt64Array:  read_sequence<std::uint64_t>(wire, values); break;
    case MessageType::Float32Array: read_sequence<float>(wire, values); break;
    case MessageType::Float64Array: read_sequence<double>(wire, values); break;
    default:                        read_sequence<std::uint8_t>(wire, values); break;
  }
  // clang-format on
}

}  // namespace

bool decode(Wire wire, ImuMessage& message) {
  message.sample.t = wire.header();
  message.orientation = read_quaternion(wire);
  if (wire.read<double>() == -1) message.orientation = {};  // how a driver says that it has none
  wire.skip<double>(8);
  message.has_gyro = read_measured(wire, message.sample.gyro);
  message.has_accel = read_measured(wire, message.sample.accel);
  return wire.ok();
}

bool decode(Wire wire, JointStateMessage& message) {
  message.t = wire.header();
  message.names.resize(wire.length(sizeof(std::uint32_t)));
  for (std::string_view& name : message.names) name = wire.text();
  read_sequence<double>(wire, message.position);
  read_sequence<double>(wire, message.velocity);
  read_sequence<double>(wire, message.effort);
  return wire.ok();
}

bool decode(Wire wire, WrenchMessage& message) {
  message.t = wire.header();
  message.force = read_vector(wire);
  wire.skip<double>(3);  // torque
  return wire.ok();
}

bool decode(Wire wire, RangeMessage& message) {
  message.t = wire.header();
  wire.skip<std::uint8_t>();  // radiation_type
  wire.skip<float>();         // field_of_view
  message.min_range = wire.read<float>();
  message.max_range = wire.read<float>();
  message.range = wire.read<float>();
  return wire.ok();  // newer releases of ROS 2 append a variance
}

bool decode(Wire wire, std::vector<TransformMessage>& transforms) {
  transforms.resize(wire.length(7 * sizeof(double)));
  for (TransformMessage& transform : transforms) {
    transform.pose.t = wire.stamp();
    transform.parent = frame_name(wire.text());
    transform.child = frame_name(wire.text());
    transform.pose.position = read_vector(wire);
    transform.pose.orientation = read_quaternion(wire);
  }
  return wire.ok();
}

bool decode(Wire wire, ImageMessage& message) {
  message.t = wire.header();
  message.height = wire.read<std::uint32_t>();
  message.width = wire.read<std::uint32_t>();
  message.encoding = wire.text();
  message.big_endian = wire.read<std::uint8_t>() != 0;
  message.step = wire.read<std::uint32_t>();
  message.data = wire.byte_sequence();
  return wire.ok() && message.step >= message.width &&
         message.data.size() >= std::uint64_t{message.height} * message.step;
}

bool decode(Wire wire, CameraInfoMessage& message) {
  message.t = wire.header();
  message.height = wire.read<std::uint32_t>();
  message.width = wire.read<std::uint32_t>();
  message.distortion_model = wire.text();
  read_sequence<double>(wire, message.D);
  for (double& value : message.K) value = wire.read<double>();
  for (double& value : message.R) value = wire.read<double>();
  for (double& value : message.P) value = wire.read<double>();
  return wire.ok();
}

bool decode(Wire wire, MessageType type, PoseMessage& message) {
  message.t = wire.header();
  if (type == MessageType::Odometry) wire.text();  // child_frame_id
  message.position = read_vector(wire);
  message.orientation = read_quaternion(wire);
  return wire.ok();
}

bool decode(Wire wire, MessageType type, std::vector<double>& values) {
  for (std::size_t dimensions = wire.length(12); dimensions > 0; --dimensions) {
    wire.text();                  // label
    wire.skip<std::uint32_t>(2);  // size, stride
  }
  const std::size_t offset = wire.read<std::uint32_t>();
  read_elements(wire, type, values);
  if (!wire.ok() || offset > values.size()) return false;
  values.erase(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(offset));
  return true;
}

}  // namespace footing
