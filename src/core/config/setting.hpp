// The one declaration of each setting. YAML, --set, Python and docs/settings.md all come from it.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace footing {

class Config;

enum class Kind : std::uint8_t {
  Flag,
  Integer,
  Number,
  Vector,   // three numbers
  Numbers,  // any count of numbers
  Choice,
  Text,
  Path,  // relative to the file that sets it
  Names,
};

struct Range {
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
};

struct Setting {
  std::string_view key;
  Kind kind;
  std::string_view fallback;  // the default as one would type it; empty for none
  std::string_view unit;      // for a Choice, the choices: "[a, b]"
  Range range;
  std::string_view help;
};

using Settings = std::vector<Setting>;

// The core's tables. Each part around the core has its own, in a settings.hpp beside its code.
Settings robot_settings();
Settings estimator_settings();

const Settings& all_settings();

// Throws Error for an unknown key, and suggests the nearest.
const Setting& find_setting(std::string_view key);

// The settings of each named source are declared once, under this prefix.
inline constexpr std::string_view kAnySource = "sources.NAME.";
// The name in a key such as "sources.lidar.kind" or "sources.lidar". Empty for any other key.
std::string_view source_in(std::string_view key);
// In alphabetical order.
std::vector<std::string> source_names(const Config& config);
// The key of that source's setting, such as "kind".
std::string source_key(std::string_view source, std::string_view setting);

}  // namespace footing
