#include "core/support/standstill.hpp"

#include <algorithm>

#include "core/math/hot.hpp"
#include "core/math/scalar.hpp"

namespace footing {
namespace {

constexpr double kQuietFor = 0.3;    // s
constexpr double kFootBand = 0.001;  // m
constexpr double kGyroBand = 0.015;  // rad/s
constexpr double kAccelBand = 0.25;  // m/s²

// Smooths the signal, and returns whether it is still within the band.
bool stays(Standstill::Signal& signal, const Vec3& value, double weight, double band) {
  signal.now += weight * (value - signal.now);
  return (signal.now - signal.first).squaredNorm() < square(band);
}

}  // namespace

FOOTING_HOT bool Standstill::update(const Stage& stage, const FootTracker::Memory& tracked,
                                    Memory& memory) const noexcept {
  constexpr double kSmoothing = 0.05;  // s
  const ImuIncrement& imu = stage.imu;
  if (imu.dt <= 0) return false;
  const double weight = blend(imu.dt, std::min(kSmoothing, stage.t - imu.dt));
  bool is_quiet = stays(memory.gyro, imu.delta_theta / imu.dt, weight, kGyroBand);
  is_quiet = stays(memory.accel, imu.delta_v / imu.dt, weight, kAccelBand) && is_quiet;
  for (int i = 0; i < tracked.feet.size(); ++i) {
    is_quiet = stays(memory.feet[i], tracked.feet[i].p_IF, weight, kFootBand) && is_quiet;
  }
  if ((memory.gyro.now - stage.body.gyro_bias).squaredNorm() > square(3 * kGyroBand))
    memory.turned_at = stage.t;

  const bool is_falling = memory.accel.now.squaredNorm() < square(0.8 * stage.gravity);
  if (!is_quiet || is_falling || imu.is_blind || stage.t - tracked.read_at > kQuietFor) {
    for (Signal& foot : memory.feet) foot.first = foot.now;
    memory.gyro.first = memory.gyro.now;
    memory.accel.first = memory.accel.now;
    memory.quiet_since = stage.t;
  }
  return is_on_ && stage.t - memory.quiet_since > kQuietFor;
}

bool Standstill::is_turning(const Stage& stage, const Memory& memory) noexcept {
  return stage.t - memory.turned_at < kQuietFor;
}

bool Standstill::may_be_lying(const Stage& stage, const Memory& memory,
                              double gyro_bias_variance) noexcept {
  // The speed is what the accelerometer's band can hide.
  return stage.body.v_WI.squaredNorm() <
             square(kAccelBand * kQuietFor) + stage.velocity_variance() &&
         (memory.gyro.now - stage.body.gyro_bias).squaredNorm() <
             square(0.3 * kGyroBand) + 9 * gyro_bias_variance;
}

double Standstill::bias_variance(const Stage& stage) noexcept {
  constexpr double kSway = 0.001;  // rad/s/√Hz; even a robot at rest moves a little
  return stage.imu.delta_theta_variance.mean() / square(stage.imu.dt) +
         square(kSway) / stage.imu.dt;
}

void Standstill::write(Stage& stage) noexcept {
  constexpr double kCreep = 0.002;  // m/s/√Hz
  Rows velocity;
  velocity.add(block::kVelocity, 1.0);
  velocity.value = -stage.body.v_WI;
  velocity.noise = square(kCreep) / stage.imu.dt * Mat3::Identity();
  stage.horizon.observe(velocity);
  if (!stage.coupled) return;
  Rows bias;
  bias.add(block::kGyroBias, 1.0);
  bias.value = stage.imu.delta_theta / stage.imu.dt - stage.body.gyro_bias;
  bias.noise = bias_variance(stage) * Mat3::Identity();
  stage.horizon.observe(bias);
}

}  // namespace footing
