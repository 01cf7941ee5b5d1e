#include "core/config/setting.hpp"

#include <set>
#include <string>

#include "core/config/suggest.hpp"
#include "footing/config.hpp"

// The tables of the parts around the core are plain data, and are compiled in here whether or not
// those parts are built. So any config file opens in any build, even one of the core alone.
#include "io/log/settings.hpp"
#include "io/messages/settings.hpp"
#include "live/settings.hpp"
#include "vision/settings.hpp"

namespace footing {
namespace {

constexpr std::string_view kSourcesPrefix = "sources.";

}  // namespace

const Settings& all_settings() {
  static const Settings all = [] {
    Settings joined;
    for (const auto table : {robot_settings, estimator_settings, log_settings, topic_settings,
                             live_settings, stereo_settings}) {
      const Settings part = table();
      joined.insert(joined.end(), part.begin(), part.end());
    }
    return joined;
  }();
  return all;
}

const Setting& find_setting(std::string_view key) {
  const std::string_view source = source_in(key);
  std::string declared(key);
  if (!source.empty()) {
    if (source != "NAME" && source.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") !=
                                std::string_view::npos) {
      throw Error(declared + ": name a source with small letters, digits and underscores");
    }
    declared.replace(kSourcesPrefix.size(), source.size(), "NAME");
  }
  for (const Setting& setting : all_settings()) {
    if (setting.key == declared) return setting;
  }
  std::vector<std::string> keys;
  for (const Setting& setting : all_settings()) keys.emplace_back(setting.key);
  throw Error("unknown setting '" + std::string(key) + "'" + suggestion(declared, keys));
}

std::string_view source_in(std::string_view key) {
  if (key.substr(0, kSourcesPrefix.size()) != kSourcesPrefix) return {};
  key.remove_prefix(kSourcesPrefix.size());
  return key.substr(0, key.find('.'));
}

std::vector<std::string> source_names(const Config& config) {
  std::set<std::string> names;
  for (const std::string& key : config.keys()) names.emplace(source_in(key));
  names.erase("");
  return {names.begin(), names.end()};
}

std::string source_key(std::string_view source, std::string_view setting) {
  return std::string(kSourcesPrefix).append(source).append(".").append(setting);
}

}  // namespace footing
