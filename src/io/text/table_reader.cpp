// The part of TableReader that reads rows.
#include "io/text/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "footing/config.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

// How spreadsheets, R, pandas and C libraries write that there is no value.
bool means_missing(std::string_view field) {
  const std::string word = lower_case(field);
  for (const char* missing : {"", "na", "n/a", "#n/a", "null", "none", "-nan(ind)", "1.#qnan"}) {
    if (word == missing) return true;
  }
  return false;
}

}  // namespace

bool TableReader::next() {
  while (take_line(line_)) {
    const bool complete = split_row();
    if (complete && !is_data()) continue;
    if (!line_.ended && (!complete || is_cut_off())) {
      warnings_.push_back(
          fmt::format("{}:{}: the last line is cut off, and was left out", file(), line_.number));
      continue;
    }
    if (!complete) fail("a quote is never closed");
    check_width();
    const std::string_view last = fields_[headings_.size() - 1];
    ends_in_number_ = !last.empty() && last.back() >= '0' && last.back() <= '9';
    if (read_time()) {
      ++rows_;
      return true;
    }
    if (timeless_rows_++ == 0) first_timeless_line_ = line_.number;
  }
  return false;
}

bool TableReader::take_line(Line& line) {
  if (!ahead_.empty()) {
    line = std::move(ahead_.front());
    ahead_.pop_front();
    return true;
  }
  std::string_view text;
  if (!lines_.next(text)) return false;
  line.text = text;
  line.number = lines_.line_number();
  line.ended = lines_.line_ended();
  return true;
}

// A field in quotes may run over several lines.
bool TableReader::split_row() {
  constexpr int kMostLines = 100;
  if (line_.text.rfind('#', 0) == 0 && line_.text.rfind("#N/A", 0) != 0) line_.text.clear();
  Line more;
  for (int lines = 1; !split_fields(line_.text, separator_, fields_); ++lines) {
    if (lines == kMostLines || line_.text.size() > kMaxLineBytes || !take_line(more)) return false;
    line_.text += ' ' + more.text;
  }
  return true;
}

bool TableReader::is_data() const {
  const auto is_empty = [](std::string_view field) { return field.empty() || field == "\x1A"; };
  if (std::all_of(fields_.begin(), fields_.end(), is_empty)) return false;
  if (time_column_ >= static_cast<int>(fields_.size())) return true;
  const std::string_view time = fields_[time_column_];
  if (time.empty() || (time[0] >= '0' && time[0] <= '9') || !Heading(time).is_time()) return true;
  // Files that were joined repeat their header, which is harmless only if it is the same.
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    if (i < fields_.size() && Heading(fields_[i]).text == headings_[i].text) continue;
    if (!line_.ended) return false;
    fail("a second header, unlike the first; split the file here");
  }
  return false;
}

bool TableReader::is_cut_off() const {
  if (fields_.size() != headings_.size()) return fields_.size() < headings_.size();
  const std::string_view last = fields_.back();
  return ends_in_number_ && last.find_first_not_of("0123456789+-.,eE") == std::string_view::npos &&
         (last.empty() || last.find_last_of("+-eE") == last.size() - 1);
}

void TableReader::check_width() const {
  std::size_t width = fields_.size();
  while (width > headings_.size() && fields_[width - 1].empty()) --width;
  if (width == headings_.size()) return;
  const bool commas = width > headings_.size() && separator_ == ',';
  fail(fmt::format("has {} where {} are expected, in {}{}",
                   counted(static_cast<long>(width), "field"), headings_.size(),
                   excerpt(line_.text),
                   commas ? "; with decimal commas, separate the fields by semicolons" : ""));
}

bool TableReader::read_time() {
  const std::optional<std::int64_t> time = parse_time(plain_number(time_column_), time_unit_);
  if (time) {
    time_ = *time;
  } else {
    unusual_number(time_column_);  // throws unless the stamp is merely missing or out of range
  }
  return time.has_value();
}

double TableReader::number(int column) {
  double value = 0;
  const std::string_view field = decimal_mark_ == '.' ? fields_[column] : plain_number(column);
  if (!parse_double(field, value)) value = unusual_number(column);
  if (std::isnan(value) && column != time_column_) ++valueless_cells_[column];
  return scales_[column] * value;
}

double TableReader::degrees(int column) {
  const double value = number(column);
  return headings_[column].unit.rfind("rad", 0) == 0 ? value * 180 / M_PI : value / scales_[column];
}

// The field with a decimal point. A file must keep to one mark, or 1,234 could mean two things.
std::string_view TableReader::plain_number(int column) {
  const std::string_view field = fields_[column];
  if (decimal_mark_ == '.' && field.find(',') == std::string_view::npos) return field;
  const std::size_t at = field.find_first_of(".,");
  if (at == std::string_view::npos) return field;
  if (field.find_first_of(".,", at + 1) != std::string_view::npos ||
      (decimal_mark_ != 0 && field[at] != decimal_mark_)) {
    fail(
        fmt::format("{} in column {} is ambiguous; keep to either decimal points or decimal "
                    "commas, and do not group thousands",
                    excerpt(field), excerpt(headings_[column].text)));
  }
  decimal_mark_ = field[at];
  respelled_ = field;
  respelled_[at] = '.';
  return respelled_;
}

double TableReader::unusual_number(int column) {
  constexpr std::string_view kMinusSign = "\xE2\x88\x92";
  std::string text(plain_number(column));
  if (column != time_column_) {
    const std::string word = lower_case(text);
    if (word == "true" || word == "false") return word == "true" ? 1 : 0;
    if (text.rfind(kMinusSign, 0) == 0) text.replace(0, kMinusSign.size(), "-");
  }
  if (const std::optional<double> value = parse_double(text)) return *value;
  if (means_missing(text)) return std::numeric_limits<double>::quiet_NaN();
  fail(fmt::format("{} in column {} is not a number; write it like {}", excerpt(fields_[column]),
                   excerpt(headings_[column].text),
                   column == time_column_ ? "12.345, in seconds" : "-1234.5 or 1e-3"));
}

void TableReader::fail(const std::string& problem) const {
  throw Error(fmt::format("{}:{}: {}", file(), line_.number, problem));
}

std::vector<std::string> TableReader::warnings() const {
  std::vector<std::string> all = warnings_;
  for (const auto& [column, cells] : valueless_cells_) {
    if (cells < rows_) continue;
    all.push_back(fmt::format("{}: column {} has no value in any row", file(),
                              excerpt(headings_[column].text)));
  }
  if (timeless_rows_ > 0) {
    all.push_back(fmt::format("{}: left out {} without a usable time, first at line {}", file(),
                              counted(timeless_rows_, "row"), first_timeless_line_));
  }
  return all;
}

}  // namespace footing
