#include "core/support/leg_evaluator.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/hot.hpp"
#include "core/math/packed.hpp"
#include "core/math/scalar.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

// A lever arm much shorter than this tells nothing. It bounds the force near a straight knee.
constexpr double kShortestLever = 0.005;  // m

// A leg of more than three joints may stand on a sole, which takes a moment as well. The moment is
// solved for as a force at this distance, so that it has the force's unit and about its size.
constexpr double kSoleLever = 0.1;  // m

constexpr double kWildValue = 1e6;

// Drivers send zero or NaN for a joint that has no motor or no sensor.
bool is_reported(double effort) { return effort != 0 && std::abs(effort) < kWildValue; }

bool passes(const Chain& chain, int index) {
  for (int k = 0; k < chain.joint_count(); ++k) {
    if (chain.joint_index(k) == index) return true;
  }
  return false;
}

// Whether the joint moves the base, or any foot but this one.
bool moves_another(const Kinematics& kinematics, int joint, int foot) {
  for (int other = 0; other < kinematics.foot_count(); ++other) {
    if (other != foot && passes(kinematics.to_foot(other), joint)) return true;
  }
  return passes(kinematics.to_base(), joint);
}

std::vector<int> own_joints(const Kinematics& kinematics, int foot) {
  const Chain& chain = kinematics.to_foot(foot);
  std::vector<int> own;
  for (int k = 0; k < chain.joint_count(); ++k) {
    if (!moves_another(kinematics, chain.joint_index(k), foot)) own.push_back(k);
  }
  return own;
}

}  // namespace

LegEvaluator::LegEvaluator(const Parameters& parameters, const Kinematics& kinematics)
    : kinematics_(kinematics),
      rotor_inertia_(parameters.contact.rotor_inertia),
      wants_centre_(parameters.estimator.centre_of_mass),
      wants_foot_velocities_(parameters.legs.model == LegModel::Velocity),
      jacobians_(kinematics.foot_count()) {
  if (wants_centre_ && !(kinematics.mass() > 0)) {
    throw Error(
        "robot.centre_of_mass needs the links' masses; set robot.urdf to a URDF with <inertial> "
        "elements");
  }
  const bool needs_efforts = parameters.contact.source == ContactSource::Torques;
  if (needs_efforts && !kinematics.has_model()) {
    throw Error("contact.source: torques needs the robot's joints; set robot.urdf");
  }
  for (int k = 0; k < static_cast<int>(kinematics.joint_names().size()); ++k) {
    if (!moves_another(kinematics, k, /*foot=*/-1)) other_joints_.push_back(k);
  }
  if (!kinematics.has_model() || (!needs_efforts && !(kinematics.mass() > 0))) return;
  for (int foot = 0; foot < kinematics.foot_count(); ++foot) {
    own_joints_.push_back(own_joints(kinematics, foot));
    if (!own_joints_.back().empty()) continue;
    if (needs_efforts) {
      throw Error("contact.source: torques cannot tell the force on '" +
                  kinematics.foot_names()[foot] +
                  "', because no joint moves that foot alone; list one link for each leg in "
                  "robot.feet, or use another contact.source");
    }
    own_joints_.clear();
    return;
  }
}

void LegEvaluator::evaluate(History& history, StageIndex stage) noexcept {
  LegReading& legs = history[stage].legs;
  legs.is_evaluated = true;
  const int foot_count = kinematics_.foot_count();
  if (!kinematics_.has_model()) {
    for (int i = 0; i < foot_count; ++i) {
      legs.feet[i].p_IL = Vec3(&legs.position[3 * i]);
      // The joints are unknown, but their levers are about as long as the leg.
      legs.feet[i].JJt = 0.5 * legs.feet[i].p_IL.squaredNorm() * Mat3::Identity();
    }
    return;
  }
  for (const int k : other_joints_) {  // which the validator lets hold anything
    if (!(std::abs(legs.position[k]) < kWildValue)) legs.position[k] = 0;
    if (!(std::abs(legs.velocity[k]) < kWildValue)) legs.velocity[k] = 0;
  }
  JointView joints(legs.position.begin(), legs.velocity_count > 0 ? legs.velocity.begin() : nullptr,
                   legs.position.size());
  legs.has_base = kinematics_.to_base().joint_count() > 0;
  if (legs.has_base) kinematics_.to_base().evaluate(joints, legs.base);
  legs.has_reactions = legs.effort_count > 0 && !own_joints_.empty();
  if (!legs.has_reactions) {
    if (wants_centre_)
      legs.whole = kinematics_.multibody().evaluate(
          joints, {}, {Vec3::Zero(), history[stage].imu.gyro}, free_efforts_);
    if (!wants_foot_velocities_) joints.velocity = nullptr;
    kinematics_.evaluate_feet(joints, legs.feet.begin());
    return;
  }
  find_motion(history, stage);
  legs.whole = kinematics_.multibody().evaluate(joints, accelerations_, root_, free_efforts_);
  for (int k = 0; k < efforts_.size(); ++k) {
    const double rotor = accelerations_.empty() ? 0 : rotor_inertia_ * accelerations_[k];
    const double torque = free_efforts_[k] + rotor - efforts_[k];
    legs.external_torque[k] = is_reported(efforts_[k]) && std::isfinite(torque) ? torque : 0;
  }
  kinematics_.evaluate_feet(joints, legs.feet.begin(), jacobians_.data());
  bool has_any = false;
  for (int i = 0; i < foot_count; ++i)
    has_any = find_reaction(i, jacobians_[i], legs.external_torque, legs.reactions[i]) || has_any;
  legs.has_reactions = has_any;
}

