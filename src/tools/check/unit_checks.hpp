// Wrong units. Each check corrects what it finds, so that later checks can look past it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/check/finding.hpp"
#include "tools/check/stretch.hpp"

namespace footing {

// False if the accelerometer is of no use.
bool check_imu_units(Series& imu, double true_gravity, Findings& findings);

// A gyro that shows no rotation while the accelerometer shows motion. It is a fault only if another
// sensor shows the robot rotating.
std::optional<Finding> silent_gyro(const Series& imu);

// Returns the factor that all joints have between the rate of a position and the velocity, which is
// 1 if they have none in common. Nothing if the log cannot show it.
std::optional<double> check_joint_units(Stretch& stretch, const std::vector<std::string>& names,
                                        Findings& findings);

}  // namespace footing
