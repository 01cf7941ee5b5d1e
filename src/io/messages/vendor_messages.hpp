// The state messages of Unitree's robots, and the contact messages of champ and Spot.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "io/messages/layout.hpp"
#include "io/messages/ros_messages.hpp"

namespace footing {

// What a message lacks is zero or empty.
struct VendorMessage {
  Time t = 0;
  std::uint32_t tick = 0;  // counts from boot, and wraps
  bool has_imu = false;
  ImuMessage imu;  // without a stamp
  // By mode_pr, the two motors of an ankle or a waist give their own angles, not pitch and roll.
  bool parallel_mode = false;
  // For each motor.
  std::vector<double> position;
  std::vector<double> velocity;
  std::vector<double> effort;
  // For each foot.
  std::vector<double> force;  // raw counts
  std::vector<double> contact;
  std::vector<Eigen::Vector3d> foot_in_body;
};

class VendorDecoder {
 public:
  // For any type that is_vendors(). Without the definition that a bag keeps, the vendor's latest
  // is taken. Throws Error.
  VendorDecoder(MessageType type, std::string_view definition);

  // False if the bytes do not fit the definition.
  bool decode(Wire wire, VendorMessage& message);

 private:
  MessageType type_;
  bool must_fill_;  // whether bytes that are left over show another release
  Layout layout_;
  Layout::Numbers numbers_;
};

}  // namespace footing
