#include "tools/init/config_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "io/text/strings.hpp"

namespace footing {
namespace {

constexpr std::size_t kLineWidth = 100;

constexpr const char* kOtherSensors = R"(
# With a visual odometry: the pose of the frame that it reports, in the IMU frame.
# This is a camera that looks along the IMU's x, with its z ahead and its y down.
# vision:
#   camera_in_imu:
#     xyz: [0, 0, 0]
#     rpy: [-1.5708, 0, -1.5708]

# With a range sensor that points at level ground: its ray, in the IMU frame.
# range:
#   origin: [0, 0, 0]
#   direction: [0, 0, -1]
)";

// In quotes wherever YAML could read it as anything else.
std::string scalar(const std::string& text) {
  const bool plain = std::all_of(text.begin(), text.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '/' || c == '.' || c == '-';
  });
  if (plain && !text.empty() && text[0] != '-' && lower_case(text) != "null") return text;
  std::string quoted = "\"";
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += code < 0x20 ? fmt::format("\\x{:02x}", code) : std::string(1, c);
  }
  return quoted + '"';
}

std::string comment(const std::string& text) {
  std::string lines;
  std::string line = "  #";
  std::istringstream words(text);
  for (std::string word; words >> word; line += " " + word) {
    if (line.size() + word.size() < kLineWidth) continue;
    lines += line + "\n";
    line = "  #";
  }
  return lines + line + "\n";
}

}  // namespace

std::string config_text(const std::string& urdf, const RobotGuess& guess) {
  std::string text =
      "# Try this on a recording with `footing check LOG -c THIS_FILE`.\n"
      "# `footing settings` lists every other setting.\n"
      "robot:\n";
  const auto add = [&](const std::string& key, const std::string& value, const std::string& help) {
    text += comment(help);
    const auto doubt = guess.doubts.find("robot." + key);
    if (doubt != guess.doubts.end()) text += comment("CHECK: " + doubt->second);
    text += fmt::format("  {}: {}\n", key, value);
  };
  std::string feet;
  for (const std::string& foot : guess.feet) feet += (feet.empty() ? "" : ", ") + scalar(foot);

  if (urdf.empty()) {
    text += comment("The URDF comes from each bag. For `footing live`, add its file as urdf.");
  } else {
    add("urdf", scalar(urdf), "A relative path starts from this file's folder.");
  }
  add("base", scalar(guess.base), "The link whose pose and velocity are estimated.");
  add("imu", scalar(guess.imu), "The link that has the IMU's origin and axes.");
  text +=
      "  # If the IMU sits elsewhere on that link, or is turned:\n"
      "  # imu_in_link: {xyz: [0, 0, 0], rpy: [0, 0, 0]}\n";
  add("feet", "[" + feet + "]", "The links that touch the ground.");
  add("foot_radius", fmt::format("{:g}", guess.foot_radius),
      guess.wheels ? "The feet are wheels. This is their radius, in metres."
                   : "Of a ball foot, which rolls, in metres. 0 for a flat foot or a point.");
  if (guess.wheels && guess.foot_radius > 0) {
    add("foot_shape", "wheel", "Each rolls in its own plane, about its leg's last joint.");
  } else if (guess.wheels) {
    text += "  # Once they have a radius:\n  # foot_shape: wheel\n";
  }
  return text + kOtherSensors;
}

}  // namespace footing
