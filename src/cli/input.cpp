#include "cli/input.hpp"

#include <filesystem>

#include "footing/load.hpp"
#include "io/bag/bag_source.hpp"
#include "io/log/log_source.hpp"
#include "io/stream/log_writer.hpp"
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

void check_is_no_input(const std::string& output, const std::string& log,
                       const ConfigOptions& options, const Config& config) {
  namespace fs = std::filesystem;
  std::vector<std::string> inputs = stream_files(log);
  for (const char* name : {"robot.yaml", "truth.csv", "metadata.yaml", "mav0/imu0/data.csv"}) {
    inputs.push_back((fs::path(log) / name).string());
  }
  inputs.insert(inputs.end(), {log, config.text("robot.urdf"), config.text("vision.poses")});
  inputs.insert(inputs.end(), options.files.begin(), options.files.end());
  std::error_code ignored;
  for (const std::string& input : inputs) {
    if (fs::is_regular_file(output, ignored) && fs::equivalent(output, input, ignored)) {
      throw Error(output + ": is part of the input; write to another file");
    }
  }
}

}  // namespace footing
