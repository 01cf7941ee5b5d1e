#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <deque>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <utility>

#include "cli/commands.hpp"
#include "cli/input.hpp"
#include "cli/progress.hpp"
#include "footing/estimator.hpp"
#include "io/bag/bag_poses.hpp"
#include "io/bag/bag_source.hpp"
#include "io/stream/estimate_writer.hpp"
#include "io/stream/run_summary.hpp"
#include "io/stream/smoother.hpp"
#include "io/stream/whole_log.hpp"
#include "tools/check/checker.hpp"
#include "tools/report/report.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

struct RunOptions {
  std::string log;
  ConfigOptions config;
  std::string output;
  std::string report;
  std::string truth;
  bool smooth = false;
  bool whole_log = false;
};

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// As TrajectoryReader takes it. Empty if there is none.
std::string truth_source(const RunOptions& options) {
  std::error_code ignored;
  if (options.truth.empty()) {
    const fs::path file = fs::path(options.log) / "truth.csv";
    if (fs::exists(file, ignored)) return file.string();
    return is_bag(options.log) ? named_truth(options.log) : "";
  }
  const bool is_file = fs::is_regular_file(options.truth, ignored);
  const bool is_in_log =
      !is_file && options.truth.find(':') == std::string::npos && is_bag(options.log);
  return is_in_log ? options.log + ':' + options.truth : options.truth;
}

std::optional<WholeLog> first_pass(const RunOptions& options, const Config& config,
                                   bool show_progress) {
  if (!options.whole_log) return std::nullopt;
  const Estimator estimator(config);
  const std::unique_ptr<Source> source =
      open_input(options.log, config, names_of(estimator, config));
  Progress progress("learning the biases", show_progress);
  return WholeLog(config, *source, [&] { progress.show(source->progress()); });
}

// Feeds a source to the estimator, and each estimate to whatever wants it.
class Replay {
 public:
  Replay(const RunOptions& options, const Config& config, bool show_progress)
      : whole_log_(first_pass(options, config, show_progress)),
        estimator_(whole_log_ ? whole_log_->config() : config),
        names_(names_of(estimator_, config)),
        source_(open_input(options.log, config, names_)),
        summary_(config, names_),
        checker_(config) {
    if (!options.output.empty()) {
      writer_.emplace(options.output,
                      EstimateLayout{names_.feet, names_.joints, has_map(names_.sources),
                                     config.flag("robot.centre_of_mass")});
    }
    if (!options.report.empty()) {
      report_file_.emplace(options.report);
      const std::string truth = truth_source(options);
      report_.emplace(options.log, names_.feet, truth, estimator_.source_names());
      if (!truth.empty() && is_bag(options.log)) fmt::print(stderr, "the truth is {}\n", truth);
    }
    if (whole_log_) {
      smoother_.emplace(estimator_, whole_log_->config(), [this](State state) {
        whole_log_->restore_biases(state);
        write(state);
      });
    } else if (options.smooth) {
      smoother_.emplace(estimator_, config, [this](const State& state) { write(state); });
    }
    print_new_notes();
  }

  void play(bool show_progress) {
    Progress progress("estimating", show_progress);
    double step_seconds = 0;
    for (Arrival arrival; source_->next(arrival);) {
      const Clock::time_point start = Clock::now();
      const Status status =
          std::visit([&](const auto& sample) { return estimator_.add(sample); }, arrival.sample);
      step_seconds += seconds_since(start);
      summary_.add(arrival.sample, status);
      checker_.add(arrival);
      if (status != Status::Ok || !std::holds_alternative<ImuSample>(arrival.sample)) continue;

      summary_.add(estimator_.state(), step_seconds);
      checker_.add(estimator_.state());
      unwritten_steps_.push_back(std::exchange(step_seconds, 0));
      if (smoother_) {
        smoother_->step();
      } else {
        write(estimator_.state());
      }
      progress.show(source_->progress());
    }
    if (smoother_) smoother_->finish();
  }

  // Throws, and leaves every file as it was, if the estimate is of no use.
  void conclude(double seconds) {
    print_new_notes();
    const std::vector<std::string> warnings =
        source_->warnings() + summary_.warnings() + checker_.warnings();
    for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
    summary_.check_usable();
    if (report_) report_file_->write(report_->html(warnings));
    if (writer_) writer_->commit();
    if (report_) report_file_->commit();
    fmt::print(stderr, "{}", summary_.text(seconds));
  }

 private:
  void print_new_notes() {
    for (const std::string& note : source_->notes()) {
      if (printed_.insert(note).second) fmt::print(stderr, "{}\n", note);
    }
  }

  void write(const State& state) {
    if (writer_) writer_->write(state);
    if (report_) report_->add(state, unwritten_steps_.front());
    unwritten_steps_.pop_front();
  }

  std::optional<WholeLog> whole_log_;
  Estimator estimator_;
  Names names_;
  std::unique_ptr<Source> source_;
  std::set<std::string> printed_;
  RunSummary summary_;
  Checker checker_;
  std::optional<EstimateWriter> writer_;
  std::optional<OutputFile> report_file_;
  std::optional<Report> report_;
  std::optional<Smoother> smoother_;
  std::deque<double> unwritten_steps_;  // the time of each step whose state is still held back
};

int run(RunOptions options) {
  const Clock::time_point start = Clock::now();
  const bool terminal = isatty(STDOUT_FILENO) != 0;
  if (options.output.empty() && !terminal && options.report != "-") options.output = "-";
  if (!options.report.empty() && options.report != "/dev/null" &&
      fs::path(options.report).lexically_normal() == fs::path(options.output).lexically_normal()) {
    fmt::print(stderr, "footing: -o and --report name the same file\n");
    return kBadUsage;
  }
  if (!options.truth.empty() && options.report.empty()) {
    fmt::print(stderr, "footing: --truth needs --report; `footing eval` prints errors\n");
    return kBadUsage;
  }
  const Config config = options.config.load(options.log);
  ConfigOptions inputs = options.config;
  inputs.files.push_back(options.truth);
  check_is_no_input(options.output, options.log, inputs, config);
  check_is_no_input(options.report, options.log, inputs, config);

  const bool show_progress = !terminal || options.output != "-";
  Replay replay(options, config, show_progress);
  replay.play(show_progress);
  replay.conclude(seconds_since(start));
  if (options.output.empty()) fmt::print(stderr, "To keep the estimate, add -o FILE.\n");
  return kDone;
}

}  // namespace

void add_run_command(Command& program) {
  const auto options = std::make_shared<RunOptions>();
  Command command = program.subcommand("run", "Estimate a robot's state from a log");
  command.option("LOG", options->log, "A log folder or a bag").required();
  options->config.declare(command);
  command
      .option("-o,--output", options->output,
              "The estimate: CSV, or TUM if it ends in .tum. By default standard output, unless "
              "that is a terminal")
      .option("--report", options->report, "Also write a page of plots, in HTML")
      .option(
          "--truth", options->truth,
          "For the report: a CSV or TUM file, a pose topic of the bag, or PARENT,CHILD in its tf")
      .flag("--smooth", options->smooth, "Let each row use the window that follows it")
      .flag("--whole-log", options->whole_log,
            "The best estimate: learn the biases from the whole log, then smooth over seconds")
      .action([options] { return run(*options); });
}

}  // namespace footing
