#include "cli/input.hpp"

#include <filesystem>

#include "footing/load.hpp"
#include "io/bag/bag_source.hpp"
#include "io/log/log_source.hpp"
#ifdef FOOTING_HAS_STEREO
#include "vision/image_source.hpp"
#endif

namespace footing {

void ConfigOptions::declare(Command& command) {
  command.repeated("-c,--config", files, "A YAML file of settings; later ones win")
      .repeated("--set", overrides, "KEY=VALUE, applied last; `footing settings` lists the keys");
}

Config ConfigOptions::load(const std::string& log) const {
  std::vector<std::string> all = files;
  const std::filesystem::path own = std::filesystem::path(log) / "robot.yaml";
  std::error_code ignored;
  if (!log.empty() && std::filesystem::exists(own, ignored)) all.insert(all.begin(), own.string());
  Config config = load_configs(all, overrides);
#ifdef FOOTING_HAS_STEREO
  adopt_log_calibration(log, config);
#endif
  return config;
}

std::unique_ptr<Source> open_input(const std::string& log, const Config& config,
                                   const Names& names) {
  if (is_bag(log)) return open_bag(log, config, names);
  std::unique_ptr<Source> source = open_log(log, config, names);
#ifdef FOOTING_HAS_STEREO
  source = with_stereo_poses(std::move(source), log, config);
#endif
  return source;
}

}  // namespace footing
