#pragma once

#include <string>

#include "tools/calibrate/calibrate.hpp"

namespace footing::calibrate {

// For the terminal: each value, what would show the missing ones, and the check.
std::string report_text(const Result& result);

// For -c: the settings that differ from the given ones.
std::string config_text(const Config& given, const Result& result);

}  // namespace footing::calibrate
