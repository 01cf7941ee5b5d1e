// Finds a robot's calibration from stretches of its logs. docs/calibration.md has the method.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "footing/config.hpp"
#include "tools/calibrate/stretch.hpp"

namespace footing::calibrate {

enum class Verdict : std::uint8_t {
  Changed,
  Fine,      // known to be right, or nearly
  NotShown,  // the logs cannot tell
};

struct Value {
  std::string kind;  // such as "joint's zero"
  std::string name;  // the kind, with the axis or joint
  std::string unit;
  double given = 0;
  double found = 0;
  double sigma = 0;
  Verdict verdict = Verdict::NotShown;
  std::string motion;  // what would show it
};

struct Result {
  std::vector<Value> values;
  Config config;  // the given one, with the changes
  double fitted_seconds = 0;
  double held_out_seconds = 0;
  double slip_discount = 1;      // how many times the feet's giving way widens the legs' sigmas
  double misfit_ratio = 1;       // of the held-out stretches: with the changes over without
  bool dropped_changes = false;  // some that the fit called for did not help those stretches
};

// `progress` is told the share that is done. Throws Error if there are too few stretches.
Result find_calibration(const Config& given, const std::vector<Stretch>& stretches,
                        const std::function<void(double)>& progress);

}  // namespace footing::calibrate
