// Axes and paths in SVG. The data stretch to any width; labels and lines keep their size.
#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "tools/report/trace.hpp"

namespace footing {

struct Axis {
  struct Tick {
    double value;
    std::string label;
  };

  void include(double value);
  // Leaves a margin around what was included, and gives a constant some room.
  void pad();
  // Sets about `count` ticks, at round values.
  void mark(int count);
  // From 0 at `lowest` to 1 at `highest`.
  double fraction(double value) const { return (value - lowest) / (highest - lowest); }

  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();
  std::vector<Tick> ticks;
};

// From zero to `duration` seconds, labelled in seconds, minutes or hours.
Axis time_axis(double duration);

// Runs of joined points.
using Strokes = std::vector<std::vector<PlotPoint>>;

class Plot {
 public:
  Plot(Axis x, Axis y);

  // `style` names classes of the style sheet.
  void draw(const Strokes& strokes, std::string_view style, double opacity = 1);
  void ring(const PlotPoint& point);
  // `label` is plain text, for those who cannot see the picture.
  std::string svg(std::string_view label) const;

 private:
  Axis x_;
  Axis y_;
  std::string paths_;
  std::string rings_;
};

}  // namespace footing
