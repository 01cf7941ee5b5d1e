// Carries the estimate past the last moment that the IMU has told of.
#pragma once

#include "core/kinematics/chain.hpp"
#include "core/stage/stage.hpp"

namespace footing {

// The base as it will be `lead` seconds after the IMU's time on the joints' clock: an IMU that lags
// the joints tells of the past. The result is a link like any other, seen from where the IMU is in
// `motion`, so the readout and the constraints treat it alike.
LinkMotion carried_ahead(const LinkMotion& base, const Motion& motion, const ImuIncrement& last,
                         double lead, double gravity) noexcept;

}  // namespace footing
