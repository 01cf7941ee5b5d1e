#include "core/support/contact_forces.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/scalar.hpp"

namespace footing {
namespace {

// The blocks of the problem. The sums gather everything that acts on the robot.
constexpr int kExternalForce = 0;
constexpr int kExternalMoment = 1;
constexpr int kForceSum = 2;
constexpr int kMomentSum = 3;
constexpr int foot_force(int foot) { return 4 + foot; }

// In units of the weight. The external force follows a change in their ratio, 30 ms.
constexpr double kBalanceNoise = 0.006;  // √s: the IMU's noise, and masses that move unmeasured
constexpr double kExternalWalk = 0.2;    // 1/√s
constexpr double kLever = 0.5;           // m; turns those into moments

HorizonSize problem_size(int foot_count) {
  HorizonSize size;
  size.blocks = foot_force(foot_count);
  size.rows_per_stage = 6 + 3 * foot_count;
  size.bounds_per_stage = 2 * foot_count;
  return size;
}

Rows prior(const Vec3& mean, const Mat3& covariance) {
  Rows rows;
  rows.value = mean;
  rows.noise = covariance;
  return rows;
}

}  // namespace

ContactForces::ContactForces(const Parameters& parameters, const Kinematics& kinematics)
    : weight_(kinematics.mass() * parameters.estimator.gravity),
      friction_(parameters.contact.friction),
      problem_(problem_size(kinematics.foot_count())) {}

void ContactForces::update(const LegReading& reading, const Legs& legs, const Legs::Memory& state,
                           Memory& memory) noexcept {
  if (!reading.has_reactions) {
    memory.has_forces = false;
    return;
  }
  const bool follows = memory.has_forces && state.tracked.interval > 0;
  if (!memory.has_forces) memory.external_force = memory.external_moment = {};
  memory.has_forces = true;
  std::copy(reading.external_torque.begin(), reading.external_torque.end(),
            memory.external_torque.begin());
  if (weight_ == 0) {  // with no masses there is no balance, and the legs' own forces stand
    for (int i = 0; i < state.foot_count(); ++i)
      memory.feet[i].force_W = state.support.feet[i].force_W;
    return;
  }
  for (int i = 0; i < state.foot_count(); ++i) {
    memory.feet[i].strikes = strikes(state.tracked.R_WI * reading.reactions[i].force_I,
                                     state.support.feet[i].is_planted());
  }
  write_problem(reading, state, memory);
  problem_.solve_newest();
  read_solution(reading, legs, state, follows, memory);
}

// A toe against a step is neither in the air nor within a level floor's cone. Its leg shows that by
// a force which no error of the efforts explains.
bool ContactForces::strikes(const Vec3& own_force_W, bool is_planted) const noexcept {
  constexpr double kBlow = 0.3;  // of the weight
  const double sideways = own_force_W.head<2>().norm();
  const double up = std::max(own_force_W.z(), 0.0);
  return (is_planted ? sideways - friction_ * up : std::hypot(sideways, up)) > kBlow * weight_;
}

void ContactForces::write_problem(const LegReading& reading, const Legs::Memory& state,
                                  const Memory& memory) noexcept {
  const Mat3& R_WI = state.tracked.R_WI;
  const double dt = state.tracked.span();
  const Mat3 walk = square(kExternalWalk * weight_) * dt * Mat3::Identity();
  const Mat3 noise = square(kBalanceNoise * weight_) / dt * Mat3::Identity();
  problem_.clear();
  problem_.begin_stage();
  problem_.assign(kExternalForce,
                  prior(memory.external_force.mean, memory.external_force.covariance + walk));
  problem_.assign(kExternalMoment,
                  prior(memory.external_moment.mean,
                        memory.external_moment.covariance + square(kLever) * walk));
  problem_.assign(kForceSum, Rows().add(kExternalForce, 1.0));
  problem_.assign(kMomentSum, Rows().add(kExternalMoment, 1.0));

  Vec3 moment = reading.whole.moment;
  for (int i = 0; i < state.foot_count(); ++i) {
    if (!state.support.feet[i].is_planted() && !memory.feet[i].strikes) continue;
    const GroundReaction& reaction = reading.reactions[i];
    const Vec3& p_IF = reading.feet[i].p_IL;
    problem_.assign(foot_force(i),
                    prior(R_WI * reaction.force_I, effort_variance(weight_, p_IF) * R_WI *
                                                       reaction.covariance * R_WI.transpose()));
    problem_.increment(kForceSum, Rows().add(foot_force(i), 1.0));
    problem_.increment(kMomentSum, Rows().add(foot_force(i), skew(R_WI * p_IF)));
    moment -= reaction.moment_I;
  }
  problem_.observe(prior(R_WI * reading.whole.force, noise).add(kForceSum, 1.0));
  problem_.drop(kForceSum);
  problem_.observe(prior(R_WI * moment, square(kLever) * noise).add(kMomentSum, 1.0));
  problem_.drop(kMomentSum);
  for (int i = 0; i < state.foot_count(); ++i) {
    if (problem_.has(foot_force(i))) write_bounds(foot_force(i), !memory.feet[i].strikes);
  }
  problem_.end_stage();
}

// The ground's own plane, and the cone's tangent plane on the side where the force is.
void ContactForces::write_bounds(int block, bool has_cone) noexcept {
  const auto keep_above = [&](const Vec3& normal) {
    Bound bound;
    bound.add(block, normal).lower = 0;
    problem_.bound(bound);
  };
  keep_above(Vec3::UnitZ());
  if (!has_cone) return;
  const Vec3 force = problem_.mean(block);
  const double sideways = force.head<2>().norm() + 1e-9;
  keep_above({-force.x() / sideways, -force.y() / sideways, friction_});
}

void ContactForces::read_solution(const LegReading& reading, const Legs& legs,
                                  const Legs::Memory& state, bool follows,
                                  Memory& memory) const noexcept {
  constexpr double kLongestSole = 0.2;  // m from the foot's origin
  const auto estimate = [this](int block) {
    return Estimate{problem_.solution(0, block), problem_.covariance(block, block)};
  };
  memory.external_force = estimate(kExternalForce);
  memory.external_moment = estimate(kExternalMoment);
  for (int i = 0; i < state.foot_count(); ++i) {
    Foot& foot = memory.feet[i];
    const Vec3 mean = problem_.solution(0, foot_force(i));
    // A mean belongs to the middle of its interval, and its trend carries it to the end.
    Vec3& force = foot.force_W = mean;
    if (follows && problem_.has(foot_force(i))) force += 0.5 * (mean - foot.mean_force_W);
    foot.mean_force_W = mean;
    // That may leave the cone, as may a solution that has turned along the tangent plane.
    force.z() = std::max(force.z(), 0.0);
    if (!foot.strikes)
      force.head<2>() *= std::min(friction_ * force.z() / (force.head<2>().norm() + 1e-12), 1.0);

    foot.p_FP_W = {0, 0, -legs.sole_depth(i, state)};
    if (!legs.has_soles() || mean.z() <= 0) continue;
    const Vec3 shift = Vec3::UnitZ().cross(state.tracked.R_WI * reading.reactions[i].moment_I);
    foot.p_FP_W += shift / std::max(mean.z(), shift.norm() / kLongestSole);
  }
}

}  // namespace footing
