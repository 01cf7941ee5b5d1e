#pragma once

#include "core/math/rotation.hpp"

namespace footing {

// What legs or poses say of the estimate's velocity in one stage, whether or not they were
// believed.
struct Testimony {
  // Of several witnesses of one kind, the one that agrees best speaks for all.
  // One that could not see a large error within a second confirms nothing, and is not heard.
  void join(const Testimony& other) {
    constexpr double kVaguest = 0.3;  // m
    if (other.duration == 0 || other.variance > kVaguest * kVaguest) return;
    if (duration == 0 || other.miss.squaredNorm() < miss.squaredNorm()) *this = other;
  }

  double duration = 0;       // s that it covers; zero if it has nothing to say
  Vec3 miss = Vec3::Zero();  // their velocity less the estimate's, in the world's axes
  double variance = 0;       // of a position, for poses: how fine an error they could see
};

}  // namespace footing
