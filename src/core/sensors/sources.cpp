#include "core/sensors/sources.hpp"

#include <algorithm>

#include "core/math/scalar.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

Testimony write_source_velocity(Stage& stage, const VelocitySample& sample,
                                const SourceParameters& source, Vision::Memory& memory) {
  const double t = to_seconds(sample.t);
  if (t <= memory.seen_at) return {};
  const double interval = std::min(t - memory.seen_at, kLongestLookback);
  const bool is_first = memory.seen_at == kNever;
  memory.seen_at = t;

  const Lookback then = stage.since(sample.t, kSources);
  const Mat3 R_WI = stage.attitude_at(then);
  const Mat3 R_WS = R_WI * from_rpy(source.rpy);
  const Vec3 lever = R_WI * source.xyz;
  Rows rows;
  rows.add(block::kVelocity, 1.0);
  if (stage.coupled) rows.add(block::kGyroBias, Mat3(skew(lever) * R_WI));
  rows.value =
      R_WS * sample.v_WS_S - stage.angular_rate_at(then).cross(lever) - stage.velocity_at(then);
  rows.noise = sample.covariance.isZero(0) ? Mat3(square(source.velocity_noise) * Mat3::Identity())
                                           : Mat3(R_WS * sample.covariance * R_WS.transpose());
  rows.noise *= memory.position.scale.value();

  // The noise follows the NIS itself, so that a biased source is weighed down too.
  const Fit fit(stage.horizon, rows);
  constexpr double kMemory = 20;  // samples
  memory.position.scale.adapt(fit.nis / 3, 1 / kMemory);
  memory.was_rejected = fit.is_outlier();
  if (memory.was_rejected) return {is_first ? 0 : interval, fit.residual};
  const double variance = rows.noise.trace() * interval;  // of the position, after a second
  fit.weigh_down(rows);
  stage.horizon.observe(rows);
  return {is_first ? 0 : interval, Vec3::Zero(), variance};
}

}  // namespace

Sources::Sources(const Parameters& parameters, int first_anchor)
    : parameters_(parameters.sources), anchor_end_(first_anchor) {
  for (const SourceParameters& source : parameters_) {
    std::optional<Vision>& poses = poses_.emplace_back();
    if (source.kind != SourceKind::Relative) continue;
    const VisionParameters as_camera{source.xyz,
                                     source.rpy,
                                     VisionForm::Relative,
                                     source.position_noise,
                                     source.orientation_noise,
                                     source.position_drift,
                                     source.orientation_drift,
                                     /*adaptive=*/true};
    poses.emplace(as_camera, anchor_end_++, kSources);
  }
  if (block::anchor_point(anchor_end_) > Slots::kCapacity) {
    throw Error("sources: feet and relative sources are at most 11 together; remove a source");
  }
}

double Sources::posed_at(const Memory& memory) const noexcept {
  double latest = kNever;
  for (int i = 0; i < count(); ++i) {
    if (poses_[i]) latest = std::max(latest, memory[i].seen_at);
  }
  return latest;
}

Testimony Sources::write(Stage& stage, Memory& memory) const noexcept {
  Testimony testimony;
  for (int i = 0; i < count(); ++i) {
    const SourceReading& reading = stage.readings.sources[i];
    const std::optional<Vision>& poses = poses_[i];
    if (reading.pose && poses) testimony.join(poses->write(stage, *reading.pose, memory[i]));
    if (reading.velocity)
      testimony.join(write_source_velocity(stage, *reading.velocity, parameters_[i], memory[i]));
  }
  return testimony;
}

}  // namespace footing
