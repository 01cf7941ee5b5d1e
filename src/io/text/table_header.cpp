// The part of TableReader that makes sense of the top of a file.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/config/suggest.hpp"
#include "footing/config.hpp"
#include "io/text/strings.hpp"
#include "io/text/table_reader.hpp"

namespace footing {
namespace {

constexpr std::size_t kLinesAhead = 200;
constexpr std::size_t kBytesAhead = 4 * kMaxLineBytes;
constexpr std::size_t kMaxColumns = 10'000;

using Fields = std::vector<std::string_view>;

std::optional<double> loose_number(std::string_view field) {
  std::string text(field);
  std::replace(text.begin(), text.end(), ',', '.');
  return parse_double(text);
}

// "# t x y z" has four fields, not five.
std::string_view without_comment_sign(std::string_view line) {
  const std::size_t first = line.find_first_not_of("#% ");
  return first == std::string_view::npos ? "" : line.substr(first);
}

// The separator with which a line has the heading of a time and at least one more.
std::optional<char> header_separator(std::string_view line) {
  Fields fields;
  for (const char separator : {'\t', ';', ',', '|', ' '}) {
    if (separator == ' ' && line.find_first_of(",;|") != std::string_view::npos) break;
    if (!split_fields(without_comment_sign(line), separator, fields)) continue;
    const auto is_time = [](std::string_view field) { return Heading(field).is_time(); };
    if (fields.size() > 1 && std::any_of(fields.begin(), fields.end(), is_time)) return separator;
  }
  return std::nullopt;
}

// "t" wins over "time" and the like, which may be a column of the user's own.
int time_column(const std::vector<Heading>& headings) {
  auto found = std::find_if(headings.begin(), headings.end(),
                            [](const Heading& heading) { return lower_case(heading.name) == "t"; });
  if (found == headings.end()) {
    found = std::find_if(headings.begin(), headings.end(),
                         [](const Heading& heading) { return heading.is_time(); });
  }
  return static_cast<int>(found - headings.begin());
}

}  // namespace

TableReader::TableReader(const std::string& file, const TableOptions& options) : lines_(file) {
  read_ahead();
  if (options.columns.empty()) {
    find_header();
    take_row_of_units();
  } else {
    assume_header(options.columns);
  }
  for (const Heading& heading : headings_) scales_.push_back(heading.scale());
  choose_time_unit(options);
}

void TableReader::read_ahead() {
  std::size_t bytes = 0;
  std::string_view text;
  while (ahead_.size() < kLinesAhead && bytes < kBytesAhead && lines_.next(text)) {
    if (trimmed(text).empty()) continue;
    ahead_.push_back({std::string(text), lines_.line_number(), lines_.line_ended()});
    bytes += text.size();
  }
}

// A title may look like a header, so the header is the last such line before the first row of data.
void TableReader::find_header() {
  if (ahead_.empty()) throw Error(file() + ": is empty");
  std::size_t header = 0;
  Fields fields;
  for (std::size_t i = 0; i < ahead_.size(); ++i) {
    const std::string& text = ahead_[i].text;
    if (!headings_.empty()) {
      split_fields(text, separator_, fields);
      if (time_column_ < static_cast<int>(fields.size()) && loose_number(fields[time_column_])) {
        break;
      }
    }
    const std::optional<char> separator = header_separator(text);
    // Nor does a comment under the header take its place.
    if (!separator ||
        (text[0] == '#' && !headings_.empty() && *separator == ' ' && separator_ != ' ')) {
      continue;
    }
    header = i;
    separator_ = *separator;
    split_fields(separator_ == '\t' ? text : without_comment_sign(text), separator_, fields);
    line_.number = ahead_[i].number;
    if (fields.size() > kMaxColumns) fail(fmt::format("has more than {} columns", kMaxColumns));
    headings_ = std::vector<Heading>(fields.begin(), fields.end());
    time_column_ = time_column(headings_);
  }
  if (headings_.empty()) {
    throw Error(
        fmt::format("{}: has no header with a time 't' and other columns; its first line is {}",
                    file(), excerpt(ahead_.front().text)));
  }
  while (headings_.back().text.empty()) headings_.pop_back();
  ahead_.erase(ahead_.begin(), ahead_.begin() + static_cast<long>(header) + 1);
}

// Some loggers put the units in a row of their own, under the header.
void TableReader::take_row_of_units() {
  Fields fields;
  if (ahead_.empty() || !split_fields(ahead_.front().text, separator_, fields)) return;
  if (fields.size() < headings_.size() || std::any_of(fields.begin(), fields.end(), loose_number))
    return;
  const auto unit_in = [&](std::size_t column) {
    const Heading cell(fields[column]);
    return cell.name == "-" ? "" : cell.name.empty() ? cell.unit : lower_case(cell.name);
  };
  if (!unit_in(time_column_).empty() && !time_unit_named(unit_in(time_column_))) return;
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    if (headings_[column].unit.empty()) headings_[column].unit = unit_in(column);
  }
  ahead_.pop_front();
}

