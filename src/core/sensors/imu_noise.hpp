// Some faults of an IMU (held samples, a wrong scale, a loose mount) leave its signal smooth. They
// show when the other sensors keep correcting the estimate the same way, by more than its
// covariance allows. The IMU's noise then rises until they no longer do, and falls back when it
// can.
#pragma once

#include "core/math/scalar.hpp"
#include "core/sensors/noise_scale.hpp"

namespace footing {

// For the accelerometer, which velocity's corrections judge, or the gyro, which tilt's do.
class ImuNoise {
 public:
  // In a consistent filter corrections are white, and each has the variance that it removes.
  void update(const Vec3& correction, double variance_removed, double dt) noexcept {
    constexpr double kSummed = 1.5;  // s: about one step
    constexpr double kMemory = 4;    // s: several steps
    if (variance_removed <= 0) return;
    const double keep = 1 - blend(dt, kSummed);
    sum_ = keep * sum_ + correction;
    expected_ = keep * keep * expected_ + variance_removed;
    scale_.adapt(sum_.squaredNorm() / expected_, dt / kMemory);
  }

  double scale() const noexcept { return scale_.value(); }

 private:
  Vec3 sum_ = Vec3::Zero();
  double expected_ = 0;
  NoiseScale scale_;
};

}  // namespace footing
