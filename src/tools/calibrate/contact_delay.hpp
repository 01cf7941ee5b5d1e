// The delay of flags and forces, from when each foot was really at rest.
#pragma once

#include <optional>
#include <vector>

#include "tools/calibrate/stretch.hpp"

namespace footing::calibrate {

template <class Value>
struct Timed {
  double t = 0;
  Value value;
};

// Adds a lag for each stance of one foot whose middle lies in the stretch.
void add_contact_lags(const std::vector<Timed<Vec3>>& path, const std::vector<Timed<double>>& load,
                      std::vector<Stretch::ContactLag>& lags);

struct ContactDelay {
  double delay = 0;
  // A foot rests for longer or shorter than it is loaded, so the two ends of a stance give two
  // delays. This is half their difference, plus the error of their mean.
  double uncertainty = 0;
};

// Empty for too few stances.
std::optional<ContactDelay> contact_delay(const std::vector<Stretch>& stretches);

}  // namespace footing::calibrate
