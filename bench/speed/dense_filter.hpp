// The yardstick: a textbook Kalman filter on dense matrices, with a place for every foot.
#pragma once

#include "speed/dense_algebra.hpp"
#include "speed/recording.hpp"

namespace footing::bench {

// x⁺ = A x + b + noise(Q), and then y = H x⁺ + noise(R). A foot that stays down has no noise.
struct LinearModel {
  explicit LinearModel(int size);

  Eigen::MatrixXd A;
  Eigen::VectorXd b;
  Eigen::VectorXd Q;  // the diagonal
  Eigen::MatrixXd H;
  Eigen::VectorXd y;
  Eigen::MatrixXd R;
};

class DenseFilter {
 public:
  // Where each part of the state starts. The last three exist only when coupled.
  static constexpr int kPosition = 0;
  static constexpr int kVelocity = 3;
  static constexpr int kFirstFoot = 6;
  static constexpr int kAccelBias = kFirstFoot + 3 * kFeet;
  static constexpr int kAttitude = kAccelBias + 3;
  static constexpr int kGyroBias = kAttitude + 3;
  static constexpr int kDelays = kGyroBias + 3;  // of the IMU behind the joints, and the camera

  // Decoupled, it is the paper's linear model, and is given its attitude for nothing. Without
  // kinematics it is given the feet's positions too.
  DenseFilter(bool coupled, const Kinematics* kinematics, const Tick& first);

  void step(const Tick& tick);

  LinearModel model;  // of the last step
  Eigen::VectorXd x;
  Eigen::MatrixXd P;

 private:
  void model_motion(const Tick& tick);
  void model_legs(const Tick& tick);

  bool coupled_;
  const Kinematics* kinematics_;
  Mat3 R_WI_;
  Vec3 gyro_bias_ = Vec3::Zero();
  FootValues was_down_;
  std::function<void(const DenseArrays&)> kalman_step_ = make_kalman_step();
};

}  // namespace footing::bench
