#include "tools/check/stances.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace footing {
namespace {

constexpr double kForceBlock = 2;  // s; longer than a stride, and too short for an offset to drift

// Where `level`, a function of the row, rises above `on` and has not yet fallen below `off`.
template <class Level>
std::vector<TimeSpan> spans_above(const Series& series, const Level& level, double on, double off) {
  std::vector<TimeSpan> spans;
  bool inside = false;
  for (int i = 0; i < series.size(); ++i) {
    const bool above = level(i) > (inside ? off : on);
    if (above && !inside) spans.push_back({series.time(i), series.time(i)});
    if (inside) spans.back().to = series.time(i);
    inside = above;
  }
  return spans;
}

struct ForceRange {
  double t;
  double unloaded;
  double width;
};

std::vector<ForceRange> force_ranges(const Series& forces, int foot) {
  const std::vector<double> values = forces.column(foot);
  std::vector<ForceRange> ranges;
  for (int first = 0; first < forces.size();) {
    const int last = forces.row_before(forces.time(first) + kForceBlock);
    const std::vector<double> block(values.begin() + first, values.begin() + last + 1);
    const double low = quantile(block, 0.02);
    const double middle = (forces.time(first) + forces.time(last)) / 2;
    ranges.push_back({middle, low, quantile(block, 0.95) - low});
    if (last + 1 == forces.size()) break;
    first = (first + last) / 2 + 1;
  }
  return ranges;
}

// Forces may be raw counts with an offset that drifts, so each is judged by the range that its
// foot showed at the nearest time when it stepped.
Stances stances_from_forces(const Series& forces) {
  std::vector<std::vector<ForceRange>> ranges;
  std::vector<double> widths;
  for (int foot = 0; foot < forces.width(); ++foot) {
    std::vector<double> own;
    for (const ForceRange& range : ranges.emplace_back(force_ranges(forces, foot))) {
      own.push_back(range.width);
    }
    widths.push_back(quantile(own, 0.9));
  }
  const double widest = *std::max_element(widths.begin(), widths.end());
  Stances stances(forces.width());
  for (int foot = 0; foot < forces.width(); ++foot) {
    if (widths[foot] <= 0.05 * widest) continue;  // only a dead sensor's noise
    std::vector<ForceRange> stepping;
    std::copy_if(ranges[foot].begin(), ranges[foot].end(), std::back_inserter(stepping),
                 [&](const ForceRange& range) { return range.width >= 0.6 * widths[foot]; });
    const auto load = [&](int i) {
      const double t = forces.time(i);
      const ForceRange& range = *std::min_element(
          stepping.begin(), stepping.end(),
          [&](const auto& a, const auto& b) { return std::abs(a.t - t) < std::abs(b.t - t); });
      return (forces.row(i)[foot] - range.unloaded) / range.width;
    };
    stances[foot] = spans_above(forces, load, 0.35, 0.25);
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
    stances[foot] =
        spans_above(series, [&](int i) { return series.row(i)[foot]; }, threshold, threshold);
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
