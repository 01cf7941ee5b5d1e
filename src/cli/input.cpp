#include "cli/input.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "footing/load.hpp"
#include "io/bag/bag_source.hpp"
#include "io/bag/bag_urdf.hpp"
#include "io/log/log_source.hpp"
#include "io/messages/naming.hpp"
#include "io/stream/log_writer.hpp"
#include "tools/init/robot_guess.hpp"
#ifdef FOOTING_HAS_STEREO
#include "vision/image_source.hpp"
#endif

namespace footing {
namespace {

// With no config at all, the robot is what `footing init` would make of the URDF.
void adopt_bag_urdf(const std::string& bag, bool may_guess, Config& config) {
  if (!may_guess && !config.has("robot.feet") && !config.has("robot.base")) return;
  const std::optional<BagUrdf> urdf = find_bag_urdf(bag);
  if (!urdf) return;
  const RobotShape shape = read_robot_shape(urdf->name, urdf->text);
  if (may_guess) {
    const RobotGuess guess = guess_robot(shape);
    if (guess.feet.empty()) return;
    config.set("robot.base", guess.base);
    config.set("robot.imu", guess.imu);
    config.set_list("robot.feet", guess.feet);
    config.set("robot.foot_radius", guess.foot_radius);
    const std::string found =
        fmt::format("base {}, IMU {}, feet {}", guess.base, guess.imu, fmt::join(guess.feet, ", "));
    fmt::print(stderr, "guessed: {}; `footing init BAG` writes this as a config\n",
               printable(found));
  }
  config.model = shape.model;
  fmt::print(stderr, "the URDF is {}\n", urdf->name);
}

}  // namespace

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
  if (!config.has("robot.urdf") && !log.empty() && is_bag(log)) {
    const auto is_robots = [](const std::string& set) { return set.rfind("robot.", 0) == 0; };
    adopt_bag_urdf(log, all.empty() && std::none_of(overrides.begin(), overrides.end(), is_robots),
                   config);
  }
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
  const Names names{{}, {}, named_sources(config)};
  std::vector<std::string> inputs = stream_files(log, names);
  for (std::size_t i = 0; i < stream_count(names); ++i)
    inputs.push_back(given_file(i, config, names));
  for (const char* name : {"robot.yaml", "truth.csv", "metadata.yaml", "mav0/imu0/data.csv"}) {
    inputs.push_back((fs::path(log) / name).string());
  }
  inputs.insert(inputs.end(), {log, config.text("robot.urdf")});
  inputs.insert(inputs.end(), options.files.begin(), options.files.end());
  std::error_code ignored;
  for (const std::string& input : inputs) {
    if (fs::is_regular_file(output, ignored) && fs::equivalent(output, input, ignored)) {
      throw Error(output + ": is part of the input; write to another file");
    }
  }
}

}  // namespace footing
