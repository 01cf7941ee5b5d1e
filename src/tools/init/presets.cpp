#include "tools/init/presets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/config/suggest.hpp"
#include "footing/config.hpp"

namespace footing {
namespace {

constexpr const char* kLowState = R"(
# Unitree's LowState carries the IMU, the motors and any foot forces, and footing knows their order.
# For a bag of plain Imu and JointState messages, remove this section.
topics:
  imu: /lowstate
  # The robot's own odometry topics are not a camera's.
  poses: none
)";

constexpr const char* kNoFootSensors = R"(
# This robot has no foot sensors. Contact is inferred from the legs' motion; where the joints report
# their efforts, try:
# contact:
#   source: torques
)";

const std::vector<Preset>& presets() {
  static const std::vector<std::string> unitree_feet{"FL_foot", "FR_foot", "RL_foot", "RR_foot"};
  static const std::vector<Preset> all{
      {"a1", "trunk", "imu_link", unitree_feet, 0.02, ""},
      {"go1", "trunk", "imu_link", unitree_feet, 0.02, ""},
      {"go2", "base", "imu", unitree_feet, 0.022, kLowState},
      {"g1",
       "pelvis",
       "imu_in_pelvis",
       {"left_ankle_roll_link", "right_ankle_roll_link"},
       0,
       std::string(kLowState) + kNoFootSensors},
      {"cassie", "pelvis", "imu", {"left_foot", "right_foot"}, 0, ""},
      {"icub", "root_link", "root_link_imu_frame", {"l_sole", "r_sole"}, 0, ""},
  };
  return all;
}

}  // namespace

std::vector<std::string> preset_names() {
  std::vector<std::string> names;
  for (const Preset& preset : presets()) names.push_back(preset.name);
  return names;
}

const Preset& find_preset(const std::string& name) {
  for (const Preset& preset : presets()) {
    if (preset.name == name) return preset;
  }
  throw Error("there is no preset '" + name + "'" + suggestion(name, preset_names()));
}

void apply_preset(const Preset& preset, const RobotShape& shape, RobotGuess& guess) {
  const std::vector<Link>& links = shape.model.links;
  const auto settle = [&](const std::string& key, const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      const auto is_it = [&](const Link& link) { return link.name == name; };
      if (std::any_of(links.begin(), links.end(), is_it)) continue;
      std::string& doubt = guess.doubts[key];
      doubt = fmt::format("The preset's link '{}' is not in this URDF. {}", name,
                          doubt.empty() ? "This is the nearest in kind." : doubt);
      return false;
    }
    guess.doubts.erase(key);
    return true;
  };
  if (settle("robot.base", {preset.base})) guess.base = preset.base;
  if (settle("robot.imu", {preset.imu})) guess.imu = preset.imu;
  if (settle("robot.feet", preset.feet)) guess.feet = preset.feet;
  if (guess.feet.size() != preset.feet.size()) {
    throw Error(fmt::format("{}: has {} feet, and the preset {} has {}; leave out --preset",
                            shape.model.source, guess.feet.size(), preset.name,
                            preset.feet.size()));
  }
  guess_foot_radius(shape, guess);
  if (!guess.wheels && guess.doubts.erase("robot.foot_radius") != 0)
    guess.foot_radius = preset.foot_radius;
}

}  // namespace footing
