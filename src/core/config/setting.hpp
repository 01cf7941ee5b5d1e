// The one declaration of each setting. YAML, --set, Python and docs/settings.md all come from it.
#pragma once

#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

namespace footing {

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
Settings constraint_settings();

const Settings& all_settings();

// Throws Error for an unknown key, and suggests the nearest.
const Setting& find_setting(std::string_view key);

}  // namespace footing
