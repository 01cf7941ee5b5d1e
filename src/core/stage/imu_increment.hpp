// The IMU's readings, preintegrated over an interval. No estimate enters, so they can be replayed.
#pragma once

#include <cstdint>

#include "core/math/rotation.hpp"

namespace footing {

struct ImuIncrement {
  // Appends the interval that follows this one.
  void append(const ImuIncrement& next) {
    delta_v += dt > 0 ? Vec3(next.delta_v + delta_theta.cross(next.delta_v)) : next.delta_v;
    delta_theta += next.delta_theta + 0.5 * delta_theta.cross(next.delta_theta);
    dt += next.dt;
    delta_theta_variance += next.delta_theta_variance;
    delta_v_variance += next.delta_v_variance;
    count += next.count;
    gyro = next.gyro;
    accel = next.accel;
    is_blind = is_blind || next.is_blind;
    faults |= next.faults;
  }

  // The empty interval at the end of this one.
  ImuIncrement end() const {
    ImuIncrement empty;
    empty.gyro = gyro;
    empty.accel = accel;
    return empty;
  }

  double dt = 0;
  Vec3 delta_theta = Vec3::Zero();  // a rotation vector
  Vec3 delta_v = Vec3::Zero();  // the integral of specific force, in the IMU's axes at the start
  Vec3 delta_theta_variance = Vec3::Zero();  // on each axis
  Vec3 delta_v_variance = Vec3::Zero();
  Vec3 gyro = Vec3::Zero();  // the readings at the end
  Vec3 accel = Vec3::Zero();
  int count = 0;             // of samples
  bool is_blind = false;     // too much is missing to say how the robot moved
  std::uint32_t faults = 0;  // a sum of Condition values
};

// What the IMU read between a measurement's own time and the end of the stage that takes it.
// The vectors are in the IMU's axes at the end of the stage.
struct Lookback {
  double age = 0;  // negative if the measurement is ahead of the IMU
  Vec3 delta_theta = Vec3::Zero();
  Vec3 delta_v = Vec3::Zero();
  Vec3 moment = Vec3::Zero();  // the integral of (time since the measurement) * (specific force)
  Vec3 gyro = Vec3::Zero();    // at the measurement's time
};

}  // namespace footing
