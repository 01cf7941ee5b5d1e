// All that follows from the config alone, and working space. No sample leaves a trace in it, so
// robots of one kind on one thread can share it.
#pragma once

#include "core/config/setting.hpp"
#include "core/estimator/calibration.hpp"
#include "core/estimator/stage_writer.hpp"
#include "core/input/validator.hpp"
#include "core/support/leg_evaluator.hpp"

namespace footing {

struct Setup {
  // Throws Error.
  Setup(const Config& config, const Parameters& given)
      : kinematics(config),
        source_names(footing::source_names(config)),
        evaluator(given, kinematics),
        writer(given, kinematics),
        validator(given, kinematics),
        calibration(config, given),
        first_snapshot(usual_heap(), 1, writer.snapshot_sizes()) {
    kinematics.to_base().evaluate(JointView::at_zero(), first_snapshot[0].base);
  }

  const Parameters& parameters() const { return writer.parameters(); }

  const Kinematics kinematics;
  const std::vector<std::string> source_names;
  LegEvaluator evaluator;
  StageWriter writer;
  const Validator validator;
  const Calibration calibration;
  Records<Snapshot> first_snapshot;  // what the first stage starts from
};

}  // namespace footing
