#include "tools/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "tools/report/html.hpp"

namespace footing {
namespace {

// Paths are written as whole steps on a grid, which is finer than a screen and short to write.
constexpr int kGridWidth = 2000;
constexpr int kGridHeight = 1000;

long on_grid(double fraction, int size) {
  return std::lround(size * std::clamp(fraction, -.1, 1.1));
}

double round_step(double least) {
  const double decade = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= least) return factor * decade;
  }
  return 10 * decade;
}

}  // namespace

void Axis::include(double value) {
  lowest = std::min(lowest, value);
  highest = std::max(highest, value);
}

void Axis::pad() {
  if (lowest > highest) include(0);
  const double least = 1e-3 * std::max({std::abs(lowest), std::abs(highest), 0.1});
  const double margin = std::max(0.06 * (highest - lowest), least);
  lowest -= margin;
  highest += margin;
}

void Axis::mark(int count) {
  const double step = round_step((highest - lowest) / count);
  const auto last = static_cast<long>(std::floor(highest / step));
  for (auto i = static_cast<long>(std::ceil(lowest / step)); i <= last; ++i) {
    const double value = static_cast<double>(i) * step;
    ticks.push_back({value, fmt::format("{:g}", value)});
  }
}

Axis time_axis(double duration) {
  duration = std::max(duration, 1e-3);
  std::pair<double, const char*> unit{1, " s"};
  if (duration > 600) unit = {60, " min"};
  if (duration > 6 * 3600) unit = {3600, " h"};
  Axis axis{0, duration / unit.first, {}};
  axis.mark(7);
  axis.highest = duration;
  for (Axis::Tick& tick : axis.ticks) tick = {tick.value * unit.first, tick.label + unit.second};
  return axis;
}

Plot::Plot(Axis x, Axis y) : x_(std::move(x)), y_(std::move(y)) {}

void Plot::draw(const Strokes& strokes, std::string_view style, double opacity) {
  std::string path;
  for (const std::vector<PlotPoint>& stroke : strokes) {
    std::pair<long, long> pen;
    for (const PlotPoint& point : stroke) {
      const std::pair<long, long> to{on_grid(x_.fraction(point.x), kGridWidth),
                                     on_grid(1 - y_.fraction(point.y), kGridHeight)};
      if (&point == &stroke.front()) {
        path += fmt::format("M{} {}l0 0", to.first, to.second);  // a lone point shows as a dot
      } else if (to != pen) {
        path += fmt::format("{: }{: }", to.first - pen.first, to.second - pen.second);
      }
      pen = to;
    }
  }
  if (path.empty()) return;
  const std::string faded = opacity < 1 ? fmt::format(R"( opacity="{:.2f}")", opacity) : "";
  paths_ += fmt::format("<path class=\"{}\"{} d=\"{}\"/>\n", style, faded, path);
}

void Plot::ring(const PlotPoint& point) {
  rings_ += fmt::format(R"(<circle cx="{:.2f}%" cy="{:.2f}%" r="4"/>)", 100 * x_.fraction(point.x),
                        100 * (1 - y_.fraction(point.y)));
}

std::string Plot::svg(std::string_view label) const {
  std::string svg = fmt::format(R"(<svg role="img" aria-label="{}">)", escape_html(label));
  for (const Axis::Tick& tick : x_.ticks) {
    svg += fmt::format(R"(<line x1="{0:.2f}%" x2="{0:.2f}%" y2="100%"/>)"
                       R"(<text x="{0:.2f}%" y="100%" dy="15" text-anchor="middle">{1}</text>)",
                       100 * x_.fraction(tick.value), tick.label);
  }
  for (const Axis::Tick& tick : y_.ticks) {
    svg += fmt::format(R"(<line y1="{0:.2f}%" y2="{0:.2f}%" x2="100%"/>)"
                       R"(<text x="-6" y="{0:.2f}%" dy="4" text-anchor="end">{1}</text>)",
                       100 * (1 - y_.fraction(tick.value)), tick.label);
  }
  return svg +
         fmt::format("\n<svg viewBox=\"0 0 {} {}\" preserveAspectRatio=\"none\">\n{}</svg>{}</svg>",
                     kGridWidth, kGridHeight, paths_, rings_);
}

}  // namespace footing
