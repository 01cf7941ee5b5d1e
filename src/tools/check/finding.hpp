#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace footing {

enum class Severity : std::uint8_t {
  Fault,      // a proven mistake in the set-up
  Warning,    // it costs accuracy, or the evidence is short of proof
  Note,       // nothing is wrong, but there is something to know or to gain
  Unchecked,  // the log gives no evidence either way
};

enum class Search : std::uint8_t {
  Thorough,
  Quick,  // looks for a cause only where sensors plainly disagree
};

struct Finding {
  Severity severity = Severity::Fault;
  std::string title;  // a few words, as in docs/troubleshooting.md
  std::string evidence;
  std::string remedy;
};

using Findings = std::vector<Finding>;

inline constexpr const char* kCalibrateCommand = "`footing calibrate LOG -o calibration.yaml`";

}  // namespace footing
