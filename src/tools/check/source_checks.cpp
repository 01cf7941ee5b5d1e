#include "tools/check/source_checks.hpp"

#include "core/math/time.hpp"

namespace footing {

SourceChecks::SourceChecks(const Config& config)
    : kinematics_(config), with_sources_(config), without_(config), usage_(named_sources(config)) {
  for (const NamedSource& source : named_sources(config)) comparisons_.emplace_back(source, config);
  kinematics_.to_base().evaluate(JointView::at_zero(), base_);
}

void SourceChecks::add(const Sample& sample) {
  const auto add_to = [&](Estimator& estimator) {
    return std::visit([&](const auto& held) { return estimator.add(held); }, sample);
  };
  const Status status = add_to(with_sources_);
  usage_.add(sample, status);
  if (const std::size_t stream = stream_of(sample); stream >= kStreamCount) {
    if (status == Status::Ok) comparisons_.at(stream - kStreamCount).add(sample);
    return;
  }
  if (add_to(without_) != Status::Ok) return;
  if (const auto* joints = std::get_if<JointSample>(&sample)) {
    kinematics_.to_base().evaluate(*joints, base_);
  }
  if (!std::holds_alternative<ImuSample>(sample)) return;

  usage_.add(with_sources_.state());
  const State& state = without_.state();
  const Mat3 R_WI = state.R_WB * base_.R_IL.transpose();
  for (SourceComparison& comparison : comparisons_) {
    comparison.follow(to_seconds(state.t), state.p_WB - R_WI * base_.p_IL, R_WI,
                      state.health.trusted());
  }
}

void SourceChecks::report(Findings& findings) const {
  for (const SourceUsage::Problem& problem : usage_.problems()) {
    findings.push_back({Severity::Warning, problem.title, problem.evidence, problem.remedy});
  }
  for (const SourceComparison& comparison : comparisons_) comparison.report(findings);
}

}  // namespace footing
