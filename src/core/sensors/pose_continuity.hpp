// Whether a pose is in the same frame as the one before it.
#pragma once

#include <algorithm>

#include "core/math/time.hpp"
#include "footing/samples.hpp"

namespace footing {

// A tracker that starts a new map says so in one of two ways: it falls silent for a while, or its
// covariance leaps. Both are judged against the stream's own habits, so a source that is always
// slow or always uncertain is still followed.
class PoseContinuity {
 public:
  // Takes the next pose, in time order.
  bool follows(const PoseSample& pose) noexcept {
    constexpr double kShortestGap = 0.45;  // s
    const double interval = has_pose_ ? to_seconds(pose.t - t_) : 0;
    const double variance = pose.position_covariance.trace();
    const bool is_gap = !has_pose_ || interval >= std::max(kShortestGap, 2.5 * interval_);
    is_lost_ = variance >= std::max(1.0, 100 * variance_);
    has_pose_ = true;
    t_ = pose.t;
    interval_ = interval;
    variance_ = variance;
    return !is_gap && !is_lost_;
  }

  // Whether the last pose's covariance was such a leap, and so is not that pose's own error.
  bool is_lost() const noexcept { return is_lost_; }
  // Seconds between the last two poses.
  double interval() const noexcept { return interval_; }

 private:
  bool has_pose_ = false;
  bool is_lost_ = false;
  Time t_ = 0;
  double interval_ = 0;
  double variance_ = 0;
};

}  // namespace footing
