// The decoupled estimator's attitude: an iterated EKF on gyro, gravity and the camera's
// orientation, with gyro bias. It corrects R_WI and gyro_bias in the stage's body, before any rows
// use them.
#pragma once

#include "core/stage/stage.hpp"

namespace footing {

class AttitudeFilter {
 public:
  struct Memory {
    // The covariance of the attitude error (about the world's axes) and the gyro bias.
    Mat3 P_aa = Mat3::Zero();
    Mat3 P_ab = Mat3::Zero();
    Mat3 P_bb = Mat3::Zero();
    Mat3 R_WV = Mat3::Identity();
    double aligned_at = kNever;
    double dynamics = 0;          // the mean square departure from 1 g
    double external_at = kNever;  // when the robot last gave its own attitude
  };

  explicit AttitudeFilter(const Parameters& parameters);

  void start(Memory& memory, double tilt_sigma = kStartTilt) const noexcept;
  // Returns whether the attitude leapt, so that what was built on it no longer holds.
  bool update(Stage& stage, Memory& memory) const noexcept;
  static void observe_gyro_bias(Body& body, const Vec3& bias, double variance,
                                Memory& memory) noexcept;

 private:
  void predict(const Stage& stage, Memory& memory) const noexcept;
  void observe_gravity(Stage& stage, Memory& memory) const noexcept;
  void observe_camera(Stage& stage, const PoseSample& pose, Memory& memory) const noexcept;

  Mat3 R_IC_;
  ImuParameters imu_;
  AttitudeParameters parameters_;
};

}  // namespace footing
