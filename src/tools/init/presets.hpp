// What is known of common robots, beyond what their URDFs tell.
#pragma once

#include <string>
#include <vector>

#include "tools/init/robot_guess.hpp"

namespace footing {

struct Preset {
  std::string name;
  std::string base;
  std::string imu;
  std::vector<std::string> feet;
  double foot_radius;
  std::string more_yaml;
};

std::vector<std::string> preset_names();
// Throws Error.
const Preset& find_preset(const std::string& name);

// URDFs of one robot differ: where this one lacks a link of the preset's, the guess stands, with a
// doubt. Throws Error if it is the URDF of another kind of robot.
void apply_preset(const Preset& preset, const RobotShape& shape, RobotGuess& guess);

}  // namespace footing
