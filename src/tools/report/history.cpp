#include "tools/report/history.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/rotation.hpp"
#include "core/math/time.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

constexpr double kSkippedTruth = 1;  // s, as `footing eval` does by default
constexpr double kLongestGap = 60;   // s; to draw a longer one would squeeze out everything else
constexpr double kBinsPerDecade = 200;

// The angles of `R`, each within half a turn of `near`, so that a turning robot draws no jumps.
Vec3 rpy_near(const Mat3& R, const Vec3& near) {
  Vec3 rpy = to_rpy(R);
  for (int i = 0; i < 3; ++i) rpy[i] = near[i] + std::remainder(rpy[i] - near[i], 2 * M_PI);
  return rpy;
}

void add_each(std::array<Trace, 3>& traces, double t, const Vec3& values) {
  for (int i = 0; i < 3; ++i) traces[i].add(t, values[i]);
}

void add_pose(MotionTraces& motion, double t, const Vec3& p_WB, const Vec3& rpy) {
  add_each(motion.rpy, t, rpy);
  motion.height.add(t, p_WB.z());
  motion.path.add({p_WB.x(), p_WB.y()});
}

}  // namespace

void StepTimes::add(double t, double microseconds) {
  if (!std::isfinite(microseconds)) return;
  trace.add(t, microseconds);
  longest = std::max(longest, microseconds);
  const double bin = std::round(kBinsPerDecade * std::log10(std::max(microseconds, 1e-3)));
  ++counts_[static_cast<int>(bin)];
  ++total_;
}

double StepTimes::quantile(double share) const {
  double remaining = share * static_cast<double>(total_);
  for (const auto& [bin, count] : counts_) {
    remaining -= static_cast<double>(count);
    if (remaining <= 0) return std::min(std::pow(10, bin / kBinsPerDecade), longest);
  }
  return longest;
}

History::History(std::size_t foot_count, const std::string& truth_file, std::size_t source_count)
    : feet(std::min<std::size_t>(foot_count, kMaxFeet)), sources(source_count) {
  if (!truth_file.empty()) matcher_.emplace(truth_file, kSkippedTruth);
}

void History::add(const State& state, double step_seconds) {
  advance_clock(state.t);
  ++count;
  add_motion(state);
  if (state.has_forces) add_forces(state);
  add_health(state);
  add_sources(state);
  steps.add(elapsed, 1e6 * step_seconds);
  if (!matcher_) return;
  for (const Match& match : matcher_->add({state.t, state.p_WB, state.R_WB, state.v_WB_W})) {
    add_truth(match);
  }
}

std::vector<std::string> History::finish() {
  std::vector<std::string> warnings;
  if (matcher_) {
    for (const Match& match : matcher_->finish()) add_truth(match);
    warnings = matcher_->warnings();
  }
  if (clock_jumps_ > 0) {
    warnings.push_back("The time axis of the plots closes up " + counted(clock_jumps_, "jump") +
                       " of the clock.");
  }
  return warnings;
}

void History::advance_clock(Time t) {
  const double step = count == 0 ? 0 : to_seconds(t - latest_);
  latest_ = t;
  if (step < 0 || step > kLongestGap) {
    ++clock_jumps_;
  } else {
    elapsed += step;
  }
}

void History::add_motion(const State& state) {
  const Vec3 rpy = rpy_near(state.R_WB, rpy_);
  if (rpy.allFinite()) rpy_ = rpy;
  add_pose(estimate, elapsed, state.p_WB, rpy);
  add_each(estimate.velocity, elapsed, state.v_WB_B);
  add_each(gyro_bias, elapsed, state.gyro_bias);
  add_each(accel_bias, elapsed, state.accel_bias);
  for (int i = 0; i < 3; ++i) {
    margin_[i] = 3 * std::sqrt(state.covariance(6 + i, 6 + i));
    velocity_band[i].add(elapsed, state.v_WB_B[i], margin_[i]);
  }
}

void History::add_forces(const State& state) {
  add_each(external_force, elapsed, state.external_force_W);
  for (std::size_t i = 0; i < feet.size(); ++i)
    add_each(feet[i].force, elapsed, state.feet[i].force_W);
}

void History::add_health(const State& state) {
  if (state.health.trusted()) ++trusted_count;
  for (std::uint32_t bit = 1; bit != 0 && bit <= state.health.conditions; bit <<= 1U) {
    const auto condition = static_cast<Condition>(bit);
    if (state.health.has(condition)) conditions[condition].add(elapsed);
  }
  for (std::size_t i = 0; i < feet.size(); ++i) {
    feet[i].contact.add(elapsed, state.feet[i].contact ? 1 : 0);
    if (state.feet[i].contact) ++feet[i].contact_count;
    if (state.feet[i].slipping) feet[i].slips.add(elapsed);
  }
}

void History::add_sources(const State& state) {
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const bool is_used = state.sources.at(i) == SourceStatus::Used;
    sources[i].used.add(elapsed, is_used ? 1 : 0);
    if (is_used) ++sources[i].used_count;
    if (state.sources.at(i) == SourceStatus::Rejected) sources[i].rejections.add(elapsed);
  }
  const MapPose& pose = state.map;
  if (!pose.has_position) return;
  map.path.add({pose.p_MB.x(), pose.p_MB.y()});
  map.height.add(elapsed, pose.p_MB.z());
  map.horizontal_margin.add(elapsed,
                            3 * std::sqrt(pose.covariance.diagonal().head<2>().maxCoeff()));
}

void History::add_truth(const Match& match) {
  errors.add(match);
  const double t = std::clamp(elapsed - to_seconds(latest_ - match.truth.t), 0.0, elapsed);
  // Where the estimate's world W lies in the truth's world T.
  const TrajectoryPoint origin = errors.aligned({});
  const Mat3 R_WT = origin.R_WB.transpose();
  add_pose(truth, t, R_WT * (match.truth.p_WB - origin.p_WB),
           rpy_near(R_WT * match.truth.R_WB, rpy_));

  if (!match.truth.v_WB_W || !match.estimate.v_WB_W) return;
  const Vec3 v_WB_B = match.truth.R_WB.transpose() * *match.truth.v_WB_W;
  const Vec3 error = match.estimate.R_WB.transpose() * *match.estimate.v_WB_W - v_WB_B;
  add_each(truth.velocity, t, v_WB_B);
  for (int i = 0; i < 3; ++i) {
    VelocityError& axis = velocity_error[i];
    axis.error.add(t, error[i]);
    axis.band.add(t, 0, margin_[i]);
    ++axis.count;
    if (std::abs(error[i]) <= margin_[i]) ++axis.inside_count;
  }
}

}  // namespace footing
