#include "io/config/yaml_config.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <sstream>

#include "core/config/setting.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_reader.hpp"

namespace footing {
namespace {

bool is_section(const std::string& key) {
  const std::string prefix = key + ".";
  return std::any_of(all_settings().begin(), all_settings().end(), [&](const Setting& setting) {
    return setting.key.substr(0, prefix.size()) == prefix;
  });
}

// Text that is copied from a web page comes with no-break spaces.
std::string with_plain_spaces(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool no_break = text.substr(i, 2) == "\xC2\xA0";
    plain += no_break ? ' ' : text[i];
    if (no_break) ++i;
  }
  return plain;
}

// Refuses what yaml-cpp would take in silence, and not as it was meant.
void check_layout(const std::string& file, const std::string& text) {
  std::istringstream lines(text);
  bool started = false;
  bool ended = false;
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    const std::string_view content = trimmed(line);
    if (content.empty() || content[0] == '#' || line[0] == '%') continue;
    if (line.rfind("---", 0) == 0 || line.rfind("...", 0) == 0) {
      ended = started;
      continue;
    }
    if (ended) throw Error(fmt::format("{}:{}: a second document; remove the ---", file, number));
    if (line[line.find_first_not_of(' ')] != content[0]) {
      throw Error(fmt::format("{}:{}: indent with spaces, not tabs", file, number));
    }
    started = true;
  }
}

class YamlSettings {
 public:
  YamlSettings(const std::string& file, Config& config) : file_(file), config_(config) {}

  // Only known sections are entered, each once, so neither depth nor aliases can run away.
  void read_section(const YAML::Node& section, const std::string& prefix) {  // NOLINT(*-recursion)
    if (section.IsNull()) return;
    if (!section.IsMap()) {
      const std::string what = prefix.empty() ? "the file" : prefix.substr(0, prefix.size() - 1);
      fail(section, what + " must hold lines of 'key: value', with a space after each colon");
    }
    for (const auto& entry : section) {
      if (!entry.first.IsScalar()) fail(entry.first, "a key must be a plain name");
      const std::string key = prefix + lower_case(trimmed(entry.first.Scalar()));
      const auto [earlier, is_new] = lines_.emplace(key, entry.first.Mark().line + 1);
      if (!is_new) {
        fail(entry.first, fmt::format("{} is already set on line {}", key, earlier->second));
      }
      if (is_section(key) || "sources." + std::string(source_in(key)) == key) {
        read_section(entry.second, key + ".");
        continue;
      }
      try {
        read_setting(key, entry.second);
      } catch (const Error& error) {
        fail(entry.first, error.what());
      }
    }
  }

 private:
  void read_setting(const std::string& key, const YAML::Node& value) {
    const Setting& setting = find_setting(key);
    if (value.IsMap()) throw Error(key + ": takes a value, not keys of its own");
    if (value.IsNull()) throw Error(key + ": has no value; remove the line, or write [] for none");
    if (value.IsScalar()) {
      config_.set(key, value.Scalar());
    } else {
      std::vector<std::string> items;
      for (const auto& item : value) {
        if (!item.IsScalar()) throw Error(key + ": takes a plain list, as in [a, b]");
        items.emplace_back(trimmed(item.Scalar()));
      }
      config_.set_list(key, std::move(items));
    }
    if (setting.kind == Kind::Path && config_.has(key)) {
      config_.set(key, (std::filesystem::path(file_).parent_path() / config_.text(key)).string());
    }
  }

  [[noreturn]] void fail(const YAML::Node& node, const std::string& problem) const {
    throw Error(fmt::format("{}:{}: {}", file_, node.Mark().line + 1, problem));
  }

  const std::string& file_;
  Config& config_;
  std::map<std::string, int> lines_;
};

}  // namespace

void apply_yaml(const std::string& file, Config& config) {
  const std::string text = with_plain_spaces(read_text(file, kMaxYamlBytes));
  check_layout(file, text);
  try {
    YamlSettings(file, config).read_section(YAML::Load(text), "");
  } catch (const YAML::Exception& error) {
    throw Error(fmt::format("{}:{}: is not valid YAML: {}", file, error.mark.line + 1, error.msg));
  }
}

std::string to_yaml(const Config& config) {
  const Config defaults;
  YAML::Emitter yaml;
  yaml << YAML::BeginMap;
  std::vector<std::string> keys;
  for (const Setting& setting : all_settings()) {
    if (config.list(setting.key) != defaults.list(setting.key)) keys.emplace_back(setting.key);
  }
  for (const std::string& key : config.keys()) {
    if (!source_in(key).empty()) keys.push_back(key);  // even a default declares its source
  }
  for (const std::string& key : keys) {
    const std::vector<std::string> items = config.list(key);
    yaml << YAML::Key << key << YAML::Value;
    if (items.size() == 1 && items[0] == config.text(key)) {
      yaml << items[0];
    } else {
      yaml << YAML::Flow << items;
    }
  }
  yaml << YAML::EndMap;
  return std::string(yaml.c_str()) + "\n";
}

}  // namespace footing
