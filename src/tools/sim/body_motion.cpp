#include "tools/sim/body_motion.hpp"

namespace footing {
namespace {

constexpr double kCourseRate = 1.0 / 6;  // rad/s: a lap takes 38 s
constexpr double kSpeedUpTime = 2;       // s

// Free fall in flight, and a push that rises and falls as a squared sine in stance.
Jet hop_height(const Gait& gait, const Jet& clock) {
  const double stance = gait.duty * gait.stride;
  const double launch_speed = kSimGravity * (gait.stride - stance) / 2;
  Jet t = stance / 2 + clock;
  t.value = std::fmod(t.value, gait.stride);
  if (t.value >= stance) {
    t.value -= stance;
    return gait.height + t * (launch_speed + -kSimGravity / 2 * t);
  }
  const double push = kSimGravity / gait.duty;
  const double rate = 2 * M_PI / stance;
  return gait.height + t * (-launch_speed + (push - kSimGravity) / 2 * t) +
         push / (rate * rate) * (-1 + cos(rate * t));
}

void orient(const Jet& roll, const Jet& pitch, const Jet& yaw, BodyMotion& body) {
  body.R = from_rpy({roll.value, pitch.value, yaw.value});
  const Vec3 yaw_axis = Vec3::UnitZ();
  const Vec3 roll_axis = body.R.col(0);
  const Vec3 pitch_axis = yaw_axis.cross(roll_axis).normalized();
  body.w.setZero();
  body.alpha.setZero();
  for (const auto& [angle, axis] :
       {std::pair(yaw, yaw_axis), std::pair(pitch, pitch_axis), std::pair(roll, roll_axis)}) {
    body.alpha += angle.acceleration * axis + angle.rate * body.w.cross(axis);
    body.w += angle.rate * axis;
  }
}

}  // namespace

BodyMotion BodyMotion::carrying(const Mat3& R_offset, const Vec3& p_offset) const {
  const Vec3 arm = R * p_offset;
  const Vec3 swing = w.cross(arm);
  return {R * R_offset, p + arm, v + swing, a + alpha.cross(arm) + w.cross(swing), w, alpha};
}

CoursePoint course_point(const Gait& gait, const Jet& clock) {
  const double size = gait.speed / kCourseRate;
  const Jet angle = kCourseRate * run_up(clock, kSpeedUpTime);
  const Jet sine = sin(angle);
  const Jet cosine = cos(angle);
  return {size * (sine * cosine), size + -size * cosine,
          atan2(sine, cosine * cosine - sine * sine)};
}

BodyMotion base_motion(const Gait& gait, const Jet& clock) {
  const CoursePoint course = course_point(gait, clock);
  const Jet phase = 2 * M_PI / gait.stride * clock;
  const Jet each_stride = sin(phase);
  const Jet each_step = sin(2 * phase);
  const Jet x = course.x - gait.sway * (each_stride * sin(course.heading));
  const Jet y = course.y + gait.sway * (each_stride * cos(course.heading));
  // The slow waves share no period with the gait or the course, so no two strides are alike.
  const Jet z = gait.hops ? hop_height(gait, clock)
                          : gait.height + 0.005 * each_step + 0.015 * sin(0.71 * clock);
  const Jet roll = 0.02 * each_stride + 0.05 * sin(0.93 * clock);
  const Jet pitch = 0.01 * each_step + 0.06 * sin(1.27 * clock);

  BodyMotion body;
  body.p = {x.value, y.value, z.value};
  body.v = {x.rate, y.rate, z.rate};
  body.a = {x.acceleration, y.acceleration, z.acceleration};
  orient(roll, pitch, course.heading + 0.01 * each_stride, body);
  return body;
}

}  // namespace footing
