#include "core/input/imu_integrator.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/hot.hpp"
#include "core/math/scalar.hpp"
#include "footing/state.hpp"

namespace footing {
namespace {

constexpr double kRoughnessMemory = 0.15;  // s
constexpr double kShortestGap = 0.03;      // s

}  // namespace

ImuIntegrator::ImuIntegrator(const Parameters& parameters)
    : gyro_{parameters.imu.gyro_noise, parameters.imu.gyro_range, 2.0, 0.4},
      accel_{parameters.imu.accel_noise, parameters.imu.accel_range, 12.0, 3.0},
      vibration_gain_(parameters.imu.vibration_gain),
      gravity_(parameters.estimator.gravity) {}

// A sensor that keeps all six values to the last digit has stopped measuring. A simulator without
// noise keeps them too, at rest and in free fall.
bool ImuIntegrator::is_frozen(const ImuSample& sample, double dt) {
  const bool repeats = sample.accel == memory_.accel.last && sample.gyro == memory_.gyro.last;
  if (memory_.repeats.update(repeats, dt) != Freshness::Frozen) return false;
  const double load = sample.accel.norm() / gravity_;
  const bool is_at_rest = std::abs(load - 1) < 0.05 && sample.gyro.norm() < 0.05;
  return !is_at_rest && load > 0.1;
}

// 1 on each axis that is at the stated range, or is stuck at the largest value yet seen while the
// others move, which is how an unstated range shows.
Vec3 ImuIntegrator::clipped(const Channel& channel, const Past& history, const Vec3& value) {
  Vec3 axes = Vec3::Zero();
  for (int i = 0; i < 3; ++i) {
    const double size = std::abs(value[i]);
    const bool is_stuck = size >= channel.lowest_range && size >= history.peak &&
                          value[i] == history.last[i] && value != history.last;
    if (is_stuck || std::abs(size - channel.range) < 0.02 * channel.range) axes[i] = 1;
  }
  return axes;
}

Vec3 ImuIntegrator::variance(const Channel& channel, Past& history, const Vec3& value,
                             double period, ImuIncrement& increment) const {
  const double dt = increment.dt;
  // What the sampling fails to resolve (noise, vibration, impacts) shows in the difference of two
  // differences. Taken two samples apart, it has four times the variance of white noise, and is
  // blind both to slow motion and to ringing at half the rate, which the trapezoid rule cancels.
  const Vec3 change = dt > 0 ? Vec3(value - history.last) : Vec3::Zero();
  const Vec3 bend = (change - history.changes[0]).cwiseAbs2() / 4;
  history.roughness += blend(dt, kRoughnessMemory) * (bend - history.roughness);
  Vec3 total = Vec3::Constant(square(channel.density) * dt) +
               square(vibration_gain_ * dt) * history.roughness;

  const double missing = dt - 2 * period;
  if (missing > 0) total.array() += square(channel.unseen * missing);

  const double peak = value.cwiseAbs().maxCoeff();
  const bool may_clip = peak >= std::min(channel.lowest_range, 0.98 * channel.range);
  const Vec3 axes = may_clip ? clipped(channel, history, value) : Vec3::Zero();
  history.clipped_for = axes.isZero(0) ? 0 : history.clipped_for + dt;
  if (history.clipped_for > 0) {
    // The excess is unknown, but has the same sign for as long as it lasts.
    total += square(0.5 * peak) *
             (2 * std::min(history.clipped_for, kShortestGap) - std::min(dt, kShortestGap)) * dt *
             axes;
    increment.faults |= static_cast<std::uint32_t>(Condition::ImuSaturated);
  }
  history.peak = std::max(history.peak, peak);
  history.changes = {history.changes[1], change};
  history.last = value;
  return total;
}

FOOTING_HOT ImuIncrement ImuIntegrator::step(const ImuSample& sample, double dt,
                                             double period) noexcept {
  ImuIncrement increment;
  increment.dt = dt;
  increment.count = 1;
  increment.gyro = sample.gyro;
  increment.accel = sample.accel;
  const bool frozen = is_frozen(sample, dt);
  increment.is_blind = frozen || dt > kLongestBridge;
  increment.delta_theta = 0.5 * dt * (memory_.gyro.last + sample.gyro);
  increment.delta_v =
      0.5 * dt * (memory_.accel.last + sample.accel + increment.delta_theta.cross(sample.accel));

  period = std::min(period > 0 ? period : dt, kShortestGap);
  if (increment.is_blind || dt > std::max(kShortestGap, 5 * period)) {
    increment.faults |= static_cast<std::uint32_t>(Condition::ImuGap);
  }
  increment.delta_theta_variance = variance(gyro_, memory_.gyro, sample.gyro, period, increment);
  increment.delta_v_variance = variance(accel_, memory_.accel, sample.accel, period, increment);
  if (frozen) {  // as for a gap, in which the motion lasts for about a step
    const double growth = 2 * std::min(memory_.repeats.held_for(), 0.3) * dt;
    increment.delta_theta_variance.array() += square(gyro_.unseen) * growth;
    increment.delta_v_variance.array() += square(accel_.unseen) * growth;
  }
  return increment;
}

}  // namespace footing
