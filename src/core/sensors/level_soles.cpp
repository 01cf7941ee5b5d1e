#include "core/sensors/level_soles.hpp"

#include "core/math/scalar.hpp"

namespace footing {

LevelSoles::LevelSoles(const Parameters& parameters, const Kinematics& kinematics, bool has_soles) {
  if (!parameters.ground.level_soles) return;
  if (!has_soles || kinematics.foot_count() == 0 || !parameters.is_coupled()) {
    throw Error(
        "ground.level_soles needs flat feet and the coupled estimator; set robot.foot_shape to "
        "flat and estimator.coupling to coupled, or turn it off");
  }
  // With every joint at zero, the soles are taken to be parallel to the base.
  LinkMotion base;
  kinematics.to_base().evaluate(JointView::at_zero(), base);
  for (int i = 0; i < kinematics.foot_count(); ++i) {
    LinkMotion foot;
    kinematics.to_foot(i).evaluate(JointView::at_zero(), foot);
    normals_F_.emplace_back(foot.R_IL.transpose() * base.R_IL.col(2));
  }
}

void LevelSoles::write(Stage& stage, const Legs::Memory& legs) const noexcept {
  constexpr double kFlatness = 0.002;  // rad/√Hz: a sole that stands is off by 0.004 rad for 0.25 s
  constexpr double kStillSpin = 0.1;   // rad/s; a sole that turns faster is on its edge
  constexpr double kOnEdge = 0.03;     // rad; so is one that is tilted by much more
  if (!legs.is_fresh || legs.tracked.interval == 0) return;
  for (int i = 0; i < static_cast<int>(normals_F_.size()); ++i) {
    const SupportingFoot& foot = legs.support.feet[i];
    if (!foot.is_in_contact()) continue;
    const Vec3 normal = legs.tracked.R_WI * (legs.tracked.feet[i].R_IF * normals_F_[i]);
    if (normal.z() <= 0) continue;
    Rows rows;
    rows.count = 2;
    rows.add(block::kAttitude, 1.0);
    rows.value = normal.cross(Vec3::UnitZ());
    const double miss = (rows.value - stage.horizon.mean(block::kAttitude)).head<2>().squaredNorm();
    const double doubt = (1 + foot.spin_squared.head<2>().sum() / square(kStillSpin)) *
                         (1 + square(miss / (square(kOnEdge) + stage.tilt_variance())));
    rows.noise = doubt * square(kFlatness) / legs.tracked.span() * Mat3::Identity();
    stage.horizon.observe(rows);
  }
}

}  // namespace footing
