#include "core/config/setting.hpp"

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

const Settings& all_settings() {
  static const Settings all = [] {
    Settings joined;
    for (const auto table : {robot_settings, estimator_settings, constraint_settings, log_settings,
                             topic_settings, live_settings, stereo_settings}) {
      const Settings part = table();
      joined.insert(joined.end(), part.begin(), part.end());
    }
    return joined;
  }();
  return all;
}

const Setting& find_setting(std::string_view key) {
  for (const Setting& setting : all_settings()) {
    if (setting.key == key) return setting;
  }
  std::vector<std::string> keys;
  for (const Setting& setting : all_settings()) keys.emplace_back(setting.key);
  throw Error("unknown setting '" + std::string(key) + "'" + suggestion(key, keys));
}

}  // namespace footing
