// Unitree's LowState: unitree_go for Go2 and B2, unitree_hg for G1.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "io/messages/ros_messages.hpp"

namespace footing {

inline constexpr int kGoMotors = 20;
inline constexpr int kHgMotors = 35;
inline constexpr int kGoFeet = 4;

struct LowStateMessage {
  struct Motor {
    double q = 0;
    double dq = 0;
    double tau = 0;
  };

  std::uint32_t tick = 0;  // milliseconds since boot; it wraps
  ImuMessage imu;          // without a stamp
  std::array<Motor, kHgMotors> motors{};
  std::array<double, kGoFeet> foot_force{};  // raw counts; unitree_go only
};

// For any type that is_low_state().
bool decode(Wire wire, MessageType type, LowStateMessage& message);

// The joints of Unitree's URDF for Go2 or G1, in the order of the motors.
std::vector<std::string> default_motor_order(MessageType type);

}  // namespace footing
