#include <fmt/format.h>

#include <memory>

#include "cli/commands.hpp"
#include "cli/input.hpp"
#include "cli/progress.hpp"
#include "io/text/output_file.hpp"
#include "tools/calibrate/calibrate.hpp"
#include "tools/calibrate/recorder.hpp"
#include "tools/calibrate/result_text.hpp"

namespace footing {
namespace {

struct CalibrateArguments {
  std::vector<std::string> logs;
  ConfigOptions config;
  std::string output;
};

void record(const std::string& log, const Config& config, calibrate::Recorder& recorder) {
  const std::unique_ptr<Source> source = open_input(log, config, recorder.names());
  for (const std::string& note : source->notes()) fmt::print(stderr, "{}\n", note);
  {
    Progress progress("reading", true);
    for (Arrival arrival; source->next(arrival);) {
      recorder.add(arrival.sample);
      progress.show(source->progress());
    }
  }
  recorder.finish_log();
  for (const std::string& warning : source->warnings()) {
    fmt::print(stderr, "warning: {}\n", warning);
  }
}

calibrate::Result fit_with_progress(const Config& config, const calibrate::Recorder& recorder) {
  Progress progress("fitting", true);
  return calibrate::find_calibration(config, recorder.stretches(),
                                     [&](double share) { progress.show(share); });
}

int calibrate_robot(const CalibrateArguments& arguments) {
  const Config config = arguments.config.load(arguments.logs[0]);
  for (const std::string& log : arguments.logs) {
    check_is_no_input(arguments.output, log, arguments.config, config);
  }
  // Opened first, so that a path that cannot be written is known before the wait.
  OutputFile output(arguments.output.empty() ? "/dev/null" : arguments.output);
  calibrate::Recorder recorder(config);
  for (const std::string& log : arguments.logs) record(log, config, recorder);
  const calibrate::Result result = fit_with_progress(config, recorder);

  fmt::print(arguments.output == "-" ? stderr : stdout, "{}", calibrate::report_text(result));
  output.write(calibrate::config_text(config, result));
  output.commit();
  if (arguments.output.empty()) fmt::print(stderr, "To keep the calibration, add -o FILE.\n");
  return kDone;
}

}  // namespace

void add_calibrate_command(Command& program) {
  const auto arguments = std::make_shared<CalibrateArguments>();
  Command command =
      program.subcommand("calibrate", "Find mounts, delays, joint zeros and biases from a walk");
  command.several("LOG", arguments->logs, "Log folders or bags of one robot").required();
  arguments->config.declare(command);
  command.option("-o,--output", arguments->output, "The calibration: a YAML file for -c")
      .action([arguments] { return calibrate_robot(*arguments); });
}

}  // namespace footing
