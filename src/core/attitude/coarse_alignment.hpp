// Coarse alignment finds which way is up without a linearisation: at the start, and if the estimate
// ever goes wild.
#pragma once

#include <optional>

#include "core/stage/stage.hpp"

namespace footing {

// Over a few seconds a robot's velocity changes little beside what gravity would add, so the sum of
// the specific force points up.
class CoarseAlignment {
 public:
  // The direction of up in the IMU's axes, if the estimate should start again from it.
  std::optional<Vec3> update(const Stage& stage) noexcept;

  // The first guess. `upright_I` is the base's own up, for a start in free fall.
  Vec3 first_guess(const Stage& stage, const Vec3& upright_I) noexcept;
  // In place of a guess.
  void start_from(const Vec3& up_I) noexcept;

 private:
  Vec3 sum_I_ = Vec3::Zero();  // m/s
  bool is_guessing_ = false;
};

// The attitude that has this up and is nearest to `R_WI`.
Mat3 with_up(const Mat3& R_WI, const Vec3& up_I) noexcept;

}  // namespace footing
