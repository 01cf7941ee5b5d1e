// The path through the robot's joints from the IMU to one link.
#pragma once

#include <array>
#include <vector>

#include "core/math/rotation.hpp"
#include "footing/robot_model.hpp"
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

// A joint stands at multiplier * (the value at `index` of a JointSample) + offset.
struct JointDrive {
  int index = 0;
  double multiplier = 1;
  double offset = 0;
};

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

  void evaluate(const JointSample& joints, LinkMotion& link) const noexcept;
  void evaluate(const JointSample& joints, LinkMotion& link,
                ChainJacobian& jacobian) const noexcept;

 private:
  struct Frame {
    Mat3 R = Mat3::Identity();
    Vec3 p = Vec3::Zero();
  };

  // A constant offset, then a motion about or along z.
  struct Segment {
    Frame offset;
    bool slides = false;
    JointDrive drive;
    int column = 0;
  };

  struct Walk;  // evaluate(), in chain_walk.cpp

  std::vector<Segment> segments_;
  std::vector<int> indices_;
  std::size_t knee_ = 0;  // a place in segments_
  Frame tip_;             // from the last segment
};

}  // namespace footing
