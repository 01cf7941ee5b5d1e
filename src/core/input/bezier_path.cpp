#include "core/input/bezier_path.hpp"

#include <algorithm>

#include "core/math/time.hpp"

namespace footing {

BezierPath::BezierPath(const VisionParameters& parameters)
    : p_IC_(parameters.camera_xyz), R_IC_(from_rpy(parameters.camera_rpy)) {
  control_.fill(Vec3::Zero());
}

bool BezierPath::add(const PoseSample& pose) noexcept {
  constexpr double kHardestAcceleration = 30;  // m/s²; a sharper bend is a jump
  if (count_ > 0 && pose.t <= frames_[2].t) return false;
  const bool follows = continuity_.follows(pose);
  const Mat3 R_VI = pose.R_VC * R_IC_.transpose();
  frames_ = {frames_[1], frames_[2], Frame{pose.t, pose.p_VC - R_VI * p_IC_, R_VI}};
  const double span = to_seconds(frames_[2].t - frames_[1].t);
  count_ = follows ? std::min(count_ + 1, 3) : 1;
  if (count_ < 2) return false;

  // A Bézier curve misses its inner control points. So only its ends are frames, and the inner two
  // give it the slopes of the parabola through the last three frames.
  const Vec3 velocity = (frames_[2].p_VI - frames_[1].p_VI) / span;
  Vec3 acceleration = Vec3::Zero();
  if (count_ == 3) {
    const double before = to_seconds(frames_[1].t - frames_[0].t);
    acceleration = 2 * (velocity - (frames_[1].p_VI - frames_[0].p_VI) / before) / (span + before);
    // No curve tells where the robot was during a jump, or while frames were missing.
    if (acceleration.norm() > kHardestAcceleration || span > 2.5 * before) {
      count_ = 1;
      return false;
    }
  }
  const Vec3 bend = 0.5 * span * acceleration;
  control_ = {frames_[1].p_VI, frames_[1].p_VI + span / 3 * (velocity - bend),
              frames_[2].p_VI - span / 3 * (velocity + bend), frames_[2].p_VI};
  return true;
}

Vec3 BezierPath::point(double s) const noexcept {
  const double r = 1 - s;
  return r * r * (r * control_[0] + 3 * s * control_[1]) +
         s * s * (3 * r * control_[2] + s * control_[3]);
}

Displacement BezierPath::between(Time from, Time to) const noexcept {
  const double span = to_seconds(frames_[2].t - start());
  const double first = to_seconds(from - start()) / span;
  const double last = to_seconds(to - start()) / span;
  const Mat3& R_start = frames_[1].R_VI;
  const Mat3 R_VI =
      R_start * exp_rotation(last * log_rotation(R_start.transpose() * frames_[2].R_VI));
  return {R_VI.transpose() * (point(last) - point(first)), std::min(last - first, 1.0)};
}

}  // namespace footing
