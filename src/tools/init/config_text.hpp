#pragma once

#include <string>

#include "tools/init/robot_guess.hpp"

namespace footing {

// A robot.yaml with a comment on each setting, and "# CHECK:" above each that is in doubt.
// `urdf` is empty for one that each bag brings along.
std::string config_text(const std::string& urdf, const RobotGuess& guess);

}  // namespace footing
