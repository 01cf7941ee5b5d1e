// The odometry's recent poses, so that a late fix can be compared with where the robot was.
#pragma once

#include <algorithm>
#include <vector>

#include "core/stage/stage.hpp"

namespace footing {

class OdometryTrail {
 public:
  struct Pose {
    double t = 0;
    Vec3 p_WI = Vec3::Zero();
    Mat3 R_WI = Mat3::Identity();
  };

  static constexpr double kLength = 2;  // s

  // A trail that is not needed takes no memory.
  explicit OdometryTrail(bool is_needed) : ring_(is_needed ? kRoom : 0) {}

  void clear() noexcept { count_ = 0; }
  bool is_empty() const noexcept { return count_ == 0; }
  const Pose& newest() const noexcept { return back(0); }

  void add(const Pose& pose) noexcept {
    if (count_ < 2 || back(0).t - back(1).t >= kSpacing) ++count_;
    ring_[(count_ - 1) % kRoom] = pose;
  }

  // Between two poses it interpolates, and beyond the ends it extrapolates.
  Pose at(double t) const noexcept {
    if (count_ < 2) return newest();
    std::size_t age = 1;
    while (age + 1 < std::min(count_, kRoom) && back(age).t > t) ++age;
    const Pose& from = back(age);
    const Pose& to = back(age - 1);
    const double share = std::clamp((t - from.t) / std::max(to.t - from.t, 1e-4), -1.0, 3.0);
    return {t, from.p_WI + share * (to.p_WI - from.p_WI),
            exp_rotation(share * log_rotation(to.R_WI * from.R_WI.transpose())) * from.R_WI};
  }

 private:
  static constexpr std::size_t kRoom = 256;
  static constexpr double kSpacing = kLength / (kRoom - 2);

  const Pose& back(std::size_t age) const noexcept { return ring_[(count_ - 1 - age) % kRoom]; }

  std::vector<Pose> ring_;
  std::size_t count_ = 0;
};

}  // namespace footing
