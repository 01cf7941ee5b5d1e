// Signals of any length, kept in bounded memory at about the resolution of a screen.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace footing {

struct PlotPoint {
  double x = 0;
  double y = 0;
};

// A value over time, as the extremes of equal spans of time, so that no spike is lost.
class Trace {
 public:
  static constexpr std::size_t kMaxSpans = 1000;

  struct Span {
    double mean() const { return sum / static_cast<double>(count); }
    void merge(const Span& later);

    double first = 0;  // the times of its first and last values
    double last = 0;
    PlotPoint lowest;
    PlotPoint highest;
    double sum = 0;
    std::int64_t count = 0;
  };

  // `t` starts at zero or later and never falls. A value that is not finite is passed over.
  void add(double t, double value);
  // In order of time. A span without values is left out.
  const std::vector<Span>& spans() const { return spans_; }
  double span_width() const { return width_; }

 private:
  void append(const Span& span);

  std::vector<Span> spans_;
  double width_ = 1e-4;
};

// What lies within a margin of a value.
struct Band {
  void add(double t, double value, double margin) {
    lower.add(t, value - margin);
    upper.add(t, value + margin);
  }

  Trace lower;
  Trace upper;
};

// A path in the plane, thinned by distance, so that no excursion is lost however brief.
class Track {
 public:
  static constexpr std::size_t kMaxPoints = 6000;

  void add(const PlotPoint& point);
  // From the first point to the latest.
  const std::vector<PlotPoint>& points() const { return points_; }

 private:
  void append(const PlotPoint& point);

  std::vector<PlotPoint> points_;
  double spacing_ = 1e-4;
};

}  // namespace footing
