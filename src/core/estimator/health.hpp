// What is the matter with an estimate.
#pragma once

#include "core/estimator/timeline.hpp"
#include "footing/state.hpp"

namespace footing {

// What is known at the moment of an estimate, but not to its stage.
struct Circumstances {
  double t = 0;                  // in a stage's seconds
  std::uint32_t imu_faults = 0;  // since the stage
  double refused_at = kNever;    // when a sample was last left out
  Outcome outcome = Outcome::Solved;
};

// Sets the health and the sources' statuses in `state`.
void assess(const Timeline& timeline, StageIndex stage, const Circumstances& now,
            State& state) noexcept;

}  // namespace footing
