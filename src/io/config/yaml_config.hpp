// Settings to and from YAML.
#pragma once

#include <string>

#include "footing/config.hpp"

namespace footing {

inline constexpr std::size_t kMaxYamlBytes = 1U << 20U;

// Sets what the file sets, and leaves the rest. Throws Error with file and line.
void apply_yaml(const std::string& file, Config& config);

// Every setting that differs from its default. Paths are written as they are, so make each one
// absolute, or relative to the folder that the text is saved in.
std::string to_yaml(const Config& config);

}  // namespace footing
