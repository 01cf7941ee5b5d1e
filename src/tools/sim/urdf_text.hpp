#pragma once

#include <string>

#include "tools/sim/sim_robot.hpp"

namespace footing {

// The robot as a URDF, with a collision sphere on each ball foot.
std::string urdf_text(const std::string& name, const SimRobot& robot);

}  // namespace footing
