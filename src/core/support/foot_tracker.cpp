#include "core/support/foot_tracker.hpp"

#include "core/math/hot.hpp"
#include "core/math/scalar.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

// The rotation vector from one attitude to another near it, to fourth order.
Vec3 small_rotation(const Mat3& from, const Mat3& to) {
  // In scalars, since Eigen's pairs of them stall on the stores before.
  const auto sine = [&](int a, int b) {
    return 0.5 * (from(a, 0) * to(b, 0) - from(b, 0) * to(a, 0) +
                  (from(a, 1) * to(b, 1) - from(b, 1) * to(a, 1)) +
                  (from(a, 2) * to(b, 2) - from(b, 2) * to(a, 2)));
  };
  const double x = sine(1, 2);
  const double y = sine(2, 0);
  const double z = sine(0, 1);
  const double scale = 1 + (x * x + y * y + z * z) * (1.0 / 6);
  return {scale * x, scale * y, scale * z};
}

FootShape choose_shape(const LegParameters& parameters, const Kinematics& kinematics) {
  const FootShape shape = parameters.foot_shape;
  if ((shape == FootShape::Flat || shape == FootShape::Wheel) && !kinematics.has_model()) {
    throw Error(std::string("robot.foot_shape: ") + (shape == FootShape::Flat ? "flat" : "wheel") +
                " needs the feet's orientation; set robot.urdf, or use point");
  }
  if (shape != FootShape::Auto) return shape;
  bool is_flat = kinematics.has_model() && parameters.foot_radius == 0;
  for (int i = 0; is_flat && i < kinematics.foot_count(); ++i) {
    is_flat = kinematics.to_foot(i).joint_count() >= 6;
  }
  return is_flat ? FootShape::Flat : FootShape::Point;
}

// The axis of the leg's last joint, in the foot's axes.
Vec3 find_axle(const Kinematics& kinematics, int foot) {
  LinkMotion link;
  ChainJacobian jacobian;
  const Chain& chain = kinematics.to_foot(foot);
  chain.evaluate(JointView::at_zero(), link, jacobian);
  if (chain.joint_count() == 0 || jacobian.rotation[chain.joint_count() - 1].isZero()) {
    throw Error("robot.foot_shape: wheel needs each foot to turn on its last joint, and '" +
                kinematics.foot_names()[foot] + "' does not; list the wheels' links in robot.feet");
  }
  return link.R_IL.transpose() * jacobian.rotation[chain.joint_count() - 1].normalized();
}

}  // namespace

FootTracker::FootTracker(const LegParameters& parameters, const Kinematics& kinematics)
    : radius_(parameters.foot_radius), shape_(choose_shape(parameters, kinematics)) {
  if (shape_ != FootShape::Wheel) return;
  if (radius_ == 0) throw Error("robot.foot_shape: wheel needs a radius; set robot.foot_radius");
  for (int i = 0; i < kinematics.foot_count(); ++i) axles_F_.push_back(find_axle(kinematics, i));
}

// A ball touches straight below its centre, and a wheel at the lowest point of its own plane.
Vec3 FootTracker::spoke(int foot, const Memory& memory) const noexcept {
  if (shape_ != FootShape::Wheel) return radius_ * Vec3::UnitZ();
  const Vec3 axis = axle(foot, memory);
  const Vec3 up = Vec3::UnitZ() - axis.z() * axis;
  return radius_ / (up.norm() + 1e-9) * up;
}

FOOTING_HOT void FootTracker::update(const Stage& stage, const LegReading* reading,
                                     Memory& memory) const noexcept {
  constexpr double kLongestInterval = 0.3;  // s; a foot may have taken a whole step in a longer one
  constexpr double kSmoothing = 0.01;       // s
  constexpr double kHalfSole = 0.1;         // m from a flat foot's origin to its edge
  const Mat3 turn_back = stage.delta_R.transpose() * memory.turn_back;
  memory.delta_p += stage.delta_p;
  if (reading == nullptr) {
    memory.turn_back = turn_back;
    return;
  }

  const double t = to_seconds(reading->t());
  const double dt = t - memory.read_at;
  const bool follows = dt < kLongestInterval && dt > 0;
  const Lookback then = stage.since(reading->t(), kJoints);
  memory.turn_back = stage.turn_back_to(then);
  memory.R_WI.noalias() = stage.body.R_WI * memory.turn_back;
  const Mat3& R_WI = memory.R_WI;
  const Vec3 offset = stage.offset_at(then);
  // By the gyro, so that a correction of the attitude does not look like a moving foot.
  const Mat3 R_WI_before = stage.body.R_WI * turn_back;
  const Vec3 body_rotation = small_rotation(R_WI_before, R_WI);
  const double rate = follows ? 1 / dt : 0;
  const double weight = follows ? std::min(dt / kSmoothing, 1.0) : 1;
  const double spin_weight = follows ? std::min(dt / (2 * kSmoothing), 1.0) : 1;
  const double stretch = memory.interval > 0 ? dt / memory.interval : 0;
  const double noise_gain = 1 + square(1 + stretch) + square(stretch);  // of three readings

  for (int i = 0; i < memory.feet.size(); ++i) {
    TrackedFoot& foot = memory.feet[i];
    const LinkMotion& link = reading->feet[i];
    const Vec3 p_IF_W = R_WI * link.p_IL + offset;
    foot.p_IF_W = p_IF_W;
    Vec3 step = memory.delta_p + p_IF_W - R_WI_before * foot.p_IF;
    foot.knee_height = R_WI.row(2).dot(link.p_IK - link.p_IL);
    if (shape_ == FootShape::Flat || radius_ > 0) {
      const Vec3 rotation = body_rotation + R_WI * small_rotation(foot.R_IF, link.R_IL);
      foot.R_IF = link.R_IL;
      foot.roll = rotation.cross(spoke(i, memory));
      step -= foot.roll;
      if (shape_ == FootShape::Flat) {
        foot.spin += spin_weight * (rate * rotation - foot.spin);
        foot.rocking = kHalfSole * foot.spin.norm();
      }
    }
    if (shape_ == FootShape::Wheel)
      foot.skid = rate * std::abs(body_rotation.z() * foot.p_IF_W.cross(axle(i, memory)).z());
    foot.jitter =
        (step - stretch * foot.step).squaredNorm() / (noise_gain * link.JJt.trace() + 1e-12);
    foot.step = step;
    foot.velocity += weight * (rate * step - foot.velocity);
    foot.p_IF = link.p_IL;
  }
  memory.read_at = t;
  memory.interval = follows ? dt : 0;
  memory.age = then.age;
  memory.v_WI = stage.velocity_at(then);
  memory.w_WI_W = stage.angular_rate_at(then);
  memory.delta_p = -offset;
}

}  // namespace footing
