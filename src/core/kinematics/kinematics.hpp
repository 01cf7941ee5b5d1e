// Where the feet and the base are, seen from the IMU.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/kinematics/multibody.hpp"
#include "footing/config.hpp"

namespace footing {

// The setting `robot.joint_zeros`, by the joint's name. Throws Error.
using JointZeros = std::map<std::string, double>;
JointZeros joint_zeros(const Config& config);

// Resolves the `robot.*` settings against the model, once. Throws Error, with the nearest name.
// Without a model there are no joints and no chains to the feet, and the base is the IMU's link.
class Kinematics {
 public:
  explicit Kinematics(const Config& config);

  bool has_model() const { return has_model_; }
  const std::vector<std::string>& joint_names() const { return joint_names_; }
  const std::vector<std::string>& foot_names() const { return foot_names_; }
  int foot_count() const { return static_cast<int>(foot_names_.size()); }

  // Of all the model's links, in kg.
  double mass() const { return multibody_.mass(); }
  const Multibody& multibody() const { return multibody_; }

  const Chain& to_base() const { return to_base_; }
  const Chain& to_foot(int foot) const { return to_feet_[foot]; }
  // All feet at once. Each array has an entry for each.
  void evaluate_feet(const JointView& joints, LinkMotion* feet,
                     ChainJacobian* jacobians = nullptr) const noexcept;

 private:
  bool has_model_ = false;
  std::vector<std::string> joint_names_;
  std::vector<std::string> foot_names_;
  Chain to_base_;
  std::vector<Chain> to_feet_;
  std::vector<ChainGroup> foot_groups_;
  Multibody multibody_;
};

}  // namespace footing
