#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <memory>

#include "cli/commands.hpp"
#include "io/config/yaml_config.hpp"
#include "io/stream/estimate_writer.hpp"
#include "io/stream/log_writer.hpp"
#include "io/text/output_file.hpp"
#include "tools/sim/simulation.hpp"
#include "tools/sim/urdf_text.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;

// The first line of a simulated log's robot.yaml.
constexpr const char* kSignature = "# Written by `footing sim`, which may replace this log.";

struct SimArguments {
  SimOptions options;
  std::string folder;
  int seed = 1;
  bool noise_free = false;
};

void refuse_to_replace_a_real_log(const fs::path& folder) {
  std::string first_line;
  std::getline(std::ifstream(folder / "robot.yaml"), first_line);
  if (first_line == kSignature) return;
  std::error_code ignored;
  bool in_use = holds_log(folder.string());
  for (const char* file : {"robot.yaml", "robot.urdf", "truth.csv"}) {
    in_use = in_use || fs::exists(folder / file, ignored);
  }
  if (in_use) {
    throw Error(folder.string() + ": holds files that were not simulated; choose another folder");
  }
}

int simulate(SimArguments arguments) {
  SimOptions& options = arguments.options;
  options.seed = arguments.seed;
  if (arguments.noise_free) options.noise = SimNoise::none();
  Simulation simulation(options);
  const fs::path folder = arguments.folder;
  refuse_to_replace_a_real_log(folder);

  LogWriter log(folder.string(), simulation.names());
  TruthWriter truth((folder / "truth.csv").string());
  for (Arrival arrival; simulation.next(arrival);) {
    log.write(arrival);
    if (const auto* imu = std::get_if<ImuSample>(&arrival.sample)) {
      truth.write(simulation.truth(imu->t));
    }
  }
  log.commit();
  truth.commit();

  Config config = simulation.config();
  config.set("robot.urdf", "robot.urdf");
  write_file((folder / "robot.urdf").string(),
             urdf_text(options.kind, make_sim_robot(options.kind)));
  write_file((folder / "robot.yaml").string(), fmt::format("{}\n{}", kSignature, to_yaml(config)));
  fmt::print(stderr, "Simulated {:g} s of a {} in {}\n", options.duration, options.kind,
             folder.string());
  return kDone;
}

}  // namespace

void add_sim_command(Command& program) {
  const auto arguments = std::make_shared<SimArguments>();
  SimOptions& options = arguments->options;
  Command command = program.subcommand("sim", "Write a simulated log, with its exact truth");
  command.option("KIND", options.kind, "The robot").required().one_of(sim_kinds());
  command.option("-o,--output", arguments->folder, "The log's folder").required();
  command.option("--duration", options.duration, "In seconds").within(0.01, 1e6);
  command.option("--rate", options.rate, "Of the IMU, joints and contacts, in Hz").within(10, 5000);
  command.option("--seed", arguments->seed, "Of the noise and the biases");
  command.flag("--noise-free", arguments->noise_free, "Exact sensors, without noise or bias");
  command.action([arguments] { return simulate(*arguments); });
}

}  // namespace footing
