// What goes into the kinematics, and what comes out.
#pragma once

#include <array>

#include "core/math/rotation.hpp"
#include "footing/samples.hpp"

namespace footing {

// A link L as the IMU sees it. Everything is in the IMU's axes, and rates are relative to the IMU.
struct LinkMotion {
  Vec3 p_IL = Vec3::Zero();
  Mat3 R_IL = Mat3::Identity();
  Vec3 v_IL = Vec3::Zero();  // zero without joint velocities, like w_IL
  Vec3 w_IL = Vec3::Zero();
  Vec3 p_IK = Vec3::Zero();  // the knee: the joint from which the last long link hangs
  Mat3 JJt = Mat3::Zero();   // J J' of the position's Jacobian: how joint noise reaches p_IL
};

// v_IL and w_IL for a unit rate of each of a chain's joints. Entries past joint_count() are unset.
struct ChainJacobian {
  std::array<Vec3, kMaxJoints> position;
  std::array<Vec3, kMaxJoints> rotation;
};

// The values of a JointSample, wherever they are kept.
struct JointView {
  JointView(const double* positions, const double* velocities, int joint_count)
      : position(positions), velocity(velocities), count(joint_count) {}
  JointView() : JointView(nullptr, nullptr, 0) {}
  JointView(const JointSample& sample)
      : JointView(sample.position.data(),
                  sample.velocity.empty() ? nullptr : sample.velocity.data(),
                  sample.position.size()) {}

  // Every joint of any robot at zero, without velocities.
  static JointView at_zero() {
    static constexpr std::array<double, kMaxJoints> kZeros{};
    return {kZeros.data(), nullptr, kMaxJoints};
  }

  const double* position;
  const double* velocity;  // null if there are none
  int count;
};

// A joint stands at multiplier * (the value at `index` of a JointSample) + offset.
struct JointDrive {
  double position(const JointView& joints) const {
    return multiplier * joints.position[index] + offset;
  }

  int index = 0;
  double multiplier = 1;
  double offset = 0;
};

}  // namespace footing
