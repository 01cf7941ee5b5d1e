// The fields that footing needs of the standard ROS messages. Each decode() returns false if the
// bytes are too few for the type. Views point into those bytes; vectors keep their memory.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/messages/message_type.hpp"
#include "io/messages/wire.hpp"

namespace footing {

// w, x, y, z, as sent: not always of unit length.
using QuaternionValues = std::array<double, 4>;

struct ImuMessage {
  ImuSample sample;
  QuaternionValues orientation{};  // zeros if the IMU gives none
  bool has_gyro = true;
  bool has_accel = true;
};

struct JointStateMessage {
  Time t = 0;
  std::vector<std::string_view> names;
  std::vector<double> position;
  std::vector<double> velocity;
  std::vector<double> effort;
};

struct WrenchMessage {
  Time t = 0;
  Eigen::Vector3d force = Eigen::Vector3d::Zero();
};

struct RangeMessage {
  Time t = 0;
  double min_range = 0;
  double max_range = 0;
  double range = 0;
};

struct PoseMessage {
  Time t = 0;
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  QuaternionValues orientation{};
};

// One entry of a TFMessage: the child's pose in the parent.
struct TransformMessage {
  std::string parent;
  std::string child;
  PoseMessage pose;
};

struct ImageMessage {
  Time t = 0;
  std::uint32_t height = 0;
  std::uint32_t width = 0;
  std::string_view encoding;  // such as "mono8" or "bgr8"
  bool big_endian = false;
  std::uint32_t step = 0;  // bytes a row; at least `width`
  std::string_view data;   // at least height * step bytes
};

// Matrices are row-major.
struct CameraInfoMessage {
  Time t = 0;
  std::uint32_t height = 0;
  std::uint32_t width = 0;
  std::string distortion_model;
  std::vector<double> D;
  std::array<double, 9> K{};
  std::array<double, 9> R{};
  std::array<double, 12> P{};
};

bool decode(Wire wire, ImuMessage& message);
bool decode(Wire wire, JointStateMessage& message);
bool decode(Wire wire, WrenchMessage& message);
bool decode(Wire wire, RangeMessage& message);
bool decode(Wire wire, std::vector<TransformMessage>& transforms);
bool decode(Wire wire, ImageMessage& message);
bool decode(Wire wire, CameraInfoMessage& message);
// For any type that is_pose().
bool decode(Wire wire, MessageType type, PoseMessage& message);
// For any type that is_array(): the values from the layout's data_offset on.
bool decode(Wire wire, MessageType type, std::vector<double>& values);

}  // namespace footing
