// The noise of a stream of poses or fixes, as the scatter of its residuals shows it.
#pragma once

#include "core/math/rotation.hpp"
#include "core/sensors/noise_scale.hpp"

namespace footing {

struct ResidualNoise {
  // Only the residual's change counts, since one that persists is a jump, or the estimate's fault.
  // `samples` is how many this one stands for. `usual` is the change's NIS at the right scale,
  // which is 6 for white noise. `least` is the lowest scale.
  void adapt(const Vec3& residual, const Mat3& S_inverse, double samples = 1, double usual = 6,
             double least = 1) noexcept {
    constexpr double kMemory = 20;  // samples
    const Vec3 change = residual - last_residual;
    scale.adapt(change.dot(S_inverse * change) / usual, samples / kMemory, least);
    last_residual = residual;
  }

  NoiseScale scale;  // on the stated variances
  Vec3 last_residual = Vec3::Zero();
};

}  // namespace footing
