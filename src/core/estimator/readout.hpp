// From the IMU's state in the window to what the user asked for: the base's, with its covariance.
#pragma once

#include "core/estimator/timeline.hpp"
#include "footing/state.hpp"

namespace footing {

// Fills all of `state` but its time and health, from the horizon's last solution at `stage`.
// `since` carries that on to a later IMU sample; its readings are the ones in force, and carry it
// `lead` seconds further.
void read_out(const Timeline& timeline, StageIndex stage, const ImuIncrement& since, double lead,
              const LinkMotion& base, State& state) noexcept;

// For the time before the first stage.
void read_out(const InitialState& initial, State& state) noexcept;

}  // namespace footing
