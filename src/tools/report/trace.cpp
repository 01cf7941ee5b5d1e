#include "tools/report/trace.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace footing {
namespace {

// Far off any real scale, yet safe to sum and to subtract.
double within_reach(double value) { return std::clamp(value, -1e15, 1e15); }

}  // namespace

void Trace::Span::merge(const Span& later) {
  last = later.last;
  if (later.lowest.y < lowest.y) lowest = later.lowest;
  if (later.highest.y > highest.y) highest = later.highest;
  sum += later.sum;
  count += later.count;
}

void Trace::add(double t, double value) {
  if (!std::isfinite(value)) return;
  while (t >= width_ * kMaxSpans) {
    width_ *= 2;
    for (const Span& span : std::exchange(spans_, {})) append(span);
  }
  const PlotPoint point{t, within_reach(value)};
  append({t, t, point, point, point.y, 1});
}

void Trace::append(const Span& span) {
  const auto index = [this](const Span& of) { return static_cast<int>(of.first / width_); };
  if (!spans_.empty() && index(span) <= index(spans_.back())) {
    spans_.back().merge(span);
  } else {
    spans_.push_back(span);
  }
}

void Track::add(const PlotPoint& point) {
  if (!std::isfinite(point.x) || !std::isfinite(point.y)) return;
  append({within_reach(point.x), within_reach(point.y)});
  while (points_.size() > kMaxPoints) {
    spacing_ *= 1.5;
    for (const PlotPoint& kept : std::exchange(points_, {})) append(kept);
  }
}

void Track::append(const PlotPoint& point) {
  // The latest point stays only until the next, unless it has got far enough from the one before.
  if (points_.size() >= 2) {
    const PlotPoint& before = points_[points_.size() - 2];
    const PlotPoint& latest = points_.back();
    if (std::hypot(latest.x - before.x, latest.y - before.y) < spacing_) points_.pop_back();
  }
  points_.push_back(point);
}

}  // namespace footing
