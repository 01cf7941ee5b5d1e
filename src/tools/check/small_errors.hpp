// No robot is calibrated exactly. A supposed mistake must explain more than small errors in the
// joints' zeros, the IMU's mount and the legs' delay can, so these are fitted first.
#pragma once

#include "tools/check/leg_fit.hpp"

namespace footing {

// The most that the estimator makes up for by itself, s.
inline constexpr double kSmallDelay = 0.03;

// The set-up that fits best, of those that differ from this one by small errors only.
LegSetup with_small_errors_fitted(const LegFit& fit, const LegSetup& setup);

}  // namespace footing
