// The paper's way from camera frames to stages: a cubic Bézier curve, cut at the stages' times.
#pragma once

#include <array>

#include "core/config/parameters.hpp"
#include "core/sensors/pose_continuity.hpp"
#include "core/stage/readings.hpp"

namespace footing {

class BezierPath {
 public:
  explicit BezierPath(const VisionParameters& parameters);

  // Takes the next pose. Returns whether a curve now joins it to the pose before.
  bool add(const PoseSample& pose) noexcept;
  void reset() noexcept {
    count_ = 0;
    continuity_ = {};
  }

  // The curve runs from here to the newest pose.
  Time start() const noexcept { return frames_[1].t; }
  Displacement between(Time from, Time to) const noexcept;

 private:
  struct Frame {
    Time t = 0;
    Vec3 p_VI = Vec3::Zero();
    Mat3 R_VI = Mat3::Identity();
  };

  Vec3 point(double s) const noexcept;

  Vec3 p_IC_;
  Mat3 R_IC_;
  std::array<Frame, 3> frames_;  // the newest last
  int count_ = 0;
  PoseContinuity continuity_;
  std::array<Vec3, 4> control_;
};

}  // namespace footing
