#include "core/sensors/constraints.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/scalar.hpp"
#include "core/sensors/linear_output.hpp"

namespace footing {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

bool is_equality(const Constraint& constraint) { return constraint.lower == constraint.upper; }

// Health hears of constraints through the solver, so this gives it a bound that cannot be met.
void report_contradiction(Horizon& horizon) {
  Bound impossible;
  impossible.lower = 1;
  horizon.bound(impossible);
}

}  // namespace

Constraints::Constraints(const Parameters& parameters, int foot_count)
    : has_ground_(parameters.constraints.ground),
      foot_count_(foot_count),
      stance_height_(parameters.ground.height + parameters.legs.foot_radius),
      tolerance_(parameters.constraints.ground_tolerance),
      max_iterations_(parameters.constraints.max_iterations) {
  if (has_ground_ && foot_count == 0) {
    throw Error("constraints.ground: needs feet; set robot.feet, or turn it off");
  }
  const ConstraintParameters& given = parameters.constraints;
  for (const auto& [quantity, most] : {std::pair{Quantity::GyroBias, given.max_gyro_bias},
                                       std::pair{Quantity::AccelBias, given.max_accel_bias}}) {
    for (int axis = 0; most && axis < 3; ++axis) limits_.push_back({quantity, axis, -*most, *most});
  }
  add_limit({Quantity::Height, 2, given.min_height.value_or(-kInfinity),
             given.max_height.value_or(kInfinity)},
            "height");
  const Vec3 least = given.min_velocity.value_or(Vec3::Constant(-kInfinity));
  const Vec3 most = given.max_velocity.value_or(Vec3::Constant(kInfinity));
  for (int axis = 0; axis < 3; ++axis)
    add_limit({Quantity::Velocity, axis, least[axis], most[axis]}, "velocity");
}

void Constraints::add_limit(const Limit& limit, const std::string& name) {
  if (limit.lower > limit.upper) {
    throw Error("constraints.min_" + name + ": is above constraints.max_" + name + "; swap them");
  }
  if (limit.lower > -kInfinity || limit.upper < kInfinity) limits_.push_back(limit);
}

int Constraints::row_count() const {
  return 3 * Readings::kMaxConstraints + (has_ground_ ? foot_count_ : 0);
}

int Constraints::bound_count() const {
  return Readings::kMaxConstraints + static_cast<int>(limits_.size()) +
         (has_ground_ ? foot_count_ : 0);
}

void Constraints::rest_on_ground(Stage& stage, const LinkMotion& base,
                                 const Legs::Memory& legs) const noexcept {
  // A foot's height is off by the same amount all through a footstep, so all the readings of one
  // should together count about once.
  constexpr double kFootstep = 0.25;  // s
  const double interval = legs.tracked.interval;
  if (interval == 0) return;
  const double variance = square(0.5 * tolerance_) * kFootstep / interval;

  // Three feet share one measurement, since every sweep pays for three rows whatever they hold.
  Rows rows;
  rows.count = 0;
  const bool is_first = !stage.body.knows_height;
  for (int foot = 0; foot < foot_count_; ++foot) {
    const SupportingFoot& support = legs.support.feet[foot];
    if (!support.is_in_contact() || support.is_slipping) continue;
    LinearOutput height(stage, base, legs);
    height.p_WF(foot, Vec3::UnitZ());
    // Beyond the tolerance a foot pulls no harder (Huber's loss): it may stand on something.
    const double miss =
        is_first ? 0 : height.value() + stage.horizon.mean(block::kPosition).z() - stance_height_;
    if (!stage.body.knows_height) stage.forget_height();
    height.append_to(rows, stance_height_, variance * std::max(1.0, std::abs(miss) / tolerance_));
    if (rows.count < 3) continue;
    stage.horizon.observe(rows);
    rows.count = rows.term_count = 0;
  }
  stage.horizon.observe(rows);
}

void Constraints::write_equalities(Stage& stage, const LinkMotion& base,
                                   const Legs::Memory& legs) noexcept {
  for (const Constraint& constraint : stage.readings.constraints) {
    if (!is_equality(constraint)) continue;
    LinearOutput sum(stage, base, legs);
    if (!sum.all_of(constraint).write_equality(constraint.lower, square(constraint.sigma))) {
      report_contradiction(stage.horizon);
    }
  }
}

void Constraints::write_bounds(Stage& stage, const LinkMotion& base,
                               const Legs::Memory& legs) const noexcept {
  for (const Limit& limit : limits_) write_limit(stage, limit, base, legs);
  if (has_ground_ && stage.body.knows_height && legs.is_fresh) {
    for (int foot = 0; foot < foot_count_; ++foot) {
      LinearOutput height(stage, base, legs);
      height.p_WF(foot, Vec3::UnitZ()).write_bound(stance_height_ - tolerance_, kInfinity);
    }
  }
  for (const Constraint& constraint : stage.readings.constraints) {
    if (is_equality(constraint)) continue;
    LinearOutput sum(stage, base, legs);
    sum.all_of(constraint).write_bound(constraint.lower, constraint.upper, constraint.sigma);
  }
}

void Constraints::write_limit(Stage& stage, const Limit& limit, const LinkMotion& base,
                              const Legs::Memory& legs) const noexcept {
  const Vec3 axis = Vec3::Unit(limit.axis);
  LinearOutput output(stage, base, legs);
  switch (limit.quantity) {
    case Quantity::Height:
      if (has_ground_ && !stage.body.knows_height) return;
      output.p_WB(axis);
      break;
    case Quantity::Velocity:
      output.v_WB_B(axis);
      break;
    case Quantity::GyroBias:
      if (!stage.coupled) {  // it is the attitude filter's, which takes no bounds
        double& bias = stage.body.gyro_bias[limit.axis];
        bias = std::clamp(bias, limit.lower, limit.upper);
        return;
      }
      output.gyro_bias(axis);
      break;
    case Quantity::AccelBias:
      output.accel_bias(axis);
      break;
  }
  output.write_bound(limit.lower, limit.upper);
}

}  // namespace footing
