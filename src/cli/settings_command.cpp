#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "cli/commands.hpp"
#include "core/config/setting.hpp"
#include "footing/config.hpp"
#include "io/text/output_file.hpp"

namespace footing {
namespace {

constexpr const char* kIntroduction = R"(# Settings

This page is the output of `footing settings`. `footing settings WORD` prints the part about a word.

A log's `robot.yaml` is read first, then each `-c FILE`, then each `--set KEY=VALUE`; the last value
wins. In YAML a key may be nested or written with its dots:

```yaml
estimator:
  window: 40
robot.feet: [left_foot, right_foot]
```

A path in a YAML file starts from that file's folder. An unknown key is an error.
)";

std::string_view section_of(const Setting& setting) {
  return setting.key.substr(0, setting.key.find('.'));
}

std::string allowed_values(const Setting& setting) {
  std::string range;
  if (std::isfinite(setting.range.lowest) && std::isfinite(setting.range.highest)) {
    range = fmt::format("{:g} to {:g}", setting.range.lowest, setting.range.highest);
  }
  if (!setting.unit.empty()) range += fmt::format("{}{}", range.empty() ? "" : " ", setting.unit);
  const std::string each = range.empty() ? "" : ", " + range;
  switch (setting.kind) {
    case Kind::Flag:
      return "true, false";
    case Kind::Choice:
      return std::string(setting.unit.substr(1, setting.unit.size() - 2));
    case Kind::Vector:
      return "three numbers" + each;
    case Kind::Numbers:
      return "numbers" + each;
    case Kind::Text:
      return "text";
    case Kind::Path:
      return "a file";
    case Kind::Names:
      return "names";
    default:
      return range.empty() ? "a number" : range;
  }
}

// Markdown would take these for the end of a cell, a tag or emphasis.
std::string escaped(std::string_view text) {
  std::string cell;
  for (const char c : text) {
    if (c == '|' || c == '<' || c == '*') cell += '\\';
    cell += c;
  }
  return cell;
}

std::string table_row(const Setting& setting) {
  return fmt::format("| `{}` | {} | {} | {} |\n", setting.key,
                     setting.fallback.empty() ? "" : fmt::format("`{}`", setting.fallback),
                     escaped(allowed_values(setting)), escaped(setting.help));
}

int print_settings(const std::string& word) {
  Settings chosen;
  std::vector<std::string_view> sections;
  for (const Setting& setting : all_settings()) {
    if (table_row(setting).find(word) == std::string::npos) continue;
    chosen.push_back(setting);
    if (std::find(sections.begin(), sections.end(), section_of(setting)) == sections.end()) {
      sections.push_back(section_of(setting));
    }
  }
  if (chosen.empty()) find_setting(word);  // throws, and suggests the nearest

  std::string page = word.empty() ? kIntroduction : "";
  for (const std::string_view section : sections) {
    page += fmt::format("\n## {}\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n",
                        section);
    for (const Setting& setting : chosen) {
      if (section_of(setting) == section) page += table_row(setting);
    }
  }
  write_file("-", page);
  return kDone;
}

}  // namespace

void add_settings_command(Command& program) {
  const auto word = std::make_shared<std::string>();
  program.subcommand("settings", "List the settings, with their defaults")
      .option("WORD", *word, "List only those that mention this")
      .action([word] { return print_settings(*word); });
}

}  // namespace footing
