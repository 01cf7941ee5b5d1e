#include "tools/report/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tools/report/html.hpp"
#include "tools/report/plot.hpp"

namespace footing {
namespace {

using Spans = std::vector<Trace::Span>;

constexpr double kMapAspect = 1.5;  // as in the style sheet
constexpr int kShades = 5;

// Split where values are missing, so that no line is drawn across a gap.
std::vector<Spans> unbroken(const Trace& trace) {
  const double longest_step = std::max(0.25, 2 * trace.span_width());
  std::vector<Spans> runs;
  for (const Trace::Span& span : trace.spans()) {
    if (runs.empty() || span.first - runs.back().back().last > longest_step) runs.emplace_back();
    runs.back().push_back(span);
  }
  return runs;
}

Strokes through_extremes(const Trace& trace) {
  Strokes strokes;
  for (const Spans& run : unbroken(trace)) {
    std::vector<PlotPoint>& stroke = strokes.emplace_back();
    for (const Trace::Span& span : run) {
      const bool rises = span.lowest.x < span.highest.x;
      stroke.push_back(rises ? span.lowest : span.highest);
      stroke.push_back(rises ? span.highest : span.lowest);
    }
  }
  return strokes;
}

// One point for each span, at the height that `height` gives it.
Strokes along(const Trace& trace, double (*height)(const Trace::Span&)) {
  Strokes strokes;
  for (const Spans& run : unbroken(trace)) {
    std::vector<PlotPoint>& stroke = strokes.emplace_back();
    for (const Trace::Span& span : run) {
      stroke.push_back({(span.first + span.last) / 2, height(span)});
    }
  }
  return strokes;
}

Strokes outline(const Trace& lower, const Trace& upper) {
  Strokes out = along(upper, [](const Trace::Span& span) { return span.highest.y; });
  const Strokes back = along(lower, [](const Trace::Span& span) { return span.lowest.y; });
  for (std::size_t i = 0; i < std::min(out.size(), back.size()); ++i) {
    out[i].insert(out[i].end(), back[i].rbegin(), back[i].rend());
  }
  return out;
}

void include(Axis& axis, const Trace& trace) {
  for (const Trace::Span& span : trace.spans()) {
    axis.include(span.lowest.y);
    axis.include(span.highest.y);
  }
}

// All but the tenth of its spans that reach furthest each way.
void include_most(Axis& axis, const Trace& trace) {
  std::vector<double> means;
  for (const Trace::Span& span : trace.spans()) means.push_back(span.mean());
  if (means.empty()) return;
  std::sort(means.begin(), means.end());
  axis.include(means[means.size() / 10]);
  axis.include(means[means.size() - 1 - means.size() / 10]);
}

std::string key(std::string_view name, std::string_view style) {
  return fmt::format(R"(<span><i class="{}"></i>{}</span>)", style, escape_html(name));
}

std::string figure(std::string_view kind, std::string_view title, std::string_view legend,
                   const Plot& plot) {
  return fmt::format("<figure class=\"{}\"><figcaption><b>{}</b>{}</figcaption>\n{}</figure>\n",
                     kind, escape_html(title), legend, plot.svg(title));
}

// Widens a box of full height to `span`, or adds one where the last does not reach it.
void cover(Strokes& boxes, const Trace::Span& span, double reach) {
  if (boxes.empty() || span.first - boxes.back()[2].x > reach) {
    boxes.push_back({{span.first, 0}, {span.first, 1}, {span.last, 1}, {span.last, 0}});
  }
  boxes.back()[2].x = boxes.back()[3].x = span.last;
}

}  // namespace

std::string line_chart(std::string_view title, double duration,
                       const std::vector<Drawn<Trace>>& lines) {
  return band_chart(title, duration, lines, {"", "", Band()});
}

std::string band_chart(std::string_view title, double duration,
                       const std::vector<Drawn<Trace>>& lines, const Drawn<Band>& band) {
  Axis y;
  for (const Drawn<Trace>& line : lines) include(y, line.data);
  include_most(y, band.data.lower);
  include_most(y, band.data.upper);
  y.pad();
  y.mark(6);

  Plot plot(time_axis(duration), y);
  const std::string band_style = fmt::format("band {}", band.colour);
  plot.draw(outline(band.data.lower, band.data.upper), band_style);
  std::string legend;
  for (const Drawn<Trace>& line : lines) {
    if (line.data.spans().empty()) continue;
    plot.draw(through_extremes(line.data), line.colour);
    legend += key(line.name, line.colour);
  }
  if (!band.data.upper.spans().empty()) legend += key(band.name, band_style);
  return figure("chart", title, legend, plot);
}

std::string spread_chart(std::string_view title, double duration, const Trace& trace) {
  Strokes range = outline(trace, trace);
  Strokes mean = along(trace, [](const Trace::Span& span) { return span.mean(); });
  Axis y;
  for (Strokes* strokes : {&range, &mean}) {
    for (std::vector<PlotPoint>& stroke : *strokes) {
      for (PlotPoint& point : stroke) {
        point.y = std::log10(std::max(point.y, 0.1));
        y.include(point.y);
      }
    }
  }
  y.pad();
  y = {std::floor(y.lowest), std::ceil(y.highest), {}};
  for (auto power = static_cast<int>(y.lowest); power <= y.highest; ++power) {
    y.ticks.push_back({static_cast<double>(power), fmt::format("{:g}", std::pow(10, power))});
  }
  Plot plot(time_axis(duration), y);
  plot.draw(range, "band purple");
  plot.draw(mean, "purple");
  return figure("chart", title, key("mean", "purple") + key("least to most", "band purple"), plot);
}

std::string map_chart(std::string_view title, const std::vector<Drawn<Track>>& tracks) {
  Axis x;
  Axis y;
  for (const Drawn<Track>& track : tracks) {
    for (const PlotPoint& point : track.data.points()) {
      x.include(point.x);
      y.include(point.y);
    }
  }
  x.pad();
  y.pad();
  const double height = std::max(y.highest - y.lowest, (x.highest - x.lowest) / kMapAspect);
  const auto stretch = [](Axis& axis, double length, int ticks) {
    const double middle = (axis.lowest + axis.highest) / 2;
    axis = {middle - length / 2, middle + length / 2, {}};
    axis.mark(ticks);
  };
  stretch(x, kMapAspect * height, 9);
  stretch(y, height, 6);

  Plot plot(x, y);
  std::string legend;
  for (const Drawn<Track>& track : tracks) {
    if (track.data.points().empty()) continue;
    plot.draw({track.data.points()}, track.colour);
    legend += key(track.name, track.colour);
    if (&track == &tracks.back()) plot.ring(track.data.points().front());
  }
  return figure("map", title, legend, plot);
}

std::string lane_chart(std::string_view title, std::string_view remark, double duration,
                       const Trace& shade, const Drawn<Trace>& marks) {
  std::array<Strokes, kShades + 1> shaded;
  for (const Spans& run : unbroken(shade)) {
    for (std::size_t i = 0; i < run.size(); ++i) {
      Trace::Span span = run[i];
      if (i + 1 < run.size()) span.last = run[i + 1].first;  // a value holds until the next
      cover(shaded.at(std::lround(kShades * span.mean())), span, 0);
    }
  }
  Strokes marked;
  for (const Trace::Span& span : marks.data.spans()) cover(marked, span, duration / 500);

  Axis x = time_axis(duration);
  x.ticks.clear();
  Plot plot(x, {0, 1, {}});
  for (int i = 1; i <= kShades; ++i) plot.draw(shaded[i], "bar blue", 0.7 * i / kShades);
  plot.draw(marked, fmt::format("mark {}", marks.colour));
  std::string legend = "<span>" + escape_html(remark) + "</span>";
  if (!marked.empty() && !marks.name.empty()) legend += key(marks.name, marks.colour);
  return figure("lane", title, legend, plot);
}

std::string lane_ruler(double duration) {
  const Plot plot(time_axis(duration), {0, 1, {}});
  return "<figure class=\"ruler\">" + plot.svg("time") + "</figure>\n";
}

}  // namespace footing
