// The mistakes in an IMU that the legs can show: its place, its axes, its scales and its clock.
#pragma once

#include <string>
#include <vector>

#include "tools/check/leg_hypotheses.hpp"

namespace footing {

std::vector<LegHypothesis> imu_hypotheses(const LegFit& fit, const LegSetup& setup,
                                          const LegHints& hints);

// The links with "imu" in their names, other than robot.imu.
std::vector<std::string> other_imu_links(const Config& config);

}  // namespace footing
