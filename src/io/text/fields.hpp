// The pieces of a table's lines: fields, and the headings of columns.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/number.hpp"

namespace footing {

// Trimmed, and without their quotes. A space as separator stands for any run of spaces and tabs.
// False if the line ends inside quotes.
bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields);

// "w_x [deg/s]" has the name "w_x" and the unit "deg/s".
struct Heading {
  explicit Heading(std::string_view field);

  // Such as "t", "Time (ms)", "#timestamp [ns]" and "stamp_us".
  bool is_time() const;
  // Nothing if the heading names no unit of time.
  std::optional<TimeUnit> time_unit() const;
  // What turns the column's values into SI units: 1 unless it says degrees, g, millimetres...
  double scale() const;

  std::string text;  // all of it
  std::string name;
  std::string unit;  // in lower case
};

// The unit of a time column whose heading names none, from its first values.
struct TimeUnitGuess {
  TimeUnit unit = TimeUnit::Seconds;
  bool from_rate = false;  // nothing but the size of its steps speaks for it
};
// A stream that may be slower than 5 Hz needs `likely`, which is taken wherever it makes sense.
TimeUnitGuess guess_time_unit(const std::vector<double>& values, std::optional<TimeUnit> likely);

}  // namespace footing
