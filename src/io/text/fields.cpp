#include "io/text/fields.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/text/strings.hpp"

namespace footing {
namespace {

constexpr std::size_t kNone = std::string_view::npos;

// Where the quote that opens `text` closes. Two in a row stand for one.
std::size_t closing_quote(std::string_view text) {
  std::size_t at = text.find('"', 1);
  while (at != kNone && at + 1 < text.size() && text[at + 1] == '"') at = text.find('"', at + 2);
  return at;
}

bool is_bare(std::string_view line) {
  const auto lacks = [&](char c) { return line.find(c) == kNone; };
  return lacks('"') && lacks(' ') && lacks('\t') && lacks('\xC2');  // the last, of a no-break space
}

// "time_ms" is "time" and "ms".
std::pair<std::string, std::string> stem_and_suffix(const std::string& name) {
  const std::string lower = lower_case(name);
  const std::size_t cut = lower.find_last_of("_ /.");
  if (cut == kNone || !time_unit_named(lower.substr(cut + 1))) return {lower, ""};
  return {std::string(trimmed(lower.substr(0, cut))), lower.substr(cut + 1)};
}

double median(std::vector<double> values) {
  if (values.empty()) return 0;
  std::sort(values.begin(), values.end());
  return values[(values.size() - 1) / 2];
}

}  // namespace

bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields) {
  fields.clear();
  if (separator == ' ') line = trimmed(line);
  // Nearly every line is bare numbers, which need no more than a cut at each separator.
  if (is_bare(line)) {
    for (std::size_t end = 0; (end = line.find(separator)) != kNone; line.remove_prefix(end + 1)) {
      fields.emplace_back(line.data(), end);
    }
    fields.push_back(line);
    return true;
  }
  while (true) {
    while (!line.empty() && (line[0] == ' ' || (separator == ' ' && line[0] == '\t'))) {
      line.remove_prefix(1);
    }
    const bool quoted = !line.empty() && line[0] == '"';
    const std::size_t close = quoted ? closing_quote(line) : 0;
    if (close == kNone) return false;
    const std::size_t end =
        separator == ' ' ? line.find_first_of(" \t", close) : line.find(separator, close);
    std::string_view field = trimmed(line.substr(0, end));
    if (quoted && field.size() == close + 1) field = trimmed(field.substr(1, close - 1));
    fields.push_back(field);
    if (end == kNone) return true;
    line.remove_prefix(end + 1);
  }
}

Heading::Heading(std::string_view field) {
  // Comment signs, and the apostrophe that keeps a spreadsheet from seeing a formula.
  field = trimmed(field.substr(std::min(field.find_first_not_of("#%'"), field.size())));
  for (std::size_t i = 0; i < field.size(); i += field.substr(i, 2) == "\"\"" ? 2 : 1) {
    text += field[i];
  }
  name = text;
  if (text.empty() || (text.back() != ']' && text.back() != ')')) return;
  const std::size_t open = text.rfind(text.back() == ']' ? '[' : '(');
  if (open == kNone) return;
  name = trimmed(std::string_view(text).substr(0, open));
  unit = lower_case(trimmed(std::string_view(text).substr(open + 1, text.size() - open - 2)));
}

bool Heading::is_time() const {
  const std::string stem = stem_and_suffix(name).first;
  return stem == "t" || stem == "time" || stem == "timestamp" || stem == "stamp" ||
         stem == "time_stamp" || stem == "time stamp";
}

std::optional<TimeUnit> Heading::time_unit() const {
  return time_unit_named(unit.empty() ? stem_and_suffix(name).second : unit);
}

double Heading::scale() const {
  for (const char* degrees : {"deg", "dps", "\xC2\xB0", "\xB0"}) {
    if (unit.rfind(degrees, 0) == 0) return M_PI / 180;
  }
  if (unit == "rpm") return M_PI / 30;
  if (unit == "g") return 9.80665;
  if (unit == "mg") return 9.80665e-3;
  const std::string numerator = unit.substr(0, unit.find_first_of("/ "));
  if (numerator == "mm" || numerator == "mrad") return 1e-3;
  return numerator == "cm" ? 1e-2 : 1;
}

TimeUnitGuess guess_time_unit(const std::vector<double>& values, std::optional<TimeUnit> likely) {
  constexpr std::array<TimeUnit, 4> kUnits{TimeUnit::Seconds, TimeUnit::Milliseconds,
                                           TimeUnit::Microseconds, TimeUnit::Nanoseconds};
  const auto in_seconds = [](double value, TimeUnit unit) {
    return value / std::pow(10.0, 9 - static_cast<int>(unit));
  };
  std::vector<double> steps;
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (values[i] > values[i - 1]) steps.push_back(values[i] - values[i - 1]);
  }
  const double step = median(steps);
  const auto steps_suit = [&](TimeUnit unit, double slowest) {
    return steps.empty() || (in_seconds(step, unit) >= 2e-5 && in_seconds(step, unit) < slowest);
  };
  const double slowest = likely ? 5 : 0.2;

  for (const TimeUnit unit : kUnits) {
    const double since_1970 = in_seconds(median(values), unit);
    if (since_1970 > 9e8 && since_1970 < 4e9 && steps_suit(unit, slowest)) return {unit, false};
  }
  if (likely && steps_suit(*likely, slowest)) return {*likely, false};
  if (step < slowest) return {TimeUnit::Seconds, false};
  // Units are a thousand apart, so only one puts the rate between 5 Hz and 5 kHz.
  for (const TimeUnit unit : kUnits) {
    if (in_seconds(step, unit) < 0.2) return {unit, true};
  }
  return {TimeUnit::Nanoseconds, true};
}

}  // namespace footing
