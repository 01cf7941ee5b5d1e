#pragma once

#include <fmt/format.h>

#include <cmath>
#include <string>

#include "tools/check/finding.hpp"

namespace footing {

// A few hundredths of a second blur each step or turn. Much more mixes up one with the next.
inline Finding time_offset(const std::string& streams, double delay) {
  return {std::abs(delay) > 0.04 ? Severity::Fault : Severity::Warning, "streams offset in time",
          fmt::format("The stamps of the {} are {:.0f} ms {} the IMU's.", streams,
                      1e3 * std::abs(delay), delay > 0 ? "later than" : "earlier than"),
          fmt::format("Stamp each sample when it is measured, from one clock. For this log, add "
                      "{:.3f} s to those stamps; or run {}.",
                      -delay, kCalibrateCommand)};
}

}  // namespace footing
