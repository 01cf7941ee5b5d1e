// The kinds of figure on the page. Names and titles are plain text; the results are HTML.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/report/trace.hpp"

namespace footing {

// `colour` names classes of the style sheet. One with no values is left out, legend and all.
template <class Data>
struct Drawn {
  std::string_view name;
  std::string_view colour;
  const Data& data;
};

// Later lines are drawn over earlier ones. The scale holds every line whole, but cuts off a band
// where it is unusually wide, as it is at the start.
std::string line_chart(std::string_view title, double duration,
                       const std::vector<Drawn<Trace>>& lines);
std::string band_chart(std::string_view title, double duration,
                       const std::vector<Drawn<Trace>>& lines, const Drawn<Band>& band);

// The mean and the range of positive values, on a logarithmic scale.
std::string spread_chart(std::string_view title, double duration, const Trace& trace);

// With one scale for both axes, and a ring where the last track starts.
std::string map_chart(std::string_view title, const std::vector<Drawn<Track>>& tracks);

// A strip shaded by the mean of `shade`, from 0 to 1, and marked wherever `marks` has any value.
std::string lane_chart(std::string_view title, std::string_view remark, double duration,
                       const Trace& shade, const Drawn<Trace>& marks);
// The times, to go under some lanes.
std::string lane_ruler(double duration);

}  // namespace footing
