// When each foot is on the ground, by the log's contacts or forces.
#pragma once

#include <vector>

#include "footing/config.hpp"
#include "tools/check/stretch.hpp"

namespace footing {

struct TimeSpan {
  double length() const { return to - from; }

  double from = 0;
  double to = 0;
};

using Stances = std::vector<std::vector<TimeSpan>>;  // by foot, in time order

// With the configured thresholds. Empty if the stretch has neither stream.
Stances find_stances(const Stretch& stretch, const Config& config);

bool any_stands(const Stances& stances, double t);

// The median.
double usual_length(const Stances& stances);

// The parts of `whole` that none of the spans covers.
std::vector<TimeSpan> gaps_between(const std::vector<TimeSpan>& spans, TimeSpan whole);

}  // namespace footing
