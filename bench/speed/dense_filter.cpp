#include "speed/dense_filter.hpp"

namespace footing::bench {
namespace {

constexpr int kMeasurements = 3 * kFeet;
constexpr double kGravity = 9.81;

// Squared densities.
constexpr double kIntegrationNoise = 1e-6;
constexpr double kAccelNoise = 0.04;
constexpr double kGyroNoise = 1e-4;
constexpr double kAccelBiasWalk = 1e-6;
constexpr double kGyroBiasWalk = 1e-8;
constexpr double kSwingNoise = 100;
// Variances of one reading.
constexpr double kJointNoise = 1e-4;
constexpr double kFootNoise = 1e-4;

}  // namespace

LinearModel::LinearModel(int size)
    : A(Eigen::MatrixXd::Identity(size, size)),
      b(Eigen::VectorXd::Zero(size)),
      Q(Eigen::VectorXd::Zero(size)),
      H(Eigen::MatrixXd::Zero(kMeasurements, size)),
      y(kMeasurements),
      R(Eigen::MatrixXd::Zero(kMeasurements, kMeasurements)) {}

DenseFilter::DenseFilter(bool coupled, const Kinematics* kinematics, const Tick& first)
    : model(coupled ? kDelays + 2 : kAttitude),
      x(Eigen::VectorXd::Zero(model.b.size())),
      P(1e-4 * Eigen::MatrixXd::Identity(x.size(), x.size())),
      coupled_(coupled),
      kinematics_(kinematics),
      R_WI_(first.pose.R_VC) {}

void DenseFilter::step(const Tick& tick) {
  model_motion(tick);
  model_legs(tick);
  kalman_step_({static_cast<int>(x.size()), kMeasurements, model.A.data(), model.b.data(),
                model.Q.data(), model.H.data(), model.y.data(), model.R.data(), x.data(),
                P.data()});
  if (!coupled_) return;
  R_WI_ = exp_rotation(x.segment<3>(kAttitude)) * R_WI_;
  gyro_bias_ += x.segment<3>(kGyroBias);
  x.segment<6>(kAttitude).setZero();
}

void DenseFilter::model_motion(const Tick& tick) {
  const double dt = std::max(tick.dt, 1e-3);
  R_WI_ = coupled_ ? Mat3(R_WI_ * exp_rotation(dt * (tick.imu.gyro - gyro_bias_))) : tick.pose.R_VC;
  const Vec3 force_W = R_WI_ * tick.imu.accel;
  const Vec3 accel_W = force_W - kGravity * Vec3::UnitZ();
  model.A.block<3, 3>(kPosition, kVelocity) = dt * Mat3::Identity();
  model.A.block<3, 3>(kPosition, kAccelBias) = -0.5 * dt * dt * R_WI_;
  model.A.block<3, 3>(kVelocity, kAccelBias) = -dt * R_WI_;
  model.b.segment<3>(kPosition) = 0.5 * dt * dt * accel_W;
  model.b.segment<3>(kVelocity) = dt * accel_W;
  model.Q.segment<3>(kPosition).setConstant(kIntegrationNoise * dt);
  model.Q.segment<3>(kVelocity).setConstant(kAccelNoise * dt);
  model.Q.segment<3>(kAccelBias).setConstant(kAccelBiasWalk * dt);
  for (int foot = 0; foot < kFeet; ++foot) {
    const bool stays = was_down_[foot] > 0.5 && tick.contacts.contact[foot] > 0.5;
    model.Q.segment<3>(kFirstFoot + 3 * foot).setConstant(stays ? 0 : kSwingNoise * dt);
  }
  was_down_ = tick.contacts.contact;
  if (!coupled_) return;
  model.A.block<3, 3>(kVelocity, kAttitude) = -dt * skew(force_W);
  model.A.block<3, 3>(kAttitude, kGyroBias) = -dt * R_WI_;
  model.Q.segment<3>(kAttitude).setConstant(kGyroNoise * dt);
  model.Q.segment<3>(kGyroBias).setConstant(kGyroBiasWalk * dt);
}

void DenseFilter::model_legs(const Tick& tick) {
  std::array<LinkMotion, kFeet> links;
  if (kinematics_ != nullptr) kinematics_->evaluate_feet(tick.joints, links.data());
  for (int foot = 0; foot < kFeet; ++foot) {
    const int row = 3 * foot;
    LinkMotion& link = links[foot];
    Mat3 noise = kFootNoise * Mat3::Identity();
    if (kinematics_ != nullptr) {
      noise += kJointNoise * R_WI_ * link.JJt * R_WI_.transpose();
    } else {
      link.p_IL = {tick.feet.p_IF[row], tick.feet.p_IF[row + 1], tick.feet.p_IF[row + 2]};
    }
    const Vec3 p_IF_W = R_WI_ * link.p_IL;
    model.y.segment<3>(row) = p_IF_W;
    model.R.block<3, 3>(row, row) = noise;
    model.H.block<3, 3>(row, kPosition) = -Mat3::Identity();
    model.H.block<3, 3>(row, kFirstFoot + row).setIdentity();
    if (!coupled_) continue;
    model.H.block<3, 3>(row, kAttitude) = skew(p_IF_W);
    model.H.block<3, 1>(row, kDelays) =
        x.segment<3>(kVelocity) + (R_WI_ * tick.imu.gyro).cross(p_IF_W);
  }
}

}  // namespace footing::bench
