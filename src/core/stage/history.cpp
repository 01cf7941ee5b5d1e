#include "core/stage/history.hpp"

#include <algorithm>

#include "core/math/hot.hpp"

namespace footing {
namespace {

std::size_t power_of_two_from(std::size_t least) {
  std::size_t size = 1;
  while (size < least) size *= 2;
  return size;
}

// The window's stages, and those of this many seconds more. Stages may come a little fast.
std::size_t stage_count(const Parameters& parameters, double seconds) {
  return parameters.estimator.window + 4 +
         static_cast<std::size_t>(1.1 * seconds * parameters.estimator.stage_rate);
}

// Without poses, only a delay reaches back, and one that is stated may be twice the longest learnt.
double longest_lookback(const Parameters& parameters) {
  return parameters.is_lockstep() ? 4 * kLongestDelay : kLongestLookback;
}

}  // namespace

History::History(const Parameters& parameters, const Readings::Sizes& sizes, Heap heap)
    : readings_(heap,
                stage_count(parameters, std::max(parameters.imu.delay.value_or(0), kLongestDelay)),
                sizes),
      increments_(power_of_two_from(stage_count(parameters, longest_lookback(parameters))), heap) {}

void History::prefetch(Prefetcher& prefetcher) const noexcept {
  const std::size_t next = newest_slot_ + 1;
  prefetcher.add(&readings_[next < readings_.size() ? next : 0], readings_.record_size());
  // Forces need the joints before, and a delay the times.
  if (has(newest_ - 1)) prefetcher.add(&(*this)[newest_ - 1], kCacheLine);
  if (has(newest_)) {
    const Readings& last = (*this)[newest_];
    prefetcher.add(&last, sizeof last.t + sizeof last.imu + kCacheLine);
  }
  prefetcher.add(&increments_[increment_slot(newest_)], 3 * sizeof(Increment));
}

Readings& History::append(Time t, const ImuIncrement& imu) noexcept {
  ++newest_;
  if (++newest_slot_ == static_cast<StageIndex>(readings_.size())) newest_slot_ = 0;
  Increment& increment = increments_[increment_slot(newest_)];
  increment.dt = imu.dt;
  increment.delta_theta = imu.delta_theta;
  increment.delta_v = imu.delta_v - imu.delta_theta.cross(imu.delta_v);
  increment.gyro = imu.gyro;
  Readings& readings = (*this)[newest_];
  readings.clear();
  readings.t = t;
  readings.imu = imu;
  return readings;
}

FOOTING_HOT Lookback History::look_back(StageIndex stage, double age) const noexcept {
  const ImuIncrement& last = (*this)[stage].imu;
  if (age <= 0 || stage == 0) {
    return {age, age * last.gyro, age * last.accel, 0.5 * age * age * last.accel, last.gyro};
  }
  const StageIndex first =
      std::max<StageIndex>(newest_ + 1 - static_cast<StageIndex>(increments_.size()), 1);
  Lookback then;
  then.age = age;
  Mat3 R_now_then = Mat3::Identity();
  for (StageIndex index = stage;; --index) {
    const Increment& step = increments_[increment_slot(index)];
    const bool is_last = age <= step.dt * (1 + 1e-9) || index <= first;
    const double share = is_last ? age / step.dt : 1;
    const Vec3 delta_v = share * (R_now_then * step.delta_v);
    then.delta_v += delta_v;
    then.moment += (age - 0.5 * share * step.dt) * delta_v;
    if (is_last) {
      // Within a stage the rate is taken to change evenly.
      const double inside = std::min(share, 1.0);
      const Vec3 excess = step.dt * step.gyro - step.delta_theta;
      then.delta_theta = share * step.delta_theta + inside * (1 - inside) * excess;
      then.gyro = R_now_then * (step.gyro - 2 * inside / step.dt * excess);
      if (index < stage) {
        then.delta_theta = -log_rotation(R_now_then * exp_rotation(-then.delta_theta));
      }
      return then;
    }
    R_now_then = R_now_then * exp_rotation(-step.delta_theta);
    age -= step.dt;
  }
}

}  // namespace footing
