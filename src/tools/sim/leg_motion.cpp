#include "tools/sim/leg_motion.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <utility>

namespace footing {
namespace {

// The cubic from one foot motion to another, `elapsed` into its `duration`.
FootMotion between(const FootMotion& from, const FootMotion& to, double elapsed, double duration) {
  const Vec3 mean = (to.p - from.p) / duration;
  const Vec3 second = 3 * mean - 2 * from.v - to.v;
  const Vec3 third = from.v + to.v - 2 * mean;
  const double u = elapsed / duration;
  FootMotion foot = from;
  foot.p += elapsed * (from.v + u * (second + u * third));
  foot.v += u * (2 * second + 3 * u * third);
  return foot;
}

Mat3 three_of(const std::array<Vec3, kMaxJoints>& columns, int from = 0) {
  return (Mat3() << columns[from], columns[from + 1], columns[from + 2]).finished();
}

}  // namespace

LegMotion::LegMotion(const SimRobot& robot, int leg, Chain chain)
    : robot_(robot), leg_(robot.legs[leg]), chain_(std::move(chain)) {}

FootMotion LegMotion::foot(double clock) {
  const double stride = std::floor(clock / robot_.gait.stride + leg_.lead);
  if (stride != planned_stride_) plan(stride);
  const double elapsed = clock - touchdown_clock(stride);
  return elapsed < stance_time() ? in_stance(elapsed) : in_swing(elapsed - stance_time());
}

// The foot lands where its hip will pass in the middle of the stance.
FootMotion LegMotion::touchdown(double stride) const {
  const double clock = touchdown_clock(stride);
  const CoursePoint course = course_point(robot_.gait, Jet{clock + stance_time() / 2});
  const Vec3 offset(leg_.p_BH.x(), leg_.p_BH.y() + leg_.sideways, robot_.foot_radius);
  FootMotion foot;
  foot.p = Vec3(course.x.value, course.y.value, 0) +
           exp_rotation(course.heading.value * Vec3::UnitZ()) * offset;
  foot.v = rolling_velocity(clock, foot.p);
  foot.heading = course.heading;
  foot.contact = true;
  return foot;
}

// Rolling has no closed form, so the ball's centre is integrated through the stance (Runge-Kutta).
void LegMotion::plan(double stride) {
  planned_stride_ = stride;
  landing_ = touchdown(stride + 1);
  stance_.fill(touchdown(stride));
  const double h = stance_time() / kKnots;
  for (int knot = 0; knot < kKnots; ++knot) {
    const double clock = touchdown_clock(stride) + knot * h;
    const FootMotion& from = stance_[knot];
    const Vec3 second = rolling_velocity(clock + h / 2, from.p + h / 2 * from.v);
    const Vec3 third = rolling_velocity(clock + h / 2, from.p + h / 2 * second);
    const Vec3 fourth = rolling_velocity(clock + h, from.p + h * third);
    FootMotion& to = stance_[knot + 1];
    to.p = from.p + h / 6 * (from.v + 2 * second + 2 * third + fourth);
    to.v = rolling_velocity(clock + h, to.p);
  }
}

FootMotion LegMotion::in_stance(double elapsed) const {
  const double h = stance_time() / kKnots;
  const int knot = std::clamp(static_cast<int>(elapsed / h), 0, kKnots - 1);
  return between(stance_[knot], stance_[knot + 1], elapsed - knot * h, h);
}

FootMotion LegMotion::in_swing(double elapsed) const {
  const FootMotion& lift_off = stance_.back();
  const double duration = robot_.gait.stride - stance_time();
  const Jet u{elapsed / duration, 1 / duration};
  const Jet arch = 4 * (u - u * u);
  const Jet lift = robot_.gait.lift * (arch * arch);
  FootMotion foot = between(lift_off, landing_, elapsed, duration);
  foot.p.z() += lift.value;
  foot.v.z() += lift.rate;
  foot.heading =
      lift_off.heading.value + (landing_.heading.value - lift_off.heading.value) * smooth_step(u);
  foot.contact = false;
  return foot;
}

void LegMotion::place(const BodyMotion& base, const FootMotion& foot, JointSample& joints) const {
  Mat3 R_BF = base.R.transpose();
  if (robot_.joints_per_leg == 6) R_BF *= exp_rotation(foot.heading.value * Vec3::UnitZ());
  const LegVector q = robot_.reach(leg_, base.R.transpose() * (foot.p - base.p) - leg_.p_BH, R_BF);
  for (int k = 0; k < robot_.joints_per_leg; ++k) joints.position[chain_.joint_index(k)] = q[k];
}

// The velocity of the ball's centre when the joints hold the ball's lowest point still.
Vec3 LegMotion::rolling_velocity(double clock, const Vec3& p_WF) const {
  if (robot_.foot_radius == 0) return Vec3::Zero();
  const BodyMotion base = base_motion(robot_.gait, Jet{clock, 1});
  FootMotion foot;
  foot.p = p_WF;
  JointSample joints;
  place(base, foot, joints);
  LinkMotion link;
  ChainJacobian jacobian;
  chain_.evaluate(joints, link, jacobian);

  const Mat3 R_WI = base.R * robot_.R_BI;
  const Vec3 up = robot_.foot_radius * Vec3::UnitZ();
  const Mat3 turning = R_WI * three_of(jacobian.rotation);
  const Mat3 lowest_point = R_WI * three_of(jacobian.position) + skew(up) * turning;
  const Vec3 rates = -lowest_point.inverse() * (base.v + base.w.cross(p_WF - up - base.p));
  return (base.w + turning * rates).cross(up);
}

void LegMotion::follow(const BodyMotion& base, const FootMotion& foot, double pace,
                       JointSample& joints) const {
  place(base, foot, joints);
  LinkMotion link;
  ChainJacobian jacobian;
  chain_.evaluate(joints, link, jacobian);

  const Mat3 R_IW = (base.R * robot_.R_BI).transpose();
  const Vec3 v_IF = R_IW * (pace * foot.v - base.v - base.w.cross(foot.p - base.p));
  LegVector rates = LegVector::Zero();
  if (robot_.joints_per_leg == 3) {
    rates.head<3>() = three_of(jacobian.position).inverse() * v_IF;
  } else {
    // The three hip joints can give any rotation, so they are eliminated first.
    const Vec3 w_IF = R_IW * (pace * foot.heading.rate * Vec3::UnitZ() - base.w);
    const Mat3 hip = three_of(jacobian.rotation).inverse();
    const Mat3 hip_swing = three_of(jacobian.position) * hip;
    const Mat3 lower_turn = three_of(jacobian.rotation, 3);
    const Mat3 lower = three_of(jacobian.position, 3) - hip_swing * lower_turn;
    const Vec3 lower_rates = lower.inverse() * (v_IF - hip_swing * w_IF);
    rates << hip * (w_IF - lower_turn * lower_rates), lower_rates;
  }
  for (int k = 0; k < robot_.joints_per_leg; ++k) joints.velocity[chain_.joint_index(k)] = rates[k];
}

}  // namespace footing
