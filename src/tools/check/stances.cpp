#include "tools/check/stances.hpp"

#include <algorithm>

namespace footing {
namespace {

std::vector<TimeSpan> spans_above(const Series& series, int column, double on, double off) {
  std::vector<TimeSpan> spans;
  bool inside = false;
  for (int i = 0; i < series.size(); ++i) {
    const bool above = series.row(i)[column] > (inside ? off : on);
    if (above && !inside) spans.push_back({series.time(i), series.time(i)});
    if (inside) spans.back().to = series.time(i);
    inside = above;
  }
  return spans;
}

// Forces may be raw counts with an offset, so each foot is judged by its own range.
Stances stances_from_forces(const Series& forces) {
  std::vector<double> lows;
  std::vector<double> ranges;
  for (int foot = 0; foot < forces.width(); ++foot) {
    const std::vector<double> values = forces.column(foot);
    lows.push_back(quantile(values, 0.02));
    ranges.push_back(quantile(values, 0.98) - lows.back());
  }
  const double widest = *std::max_element(ranges.begin(), ranges.end());
  Stances stances(forces.width());
  for (int foot = 0; foot < forces.width(); ++foot) {
    if (ranges[foot] <= 0.05 * widest) continue;  // only a dead sensor's noise
    stances[foot] = spans_above(forces, foot, lows[foot] + 0.35 * ranges[foot],
                                lows[foot] + 0.25 * ranges[foot]);
  }
  return stances;
}

}  // namespace

Stances find_stances(const Stretch& stretch, const Config& config) {
  const bool flags = !stretch.contacts.empty();
  const Series& series = flags ? stretch.contacts : stretch.forces;
  const char* key = flags ? "contact.flag_threshold" : "contact.force_threshold";
  if (series.empty()) return {};
  if (!config.has(key)) return stances_from_forces(series);
  const double threshold = config.number(key);
  Stances stances(series.width());
  for (int foot = 0; foot < series.width(); ++foot) {
    stances[foot] = spans_above(series, foot, threshold, threshold);
  }
  return stances;
}

bool any_stands(const Stances& stances, double t) {
  return std::any_of(stances.begin(), stances.end(), [&](const std::vector<TimeSpan>& spans) {
    const auto next = std::partition_point(spans.begin(), spans.end(),
                                           [&](TimeSpan span) { return span.to < t; });
    return next != spans.end() && next->from <= t;
  });
}

double usual_length(const Stances& stances) {
  std::vector<double> lengths;
  for (const std::vector<TimeSpan>& spans : stances) {
    for (const TimeSpan& span : spans) {
      if (span.length() > 0.05) lengths.push_back(span.length());  // not a bounce
    }
  }
  return quantile(lengths, 0.5);
}

std::vector<TimeSpan> gaps_between(const std::vector<TimeSpan>& spans, TimeSpan whole) {
  std::vector<TimeSpan> gaps;
  for (const TimeSpan& span : spans) {
    if (span.from > whole.from) gaps.push_back({whole.from, span.from});
    whole.from = span.to;
  }
  if (whole.length() > 0) gaps.push_back(whole);
  return gaps;
}

}  // namespace footing
