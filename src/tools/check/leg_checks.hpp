#pragma once

#include "tools/check/leg_suspects.hpp"

namespace footing {

// Legs, contacts and the IMU's mounting, each against the others.
void check_legs(const Stretch& stretch, const Stances& stances, const Kinematics& kinematics,
                const DeadReckoning& reckoning, const LegHints& hints, Search search,
                Findings& findings);

}  // namespace footing
