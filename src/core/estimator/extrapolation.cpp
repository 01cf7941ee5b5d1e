#include "core/estimator/extrapolation.hpp"

#include <algorithm>

#include "core/math/hot.hpp"

namespace footing {

FOOTING_HOT LinkMotion carried_ahead(const LinkMotion& base, const Motion& motion,
                                     const ImuIncrement& last, double lead,
                                     double gravity) noexcept {
  // A legged robot's acceleration does not last much longer than this.
  constexpr double kLasting = 0.02;  // s
  const double dt = lead + std::max(motion.delay[kJoints], 0.0);
  if (dt <= 0) return base;
  const Vec3 w = last.gyro - motion.gyro_bias;
  const Mat3 R = exp_rotation(std::min(dt, 5 * kLasting) * w);
  const Vec3 up = motion.R_WI.row(2);
  const Vec3 delta_v = std::min(dt, kLasting) * (last.accel - motion.accel_bias - gravity * up);
  const Vec3 delta_p = dt * (motion.R_WI.transpose() * motion.v_WI + 0.5 * delta_v);

  LinkMotion ahead = base;
  ahead.R_IL = R * base.R_IL;
  ahead.p_IL = delta_p + R * base.p_IL;
  ahead.v_IL = delta_v + R * base.v_IL - w.cross(delta_p);
  ahead.w_IL = R * base.w_IL;
  return ahead;
}

}  // namespace footing