// Accelerations are differences from the reading before, so they are means over that interval, and
// the efforts are averaged to match. Joints that report no velocities are taken to move slowly.
void LegEvaluator::find_motion(const History& history, StageIndex stage) noexcept {
  const Readings& now = history[stage];
  efforts_.resize(now.legs.effort.size());
  std::copy(now.legs.effort.begin(), now.legs.effort.end(), &efforts_[0]);
  accelerations_.resize(0);
  root_ = {now.imu.dt > 0 ? Vec3(now.imu.delta_v / now.imu.dt) : now.imu.accel, now.imu.gyro,
           Vec3::Zero()};

  for (--stage; history.has(stage) && to_seconds(now.t - history[stage].t) < kLongestDelay;
       --stage) {
    const Readings& before = history[stage];
    if (before.legs.count == 0) continue;
    const double dt = to_seconds(now.legs.t() - before.legs.t());
    if (dt <= 0 || now.legs.velocity_count == 0 || before.legs.velocity_count == 0 ||
        before.legs.effort_count == 0) {
      return;
    }
    root_.angular_acceleration = (now.imu.gyro - before.imu.gyro) / to_seconds(now.t - before.t);
    accelerations_.resize(efforts_.size());
    for (int i = 0; i < accelerations_.size(); ++i) {
      accelerations_[i] = (now.legs.velocity[i] - before.legs.velocity[i]) / dt;
      efforts_[i] = 0.5 * (now.legs.effort[i] + before.legs.effort[i]);
    }
    return;
  }
}

// Whatever effort a leg spends beyond moving its own links is put down to the ground:
//   J' (force, moment) = external torques = inverse dynamics - efforts,
// solved by damped least squares. False if no joint of the leg reports an effort.
FOOTING_HOT bool LegEvaluator::find_reaction(int foot, const ChainJacobian& jacobian,
                                             const List<double>& external_torque,
                                             GroundReaction& reaction) const noexcept {
  const Chain& chain = kinematics_.to_foot(foot);

  // The normal equations, in blocks for the force (f) and the moment (m).
  const bool has_sole = own_joints_[foot].size() > 3;
  PackedMat ff = square(kShortestLever) * packed_identity();
  PackedMat mm = ff;
  PackedMat fm = zero_matrix();
  PackedVec f{};
  PackedVec m{};
  bool has_effort = false;
  for (const int k : own_joints_[foot]) {
    const int index = chain.joint_index(k);
    if (!is_reported(efforts_[index])) continue;
    has_effort = true;
    const double unexplained = external_torque[index];
    const PackedVec lever = pack(jacobian.position[k]);
    ff = ff + outer(lever, lever);
    f += unexplained * lever;
    if (!has_sole) continue;
    const PackedVec sole_lever = kSoleLever * pack(jacobian.rotation[k]);
    fm = fm + outer(lever, sole_lever);
    mm = mm + outer(sole_lever, sole_lever);
    m += unexplained * sole_lever;
  }
  if (has_sole) {  // the moment is eliminated
    mm = symmetric_inverse(mm);
    const PackedMat coupling = fm * mm;
    ff = ff - coupling * transposed(fm);
    f = f - coupling * m;
  }
  const PackedMat covariance = symmetric_inverse(ff);
  const PackedVec force = covariance * f;
  unpack(covariance, reaction.covariance);
  unpack(force, reaction.force_I);
  if (has_sole) unpack(kSoleLever * (mm * (m - transposed(fm) * force)), reaction.moment_I);
  return has_effort;
}

}  // namespace footing
