#include "core/sensors/inertial.hpp"

#include "core/math/hot.hpp"
#include "core/math/scalar.hpp"

namespace footing {
namespace {

constexpr double kDelaySigma = 0.005;  // s; filters and drivers take about this long

// The term on block::kDeltaTheta for a vector whose error is held in the estimate's own axes.
Mat3 by_turn(const Stage& stage, const Vec3& v) {
  const double seen = stage.hides_heading ? 0 : 1;
  Mat3 term;
  term << 0, -v.z(), seen * v.y(), v.z(), 0, -seen * v.x(), -v.y(), v.x(), 0;
  return term;
}

void enter(Horizon& horizon, int block, const Mat3& covariance) {
  Rows prior;
  prior.noise = covariance;
  horizon.assign(block, prior);
}

}  // namespace

FOOTING_HOT Mat3 advance(Motion& motion, const ImuIncrement& imu, double gravity) noexcept {
  if (imu.is_blind) {
    motion.p_WI += imu.dt * motion.v_WI;
    return Mat3::Identity();
  }
  const Vec3 drift = imu.dt * motion.gyro_bias;
  const Vec3 delta_v = imu.delta_v - 0.5 * drift.cross(imu.delta_v);
  Mat3 rotation = exp_rotation(imu.delta_theta - drift);
  const Vec3 bias = 0.5 * imu.dt * (motion.accel_bias + rotation * motion.accel_bias);
  const Vec3 gain = motion.R_WI * (delta_v - bias) - gravity * imu.dt * Vec3::UnitZ();
  motion.p_WI += imu.dt * (motion.v_WI + 0.5 * gain);
  motion.v_WI += gain;
  motion.R_WI = motion.R_WI * rotation;
  return rotation;
}

void Inertial::start(Stage& stage, const StartError& error) const noexcept {
  constexpr double kScaleSigma = 0.03;  // an error of scale looks like a bias along gravity
  Horizon& horizon = stage.horizon;
  stage.release_all();
  if (!horizon.has(block::kPosition)) enter(horizon, block::kPosition, Mat3::Zero());
  enter(horizon, block::kVelocity, square(error.velocity) * Mat3::Identity());
  const Vec3 scale = kScaleSigma * stage.gravity * stage.body.R_WI.row(2).transpose();
  enter(horizon, block::kAccelBias,
        square(parameters_.accel_bias) * Mat3::Identity() + scale * scale.transpose());
  if (parameters_.delay) stage.body.delay = Vec3::Constant(*parameters_.delay);
  if (!stage.coupled) return;
  // The first start defines the heading, so that has no error.
  const double heading = horizon.variances(block::kAttitude).z();
  enter(horizon, block::kAttitude,
        Vec3(square(error.tilt), square(error.tilt), heading).asDiagonal());
  enter(horizon, block::kGyroBias, square(parameters_.gyro_bias) * Mat3::Identity());
  if (parameters_.delay) return;
  enter(horizon, block::kDelay, square(kDelaySigma) * Mat3::Identity());
}

FOOTING_HOT void Inertial::predict(Stage& stage, const Model& model) const noexcept {
  if (stage.imu.is_blind) {
    predict_blind(stage);
    return;
  }
  Horizon& horizon = stage.horizon;
  Body& body = stage.body;
  const double dt = stage.imu.dt;
  const Mat3 R_before = body.R_WI;
  const Vec3 v_before = body.v_WI;
  stage.delta_R = advance(body, stage.imu, stage.gravity);
  stage.delta_p = 0.5 * dt * (v_before + body.v_WI);
  const Mat3 bias_gain = -0.5 * dt * (R_before + body.R_WI);

  // Half the displacement at the old velocity and half at the new gives the accelerometer's noise
  // its exact share in both.
  horizon.assign(block::kDeltaP, Rows().add(block::kVelocity, 0.5 * dt));
  Rows velocity;
  velocity.add(block::kAccelBias, bias_gain);
  if (stage.coupled) velocity.add(block::kAttitude, skew(-stage.gravity * dt * Vec3::UnitZ()));
  velocity.noise = transformed_variances(body.R_WI, model.accel_scale * stage.imu.delta_v_variance);
  velocity.noise.diagonal().head<2>().array() += model.sideways * dt;
  horizon.increment(block::kVelocity, velocity);
  Rows delta_p;
  delta_p.add(block::kVelocity, 0.5 * dt);
  delta_p.noise = square(dt) / 12 * velocity.noise;
  horizon.increment(block::kDeltaP, delta_p);

  Rows position;
  position.add(block::kDeltaP, 1.0);
  if (stage.coupled) position.add(block::kAttitude, skew(-stage.delta_p));
  horizon.increment(block::kPosition, position);

  if (stage.coupled) {
    Mat3 gain = bias_gain;
    Rows delta_theta;
    delta_theta.noise =
        transformed_variances(body.R_WI, model.gyro_scale * stage.imu.delta_theta_variance);
    if (const std::optional<Vec3>& up = model.hidden_axis) {
      // That error goes to the heading alone, and the turn about the vertical stands apart.
      stage.hides_heading = true;
      gain.topRows<2>().noalias() -= (bias_gain.topRows<2>() * *up) * up->transpose();
      for (int i = 0; i < 2; ++i) delta_theta.noise(2, i) = delta_theta.noise(i, 2) = 0;
    }
    horizon.assign(block::kDeltaTheta, delta_theta.add(block::kGyroBias, gain));
    horizon.increment(block::kAttitude, Rows().add(block::kDeltaTheta, 1.0));
    horizon.increment(block::kVelocity, Rows().add(block::kDeltaTheta, by_turn(stage, body.v_WI)));
    stage.horizon.add_noise(block::kGyroBias,
                            square(parameters_.gyro_bias_walk) * dt * Mat3::Identity());
  }
  stage.horizon.add_noise(block::kAccelBias,
                          square(parameters_.accel_bias_walk) * dt * Mat3::Identity());
}

void Inertial::widen_delay(Stage& stage) noexcept {
  constexpr double kShare = 0.5;     // of the estimate, as a standard deviation
  constexpr double kWidensOver = 2;  // s, so that a brief error of the IMU is not learnt as delay
  if (!stage.horizon.has(block::kDelay)) return;
  Body& body = stage.body;
  const Vec3 more = blend(stage.imu.dt, kWidensOver) *
                    (square(kShare) * body.delay.cwiseAbs2() - body.delay_widening).cwiseMax(0);
  stage.horizon.add_noise(block::kDelay, more.asDiagonal());
  body.delay_widening += more;
}

void Inertial::pin_position(Stage& stage) noexcept {
  Rows rows;
  rows.value = stage.horizon.mean(block::kPosition);
  rows.noise = stage.horizon.covariance(block::kPosition, block::kPosition);
  stage.horizon.assign(block::kPosition, rows);
}

void Inertial::coast(Stage& stage) noexcept {
  constexpr double kLasting = 2;  // s for which a speed is kept
  Rows rows;
  rows.add(block::kVelocity, 1.0);
  rows.value = -stage.body.v_WI;
  rows.noise = square(kTypicalSpeed) * kLasting / stage.imu.dt * Mat3::Identity();
  stage.horizon.observe(rows);
}

void Inertial::overrule(Stage& stage, const Vec3& miss) const noexcept {
  constexpr double kUnexplained =
      0.5;  // of the miss: it is a mean, of an error that may be growing
  Horizon& horizon = stage.horizon;
  stage.release_all();
  stage.body.v_WI += miss;
  horizon.add_noise(block::kVelocity, square(kUnexplained) * miss.squaredNorm() * Mat3::Identity());
  horizon.add_noise(block::kAccelBias, square(parameters_.accel_bias) * Mat3::Identity());
  if (!stage.coupled) return;
  // The tilt that would gather such a miss in a second.
  const double tilt = std::min(miss.head<2>().norm() / stage.gravity, kStartTilt);
  horizon.add_noise(block::kAttitude, Vec3(square(tilt), square(tilt), 0).asDiagonal());
  horizon.add_noise(block::kGyroBias, square(parameters_.gyro_bias) * Mat3::Identity());
  if (horizon.has(block::kDelay))
    horizon.add_noise(block::kDelay, square(kDelaySigma) * Mat3::Identity());
}

// An anchor stays where it is, so seen from the IMU it moves backwards.
FOOTING_HOT void Inertial::carry_anchors(Stage& stage) noexcept {
  Horizon& horizon = stage.horizon;
  for (int i = 0; i < stage.body.anchors.size(); ++i) {
    Anchor& anchor = stage.body.anchors[i];
    if (anchor.has_point) {
      anchor.p_IA_W -= stage.delta_p;
      Rows point;
      point.add(block::kDeltaP, -1.0);
      if (stage.coupled) point.add(block::kDeltaTheta, by_turn(stage, anchor.p_IA_W));
      horizon.increment(block::anchor_point(i), point);
    }
    if (anchor.has_rotation) {
      Rows rotation;
      if (stage.hides_heading) {
        rotation.add(block::kDeltaTheta, Mat3(Vec3(-1, -1, 0).asDiagonal()));
      } else {
        rotation.add(block::kDeltaTheta, -1.0);
      }
      horizon.increment(block::anchor_rotation(i), rotation);
    }
  }
  horizon.drop(block::kDeltaTheta);
  horizon.drop(block::kDeltaP);
}

// Across a long gap the robot is taken to have kept its attitude and velocity, very roughly.
void Inertial::predict_blind(Stage& stage) const noexcept {
  const double dt = stage.imu.dt;
  stage.release_all();
  advance(stage.body, stage.imu, stage.gravity);
  stage.delta_p = dt * stage.body.v_WI;
  const Mat3 velocity = stage.imu.delta_v_variance.cwiseMin(1.0).asDiagonal();
  enter(stage.horizon, block::kDeltaP, square(dt) * velocity);
  stage.horizon.increment(block::kPosition, Rows().add(block::kDeltaP, 1.0));
  stage.horizon.add_noise(block::kVelocity, velocity);
  stage.horizon.add_noise(block::kAccelBias,
                          square(parameters_.accel_bias_walk) * dt * Mat3::Identity());
  if (stage.coupled) {
    stage.horizon.add_noise(block::kAttitude,
                            stage.imu.delta_theta_variance.cwiseMin(0.05).asDiagonal());
  }
}

}  // namespace footing
