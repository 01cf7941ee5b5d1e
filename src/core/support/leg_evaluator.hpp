// What follows from a stage's joints alone: where the feet are, and the ground's force on each.
#pragma once

#include <vector>

#include "core/kinematics/kinematics.hpp"
#include "core/stage/history.hpp"

namespace footing {

class LegEvaluator {
 public:
  // Refers to `kinematics`. Throws Error if contact is to come from efforts and cannot.
  LegEvaluator(const Parameters& parameters, const Kinematics& kinematics);

  // Fills in the stage's LegReading, which must hold a sample. Forces also depend on the reading
  // before it.
  void evaluate(History& history, StageIndex stage) noexcept;

 private:
  // Sets the efforts, the accelerations and the IMU's motion.
  void find_motion(const History& history, StageIndex stage) noexcept;
  bool find_reaction(int foot, const ChainJacobian& jacobian, const List<double>& external_torque,
                     GroundReaction& reaction) const noexcept;

  const Kinematics& kinematics_;
  double rotor_inertia_;
  bool wants_centre_;
  bool wants_foot_velocities_;
  std::vector<int> other_joints_;  // that move neither the base nor a foot
  // For each foot, the places along its chain of the joints that move it alone. One that feet share
  // (a waist) carries other loads too. Empty if efforts are of no use.
  std::vector<std::vector<int>> own_joints_;

  // Working space.
  std::vector<ChainJacobian> jacobians_;
  JointValues efforts_;
  JointValues accelerations_;
  JointValues free_efforts_;
  RootMotion root_;
};

}  // namespace footing
