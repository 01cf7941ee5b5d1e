#include "core/attitude/attitude_filter.hpp"

#include <cmath>

#include "core/math/hot.hpp"
#include "core/math/scalar.hpp"

namespace footing {
namespace {

constexpr double kOutputTimeout = 0.5;  // s; then gravity takes over from the robot's own attitude
constexpr double kOutputSigma = 0.01;   // rad

using Memory = AttitudeFilter::Memory;

// A measurement's gain, from its covariance with each half of the state and its own inverse.
struct Correction {
  Correction(const Mat3& with_attitude, const Mat3& with_bias, const Mat3& inverse)
      : C_a(with_attitude), C_b(with_bias), K_a(C_a * inverse), K_b(C_b * inverse) {}

  void apply(const Vec3& residual, Body& body, Memory& memory) const {
    body.R_WI = exp_rotation(K_a * residual) * body.R_WI;
    body.gyro_bias += K_b * residual;
    const Mat3 P_aa = memory.P_aa - K_a * C_a.transpose();
    const Mat3 P_bb = memory.P_bb - K_b * C_b.transpose();
    memory.P_aa = 0.5 * (P_aa + P_aa.transpose());
    memory.P_bb = 0.5 * (P_bb + P_bb.transpose());
    memory.P_ab -= K_a * C_b.transpose();
  }

  Mat3 C_a, C_b, K_a, K_b;
};

// The camera's world was aligned with whatever tilt error there was, and its poses would hold the
// attitude to that error for good. So gravity levels it too, by the mean over an ever longer time.
void level_camera_world(const Stage& stage, const Vec3& force_W, Memory& memory) {
  const double time_constant = std::min(1 + 0.5 * (stage.t - memory.aligned_at), 20.0);
  const Vec3 tilt = Vec3(force_W.y(), -force_W.x(), 0) / stage.gravity;
  memory.R_WV = exp_rotation(stage.imu.dt / time_constant * tilt) * memory.R_WV;
}

}  // namespace

AttitudeFilter::AttitudeFilter(const Parameters& parameters)
    : R_IC_(from_rpy(parameters.vision.camera_rpy)),
      imu_(parameters.imu),
      parameters_(parameters.attitude) {}

void AttitudeFilter::start(Memory& memory, double tilt_sigma) const noexcept {
  memory.P_aa = Vec3(square(tilt_sigma), square(tilt_sigma), 0).asDiagonal();
  memory.P_ab.setZero();
  memory.P_bb = square(imu_.gyro_bias) * Mat3::Identity();
  memory.aligned_at = kNever;
}

bool AttitudeFilter::update(Stage& stage, Memory& memory) const noexcept {
  const Readings& readings = stage.readings;
  predict(stage, memory);
  if (readings.attitude) {
    const Mat3 R_WI = readings.attitude->R_WI *
                      stage.attitude_at(stage.since(readings.attitude->t)).transpose() *
                      stage.body.R_WI;
    const bool leapt = (R_WI * stage.body.R_WI.transpose()).trace() < 3 - square(0.2);
    stage.body.R_WI = R_WI;
    memory.P_aa = square(kOutputSigma) * Mat3::Identity();
    memory.P_ab.setZero();
    memory.external_at = stage.t;
    return leapt;
  }
  if (stage.t - memory.external_at < kOutputTimeout) return false;
  if (!stage.imu.is_blind && stage.imu.dt > 0) observe_gravity(stage, memory);
  if (readings.camera) observe_camera(stage, *readings.camera, memory);
  return false;
}

FOOTING_HOT void AttitudeFilter::predict(const Stage& stage, Memory& memory) const noexcept {
  const Mat3& R = stage.body.R_WI;
  const Mat3 G = -stage.imu.dt * R;
  const Mat3 from_bias = G * memory.P_bb;
  const Mat3 half = (memory.P_ab + 0.5 * from_bias) * G.transpose();
  memory.P_aa += half + half.transpose() +
                 R * stage.imu.delta_theta_variance.cwiseMin(0.05).asDiagonal() * R.transpose();
  memory.P_ab += from_bias;
  memory.P_bb.diagonal().array() += square(imu_.gyro_bias_walk) * stage.imu.dt;
}

// The specific force, turned into the world, has no horizontal part but the robot's acceleration.
FOOTING_HOT void AttitudeFilter::observe_gravity(Stage& stage, Memory& memory) const noexcept {
  constexpr int kIterations = 4;
  constexpr double kDynamicsMemory = 0.3;  // s
  const double g = stage.gravity;
  const Vec3 force_W =
      stage.body.R_WI * (stage.delta_R.transpose() * stage.imu.delta_v) / stage.imu.dt;
  // Trust falls on both sides of 1 g: in free fall the reading says nothing about gravity. It falls
  // slowly, since a weight that followed the gait would keep its accelerations from cancelling.
  memory.dynamics +=
      blend(stage.imu.dt, kDynamicsMemory) * (square(force_W.norm() / g - 1) - memory.dynamics);
  const double variance = square(parameters_.gravity_noise) *
                          (1 + square(parameters_.gravity_distrust) * memory.dynamics) /
                          stage.imu.dt;

  Mat3 H = skew(g * Vec3::UnitZ());
  const Mat3 C_a = memory.P_aa * H.transpose();
  const Mat3 S = H * C_a + variance * Mat3::Identity();
  const Correction gain(C_a, memory.P_ab.transpose() * H.transpose(), S.inverse());
  Vec3 residual(force_W.x(), force_W.y(), 0);
  Vec3 error = Vec3::Zero();
  for (int i = 1; i < kIterations; ++i) {  // only a large correction needs a second look
    const Vec3 next = gain.K_a * residual;
    if ((next - error).squaredNorm() < square(1e-3)) break;
    error = next;
    residual = exp_rotation(error) * force_W + H * error;
    residual.z() = 0;
  }
  gain.apply(residual, stage.body, memory);
  if (memory.aligned_at != kNever) level_camera_world(stage, force_W, memory);
}

void AttitudeFilter::observe_camera(Stage& stage, const PoseSample& pose,
                                    Memory& memory) const noexcept {
  const Mat3 R_WV = stage.attitude_at(stage.since(pose.t)) * R_IC_ * pose.R_VC.transpose();
  const Vec3 residual = log_rotation(memory.R_WV * R_WV.transpose());
  if (memory.aligned_at == kNever ||
      residual.squaredNorm() > 16 * (square(parameters_.camera_noise) + memory.P_aa.trace())) {
    memory.R_WV = R_WV;  // vision starts, or its world has jumped
    if (memory.aligned_at == kNever) memory.aligned_at = stage.t;
    return;
  }
  const Mat3 S = memory.P_aa + square(parameters_.camera_noise) * Mat3::Identity();
  Correction(memory.P_aa, memory.P_ab.transpose(), S.inverse()).apply(residual, stage.body, memory);
}

void AttitudeFilter::observe_gyro_bias(Body& body, const Vec3& bias, double variance,
                                       Memory& memory) noexcept {
  const Mat3 S = memory.P_bb + variance * Mat3::Identity();
  Correction(memory.P_ab, memory.P_bb, S.inverse()).apply(bias - body.gyro_bias, body, memory);
}

}  // namespace footing
