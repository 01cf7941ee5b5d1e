#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <optional>

#include "cli/commands.hpp"
#include "cli/input.hpp"
#include "io/text/strings.hpp"
#include "tools/check/checker.hpp"
#include "tools/check/source_checks.hpp"

namespace footing {
namespace {

struct CheckArguments {
  std::string log;
  ConfigOptions config;
};

const char* label(Severity severity) {
  switch (severity) {
    case Severity::Fault:
      return "FAULT";
    case Severity::Warning:
      return "warning";
    case Severity::Note:
      return "note";
    default:
      return "not checked";
  }
}

struct ReadLog {
  ReadLog(const std::string& log, const Config& config)
      : checker(config), source(open_input(log, config, checker.names())) {
    if (!checker.names().sources.empty()) source_checks.emplace(config);
    for (Arrival arrival; source->next(arrival);) {
      checker.add(arrival);
      if (source_checks) source_checks->add(arrival.sample);
    }
  }

  Findings findings() {
    Findings all = checker.findings();
    if (source_checks) source_checks->report(all);
    std::stable_sort(all.begin(), all.end(),
                     [](const Finding& a, const Finding& b) { return a.severity < b.severity; });
    return all;
  }

  Checker checker;
  std::optional<SourceChecks> source_checks;
  std::unique_ptr<Source> source;
};

// With the joints that lead to the robot's other IMUs, if the log has them.
ReadLog read_for_check(const std::string& log, const Config& config) {
  try {
    if (const auto extended = with_joints_to_other_imus(config)) {
      ReadLog read(log, *extended);
      const StreamTally& joints = read.checker.streams()[stream_of<JointSample>()];
      if (joints.samples > 2 * joints.not_finite) return read;
    }
  } catch (const Error&) {
    return {log, config};  // an error that is not about those joints comes again
  }
  return {log, config};
}

int check(const CheckArguments& arguments) {
  ReadLog read = read_for_check(arguments.log, arguments.config.load(arguments.log));
  for (const std::string& note : read.source->notes()) fmt::print("{}\n", note);
  fmt::print("{}\n", stream_table(read.checker.streams(), read.checker.names()));
  const Findings findings = read.findings();
  for (const Finding& finding : findings) {
    fmt::print("{}: {}\n  {}\n  {}\n\n", label(finding.severity), finding.title, finding.evidence,
               finding.remedy);
  }
  const std::vector<std::string> oddities = read.source->warnings();
  for (const std::string& oddity : oddities) fmt::print("warning: {}\n\n", oddity);

  const auto count = [&](Severity severity) {
    return std::count_if(findings.begin(), findings.end(),
                         [&](const Finding& finding) { return finding.severity == severity; });
  };
  const auto faults = count(Severity::Fault);
  fmt::print("{}, {}\n", counted(faults, "fault"),
             counted(count(Severity::Warning) + static_cast<long>(oddities.size()), "warning"));
  return faults > 0 ? kBadInput : kDone;
}

}  // namespace

void add_check_command(Command& program) {
  const auto arguments = std::make_shared<CheckArguments>();
  Command command = program.subcommand("check", "Find set-up mistakes in a log or a bag");
  command.option("LOG", arguments->log, "A log folder or a bag").required();
  arguments->config.declare(command);
  command.action([arguments] { return check(*arguments); });
}

}  // namespace footing
