// The messages that a named source may send, and the samples that they give.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "io/messages/ros_messages.hpp"
#include "io/stream/local_map.hpp"
#include "io/stream/named_source.hpp"

namespace footing {

bool can_feed(MessageType type, const NamedSource& source);
bool suits_a_source(MessageType type);
// The types that can, for a message to the user.
const char* types_for(const NamedSource& source);

// The parts that a type lacks stay as they are here.
struct SourceMessage {
  Time t = 0;
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  QuaternionValues orientation{};
  // In the axes of the header's frame.
  Eigen::Matrix3d position_covariance = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d orientation_covariance = Eigen::Matrix3d::Zero();
  // In the sensor's axes.
  Eigen::Vector3d velocity = Eigen::Vector3d::Zero();
  Eigen::Matrix3d velocity_covariance = Eigen::Matrix3d::Zero();

  std::optional<Geodetic> geodetic;  // a NavSatFix has this for a position
  int status = 0;                    // and below zero it has no fix
};

// For any type that can_feed() a source.
bool decode(Wire wire, MessageType type, SourceMessage& message);

// Zero if the driver stated none. Planar localizers leave some axes at zero, which does not mean
// that they are exact, so those get `noise`.
Eigen::Matrix3d stated_covariance(const Eigen::Matrix3d& sent, double noise);

}  // namespace footing
