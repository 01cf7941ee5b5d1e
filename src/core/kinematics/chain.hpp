// The path through the robot's joints from the IMU to one link.
#pragma once

#include <vector>

#include "core/kinematics/chain_group.hpp"
#include "footing/robot_model.hpp"

namespace footing {

// A rotation that takes z to this axis.
Mat3 z_to(const Vec3& axis);

// Joint samples must hold every joint_index(), and either as many velocities or none.
class Chain {
 public:
  // Set-up. A chain starts with its tip at the IMU, and each of these extends it from the tip.
  void add_offset(const Mat3& R, const Vec3& p);
  void add_joint(JointType type, const Vec3& axis, const JointDrive& drive);

  // How many joints move along it. A mimic joint counts as the joint that it follows.
  int joint_count() const noexcept { return static_cast<int>(indices_.size()); }
  // Where its k-th joint from the IMU stands in a JointSample.
  int joint_index(int k) const noexcept { return indices_[k]; }
  const ChainShape& shape() const noexcept { return shape_; }

  void evaluate(const JointView& joints, LinkMotion& link) const noexcept {
    alone_.evaluate(joints, &link);
  }
  void evaluate(const JointView& joints, LinkMotion& link, ChainJacobian& jacobian) const noexcept {
    alone_.evaluate(joints, &link, &jacobian);
  }

 private:
  ChainShape shape_;
  std::vector<int> indices_;
  ChainGroup alone_{{shape_}};
};

}  // namespace footing
