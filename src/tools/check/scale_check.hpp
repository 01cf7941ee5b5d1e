// The size of a camera's motion against the accelerometer's.
#pragma once

#include "tools/check/dead_reckoning.hpp"
#include "tools/check/finding.hpp"

namespace footing {

// `camera` is that of a Stretch.
void check_scale(const Series& camera, const Mat3& R_IC, const Vec3& p_IC,
                 const DeadReckoning& reckoning, Findings& findings);

}  // namespace footing
