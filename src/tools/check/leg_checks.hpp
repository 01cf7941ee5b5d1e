// Legs, contacts and the IMU, each against the others.
#pragma once

#include "tools/check/leg_hypotheses.hpp"

namespace footing {

// Returns the IMU with the faults that were found in it corrected; null if it is of no use.
std::shared_ptr<const DeadReckoning> check_legs(const Stretch& stretch,
                                                std::shared_ptr<const Kinematics> kinematics,
                                                std::shared_ptr<const DeadReckoning> imu,
                                                const LegHints& hints, Search search,
                                                Findings& findings);

}  // namespace footing