void TableReader::assume_header(const std::vector<std::string>& columns) {
  headings_ = std::vector<Heading>(columns.begin(), columns.end());
  separator_ = ' ';
  Fields fields;
  for (std::size_t i = 0; i < ahead_.size(); ++i) {
    for (const char separator : {' ', ';', ','}) {
      split_fields(ahead_[i].text, separator, fields);
      if (fields.size() < 3 || !loose_number(fields[1]) || !loose_number(fields[2])) continue;
      if (ahead_[i].text[0] == '#' || fields[1].back() == ',') continue;
      separator_ = separator;
      ahead_.erase(ahead_.begin(), ahead_.begin() + static_cast<long>(i));  // titles
      return;
    }
  }
}

void TableReader::choose_time_unit(const TableOptions& options) {
  const Heading& heading = headings_[time_column_];
  if (!heading.unit.empty() && !heading.time_unit() && !options.time_unit) {
    fail(fmt::format("the unit of {} is not one of s, ms, us and ns", excerpt(heading.text)));
  }
  if (const auto stated = heading.time_unit() ? heading.time_unit() : options.time_unit) {
    time_unit_ = *stated;
    return;
  }
  std::vector<double> values;
  Fields fields;
  for (const Line& line : ahead_) {
    split_fields(line.text, separator_, fields);
    if (time_column_ >= static_cast<int>(fields.size())) continue;
    const std::optional<double> value = loose_number(fields[time_column_]);
    if (value && std::isfinite(*value)) values.push_back(*value);
  }
  const TimeUnitGuess guess = guess_time_unit(values, options.likely_time_unit);
  time_unit_ = guess.unit;
  if (guess.from_rate) {
    warnings_.push_back(fmt::format(
        "{0}: time is taken to be in {1}, from the size of its steps; name the column t_{1}, or "
        "set log.time_unit",
        file(), to_string(time_unit_)));
  }
}

std::optional<int> TableReader::find(Spellings names) const {
  for (const std::string_view name : names) {
    std::vector<int> exact;
    std::vector<int> alike;
    for (int column = 0; column < static_cast<int>(headings_.size()); ++column) {
      const Heading& heading = headings_[column];
      if (column == time_column_) continue;
      if (heading.name == name || heading.text == name) exact.push_back(column);
      if (lower_case(heading.name) == lower_case(name)) alike.push_back(column);
    }
    const std::vector<int>& found = exact.empty() ? alike : exact;
    if (found.size() > 1) {
      throw Error(fmt::format("{}: columns {} and {} are both named {}; remove or rename one",
                              file(), found[0] + 1, found[1] + 1, excerpt(name)));
    }
    if (!found.empty()) return found[0];
  }
  return std::nullopt;
}

int TableReader::require(Spellings names) const {
  if (const std::optional<int> column = find(names)) return *column;
  std::vector<std::string> present;
  for (const Heading& heading : headings_) {
    const std::string shown = excerpt(heading.name);
    present.push_back(shown.substr(1, shown.size() - 2));
  }
  const std::string_view name = *names.begin();
  // Among a few columns, the nearest name is mostly that of another axis or foot.
  const std::string hint = present.size() > 12
                               ? suggestion(name, present)
                               : fmt::format("; its columns are {}", fmt::join(present, ", "));
  throw Error(fmt::format("{}: has no column {}{}", file(), excerpt(name), hint));
}

}  // namespace footing
