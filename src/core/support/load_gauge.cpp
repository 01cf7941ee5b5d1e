#include "core/support/load_gauge.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/scalar.hpp"

namespace footing {
namespace {

constexpr double kZeroMemory = 0.25;  // s: zeros drift, so they are learnt within a step or so
constexpr double kWeightMemory = 3;   // s: several steps

}  // namespace

bool LoadGauge::read(int foot, double force, bool is_in_air, double dt) noexcept {
  Sensor& sensor = sensors_[foot];
  const bool has_changed = force != sensor.force;
  sensor.force = force;
  if (!has_read_) sensor.zero = force;
  if (is_in_air && sensor.air_time > 0) {
    noise_ += blend(dt, air_time_) * (std::abs(force - sensor.zero) - noise_);
    air_time_ = std::min(air_time_ + dt, kWeightMemory);
  }
  // A reading can be too high, by a touch that the kinematics missed, but hardly too low.
  if (force < sensor.zero) {
    sensor.zero += blend(dt, 0.2 * sensor.air_time) * (force - sensor.zero);
  } else if (is_in_air) {
    sensor.zero += blend(dt, sensor.air_time) * (force - sensor.zero);
  }
  if (is_in_air) sensor.air_time = std::min(sensor.air_time + dt, kZeroMemory);
  return has_changed;
}

// Each sample is weighted by its total force squared, so that flight does not lower the weight.
void LoadGauge::finish(int foot_count, double felt, double dt) noexcept {
  has_read_ = true;
  double sum = 0;
  for (int i = 0; i < foot_count; ++i) sum += std::max(sensors_[i].force - sensors_[i].zero, 0.0);
  sum /= std::max(felt, 1.0);
  if (sum <= 0 || air_time_ == 0) return;
  const double counts_for = dt * std::min(square(sum) / (square(weight_) + 1e-30), 1.0);
  weight_ += blend(counts_for, weighed_for_) * (sum - weight_);
  weighed_for_ = std::min(weighed_for_ + counts_for, kWeightMemory);
}

bool LoadGauge::is_ready() const noexcept {
  constexpr double kShortestEvidence = 0.05;  // s
  return std::min(air_time_, weighed_for_) > kShortestEvidence && weight_ > 3 * noise_;
}

bool LoadGauge::has_seen_steps() const noexcept { return air_time_ >= kWeightMemory; }

Load LoadGauge::load(int foot) const noexcept {
  const Sensor& sensor = sensors_[foot];
  // Until a foot has been lifted, its zero may be its whole load.
  return {(sensor.force - sensor.zero) / weight_,
          sensor.air_time > 0 ? square(noise_ / weight_) : 1};
}

}  // namespace footing
