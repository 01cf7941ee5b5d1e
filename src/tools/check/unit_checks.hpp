// Wrong units. Each check mends what it finds, so that later checks can look past it.
#pragma once

#include <string>
#include <vector>

#include "tools/check/finding.hpp"
#include "tools/check/stretch.hpp"

namespace footing {

// False if the accelerometer is past mending.
bool check_imu_units(Series& imu, double true_gravity, Findings& findings);

void check_joint_units(Stretch& stretch, const std::vector<std::string>& names, Findings& findings);

}  // namespace footing
