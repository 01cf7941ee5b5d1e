// A table of stamped rows, CSV or TUM, read one row at a time. docs/formats.md says what it takes.
#pragma once

#include <cstdint>
#include <deque>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/fields.hpp"
#include "io/text/number.hpp"
#include "io/text/text_reader.hpp"

namespace footing {

struct TableOptions {
  // For a file without a header: its columns, time first.
  std::vector<std::string> columns;
  // Where the header names no unit of time: the one to use, or the one to expect of a slow stream.
  std::optional<TimeUnit> time_unit;
  std::optional<TimeUnit> likely_time_unit;
};

// Throws Error, with file and line, on what it cannot read.
class TableReader {
 public:
  using Spellings = std::initializer_list<std::string_view>;

  explicit TableReader(const std::string& file, const TableOptions& options = {});

  // The column with the first of these names that the table has, in any letter case.
  std::optional<int> find(Spellings names) const;
  int require(Spellings names) const;

  // False at the end. Skips blank rows, comments, repeated headers and a last line that is cut off.
  bool next();

  // Of the current row. Times are in nanoseconds, and numbers in SI units; an empty cell is NaN.
  std::int64_t time() const { return time_; }
  double number(int column);
  // An angle that is in degrees, unless its heading says radians.
  double degrees(int column);
  std::string_view text(int column) const { return fields_[column]; }

  // Throws Error about the current row.
  [[noreturn]] void fail(const std::string& problem) const;

  const std::string& file() const { return lines_.file(); }
  long line_number() const { return line_.number; }
  TimeUnit time_unit() const { return time_unit_; }
  double progress() const { return lines_.progress(); }
  std::vector<std::string> warnings() const;

 private:
  struct Line {
    std::string text;
    long number = 0;
    bool ended = true;
  };

  // In table_header.cpp.
  void read_ahead();
  void find_header();
  void take_row_of_units();
  void assume_header(const std::vector<std::string>& columns);
  void choose_time_unit(const TableOptions& options);

  bool take_line(Line& line);
  bool split_row();
  bool is_data() const;
  bool is_cut_off() const;
  void check_width() const;
  bool read_time();
  std::string_view plain_number(int column);
  double unusual_number(int column);

  TextReader lines_;
  std::deque<Line> ahead_;  // the first lines, from which header and unit of time are told
  char separator_ = ',';
  char decimal_mark_ = 0;  // unknown until a number has one
  std::vector<Heading> headings_;
  std::vector<double> scales_;
  int time_column_ = 0;
  TimeUnit time_unit_ = TimeUnit::Seconds;

  Line line_;
  std::vector<std::string_view> fields_;
  std::string respelled_;
  bool ends_in_number_ = true;  // the row before did
  std::int64_t time_ = 0;

  long rows_ = 0;
  std::map<int, long> valueless_cells_;  // by column
  long timeless_rows_ = 0;
  long first_timeless_line_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace footing
