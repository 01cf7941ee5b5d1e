#include "footing/config.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <locale>
#include <optional>
#include <sstream>

#include "core/config/setting.hpp"
#include "core/config/suggest.hpp"

namespace footing {
namespace {

using Items = std::vector<std::string>;

std::string_view without(std::string_view text, std::string_view edges) {
  const std::size_t first = text.find_first_not_of(edges);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(edges) - first + 1);
}

Items split_list(std::string_view text) {
  Items items;
  text = without(text, " \t[]");
  while (!text.empty()) {
    const std::size_t comma = std::min(text.find(','), text.size());
    items.emplace_back(without(text.substr(0, comma), " \t'\""));
    text.remove_prefix(std::min(comma + 1, text.size()));
  }
  return items;
}

bool is_list(Kind kind) {
  return kind == Kind::Vector || kind == Kind::Numbers || kind == Kind::Names;
}

Items items_of(const Setting& setting, std::string_view text) {
  if (is_list(setting.kind)) return split_list(text);
  text = without(text, " \t");
  return text.empty() ? Items{} : Items{std::string(text)};
}

// Streams, because strtod follows the host program's locale and GCC 9 lacks from_chars for double.
std::optional<double> parse_number(const std::string& text) {
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  double value = 0;
  if (!(stream >> value) || !stream.eof() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string print_number(double value, int digits) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(digits);
  stream << value;
  return stream.str();
}

[[noreturn]] void refuse(const Setting& setting, const std::string& problem) {
  throw Error(std::string(setting.key) + ": " + problem);
}

void check_number(const Setting& setting, const std::string& item) {
  const std::optional<double> value = parse_number(item);
  if (!value) refuse(setting, "'" + item + "' is not a number; write it like 0.25 or 1e-3");
  if (setting.kind == Kind::Integer && *value != std::floor(*value)) {
    refuse(setting, "'" + item + "' is not a whole number");
  }
  if (*value < setting.range.lowest || *value > setting.range.highest) {
    refuse(setting, item + " is out of range; use " + print_number(setting.range.lowest, 6) +
                        " to " + print_number(setting.range.highest, 6) +
                        (setting.unit.empty() ? "" : " ") + std::string(setting.unit));
  }
}

// Throws unless the item suits the setting, and brings it to its one stored spelling.
void normalise(const Setting& setting, std::string& item) {
  if (setting.kind == Kind::Flag || setting.kind == Kind::Choice) {
    for (char& c : item) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  switch (setting.kind) {
    case Kind::Flag:
      if (item == "yes" || item == "on" || item == "1") item = "true";
      if (item == "no" || item == "off" || item == "0") item = "false";
      if (item != "true" && item != "false")
        refuse(setting, "use true or false, not '" + item + "'");
      break;
    case Kind::Choice: {
      const Items choices = split_list(setting.unit);
      if (std::find(choices.begin(), choices.end(), item) == choices.end()) {
        refuse(setting, "'" + item + "' is not one of " + std::string(setting.unit) +
                            suggestion(item, choices));
      }
      break;
    }
    case Kind::Integer:
    case Kind::Number:
    case Kind::Vector:
    case Kind::Numbers:
      check_number(setting, item);
      break;
    case Kind::Text:
    case Kind::Path:
    case Kind::Names:
      break;
  }
}

}  // namespace

void Config::set(std::string_view key, std::string_view value) {
  set_list(key, items_of(find_setting(key), value));
}

void Config::set(std::string_view key, double value) {
  const std::string brief = print_number(value, 15);
  set(key, parse_number(brief) == value ? brief : print_number(value, 17));
}

void Config::set_list(std::string_view key, std::vector<std::string> items) {
  Setting setting = find_setting(key);
  setting.key = key;  // with a source's own name
  const std::string count = std::to_string(items.size());
  if (items.empty() && !setting.fallback.empty() && setting.kind != Kind::Names) {
    refuse(setting, "needs a value; its default is " + std::string(setting.fallback));
  }
  if (items.size() > 1 && !is_list(setting.kind)) refuse(setting, "takes one value, not " + count);
  if (setting.kind == Kind::Vector && !items.empty() && items.size() != 3) {
    refuse(setting, "takes three numbers, as in [0, 0, 0], not " + count);
  }
  for (std::string& item : items) normalise(setting, item);
  values_[std::string(key)] = std::move(items);
}

std::vector<std::string> Config::list(std::string_view key) const {
  const auto found = values_.find(key);
  if (found != values_.end()) return found->second;
  const Setting& setting = find_setting(key);
  return items_of(setting, setting.fallback);
}

std::vector<std::string> Config::keys() const {
  std::vector<std::string> keys;
  keys.reserve(values_.size());
  for (const auto& entry : values_) keys.push_back(entry.first);
  return keys;
}

bool Config::has(std::string_view key) const { return !list(key).empty(); }

std::string Config::text(std::string_view key) const {
  const Items items = list(key);
  std::string joined;
  for (const std::string& item : items) joined += (joined.empty() ? "" : ", ") + item;
  return is_list(find_setting(key).kind) ? "[" + joined + "]" : joined;
}

bool Config::flag(std::string_view key) const { return text(key) == "true"; }

std::vector<double> Config::numbers(std::string_view key) const {
  std::vector<double> values;
  for (const std::string& item : list(key)) {
    const std::optional<double> value = parse_number(item);
    if (!value) refuse(find_setting(key), "does not hold numbers");
    values.push_back(*value);
  }
  return values;
}

double Config::number(std::string_view key) const {
  const std::vector<double> values = numbers(key);
  if (values.size() != 1) refuse(find_setting(key), "is not set to one number");
  return values[0];
}

int Config::integer(std::string_view key) const { return static_cast<int>(number(key)); }

}  // namespace footing
