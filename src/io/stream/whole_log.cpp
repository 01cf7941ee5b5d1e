#include "io/stream/whole_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "core/config/setting.hpp"
#include "core/config/vector.hpp"
#include "core/math/scalar.hpp"
#include "core/math/time.hpp"
#include "footing/estimator.hpp"

namespace footing {
namespace {

// How well a walk shows the biases.
constexpr double kLearntGyroBias = 0.001;   // rad/s
constexpr double kLearntAccelBias = 0.015;  // m/s²

// The biases in the trusted states of a run.
class LearntBiases {
 public:
  void add(const State& state) {
    if (!state.health.trusted()) return;
    if (count_ > 0) seconds += std::clamp(to_seconds(state.t - t_), 0.0, 1.0);
    t_ = state.t;
    gyro = state.gyro_bias;
    accel = state.accel_bias;
    ++count_;
    sum_ += gyro;
    squares_ += gyro.cwiseAbs2();
  }

  bool is_empty() const { return count_ == 0; }

  // The mean square of the gyro bias's distance from its last value, on the worst axis. It is
  // learnt quickly, so this is large only if it has really changed.
  double gyro_change() const {
    return ((squares_ - 2 * gyro.cwiseProduct(sum_)) / count_ + gyro.cwiseAbs2()).maxCoeff();
  }

  Vec3 gyro = Vec3::Zero();
  Vec3 accel = Vec3::Zero();
  double seconds = 0;

 private:
  Time t_ = 0;
  double count_ = 0;
  Vec3 sum_ = Vec3::Zero();
  Vec3 squares_ = Vec3::Zero();
};

// Moves the prior of the "gyro" or "accel" bias to what was learnt at the end of the log, and
// narrows it as far as the bias can have wandered since the start. Returns the move.
Vec3 start_from(const std::string& sensor, const Vec3& bias, double variance, double seconds,
                Config& config) {
  const std::string offset_key = "imu." + sensor + "_offset";
  const std::string sigma_key = "imu." + sensor + "_bias";
  const Vec3 offset = vector_setting(config, offset_key) + bias;
  // A limit on the bias must go on holding for the whole of it.
  if (config.has("constraints.max_" + sensor + "_bias") ||
      !(offset.cwiseAbs().maxCoeff() < find_setting(offset_key).range.highest)) {
    return Vec3::Zero();
  }
  config.set(offset_key,
             fmt::format("[{:.9g}, {:.9g}, {:.9g}]", offset.x(), offset.y(), offset.z()));
  const double sigma = std::sqrt(variance + square(config.number(sigma_key + "_walk")) * seconds);
  config.set(sigma_key, std::min(sigma, find_setting(sigma_key).range.highest));
  return bias;
}

}  // namespace

WholeLog::WholeLog(const Config& config, Source& source, const std::function<void()>& on_step)
    : config_(config) {
  Estimator estimator(config);
  LearntBiases learnt;
  for (Arrival arrival; source.next(arrival);) {
    const Status status =
        std::visit([&](const auto& sample) { return estimator.add(sample); }, arrival.sample);
    if (status != Status::Ok || !std::holds_alternative<ImuSample>(arrival.sample)) continue;
    learnt.add(estimator.state());
    on_step();
  }

  config_.set("estimator.window", find_setting("estimator.window").range.highest);
  if (learnt.is_empty()) return;
  gyro_bias_ = start_from("gyro", learnt.gyro, square(kLearntGyroBias) + learnt.gyro_change(),
                          learnt.seconds, config_);
  accel_bias_ =
      start_from("accel", learnt.accel, square(kLearntAccelBias), learnt.seconds, config_);
}

void WholeLog::restore_biases(State& state) const {
  state.gyro_bias += gyro_bias_;
  state.accel_bias += accel_bias_;
}

}  // namespace footing
