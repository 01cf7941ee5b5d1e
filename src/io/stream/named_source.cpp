#include "io/stream/named_source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/config/setting.hpp"
#include "io/stream/streams.hpp"

namespace footing {

std::string NamedSource::key(const char* setting) const { return source_key(name, setting); }

std::vector<NamedSource> named_sources(const Config& config) {
  const std::vector<std::string> ignored = config.list("log.ignore");
  std::vector<NamedSource> sources;
  for (const std::string& name : source_names(config)) {
    if (name + ".tum" == kTumPosesFile ||
        std::find(kStreamNames.begin(), kStreamNames.end(), name) != kStreamNames.end()) {
      throw Error(
          fmt::format("sources.{0}: a log's own stream has the file of that name; call the source "
                      "something else, such as {0}_2",
                      name));
    }
    sources.push_back({name, config.text(source_key(name, "kind")),
                       config.number(source_key(name, "position_noise")),
                       config.number(source_key(name, "orientation_noise")),
                       config.number(source_key(name, "velocity_noise")),
                       std::find(ignored.begin(), ignored.end(), name) != ignored.end()});
  }
  return sources;
}

bool has_map(const std::vector<NamedSource>& sources) {
  return std::any_of(sources.begin(), sources.end(),
                     [](const NamedSource& source) { return source.is_in_map(); });
}

}  // namespace footing
