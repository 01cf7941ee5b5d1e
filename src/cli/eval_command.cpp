#include <fmt/format.h>

#include <memory>

#include "cli/commands.hpp"
#include "footing/config.hpp"
#include "io/text/output_file.hpp"
#include "tools/eval/errors.hpp"

namespace footing {
namespace {

struct EvalOptions {
  std::string estimate;
  std::string truth;
  double skip = 1;
  double interval = 1;
};

int evaluate(const EvalOptions& options) {
  TrajectoryReader estimate(options.estimate);
  Matcher matcher(options.truth, options.skip);
  Errors errors(options.interval);
  for (TrajectoryPoint point; estimate.next(point);) {
    for (const Match& match : matcher.add(point)) errors.add(match);
  }
  for (const Match& match : matcher.finish()) errors.add(match);

  for (const auto& warnings : {estimate.warnings(), matcher.warnings()}) {
    for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
  }
  if (errors.count() == 0) {
    throw Error(fmt::format(
        "{} and {} share no time after the truth's first {} s; check their clocks, or lower --skip",
        options.estimate, options.truth, options.skip));
  }
  std::string table;
  for (const Figure& figure : errors.figures()) {
    table += fmt::format("{:<11}{:>10.6f} {:<4} {}\n", figure.name, figure.value, figure.unit,
                         figure.meaning);
  }
  write_file("-", table);
  return kDone;
}

}  // namespace

void add_eval_command(Command& program) {
  const auto options = std::make_shared<EvalOptions>();
  program.subcommand("eval", "Print an estimate's RMS errors against the truth")
      .option("ESTIMATE", options->estimate, "A CSV or TUM file")
      .required()
      .option("TRUTH", options->truth, "A CSV or TUM file, BAG:TOPIC, or BAG:PARENT,CHILD for tf")
      .required()
      .option("--skip", options->skip, "Seconds to leave out at the start of the truth")
      .within(0, 1e6)
      .option("--interval", options->interval, "Seconds over which relative errors are taken")
      .within(1e-3, 1e3)
      .action([options] { return evaluate(*options); });
}

}  // namespace footing
