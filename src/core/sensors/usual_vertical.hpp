// The direction in the IMU's axes that is usually up. The gyro's bias about it turns only the
// heading.
#pragma once

#include "core/math/rotation.hpp"
#include "core/math/scalar.hpp"

namespace footing {

class UsualVertical {
 public:
  // The axis keeps still until the posture has really changed, since each move of it lets the
  // sensors see a little of the bias that it is there to hide.
  void update(const Vec3& up_I, double dt, bool is_starting) noexcept {
    constexpr double kPostureMemory = 10;  // s
    constexpr double kOtherPosture = 0.2;  // rad
    mean_ += blend(dt, kPostureMemory) * (up_I - mean_);
    if (is_starting ||
        mean_.cross(axis_).squaredNorm() > square(kOtherPosture) * mean_.squaredNorm())
      axis_ = mean_.normalized();
  }

  const Vec3& axis() const noexcept { return axis_; }

 private:
  Vec3 mean_ = Vec3::Zero();  // not of unit length
  Vec3 axis_ = Vec3::UnitZ();
};

}  // namespace footing
