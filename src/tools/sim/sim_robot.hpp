// The simulated robots: how each is built, and how it likes to move.
#pragma once

#include <string>
#include <vector>

#include "core/math/rotation.hpp"
#include "footing/robot_model.hpp"

namespace footing {

using LegVector = Eigen::Matrix<double, 6, 1>;

struct SimLeg {
  std::string foot;
  Vec3 p_BH;        // the hip
  double sideways;  // how far to the left of the hip the foot is put down, m
  double lead;      // the share of a stride since its touchdown, when the robot sets off
};

struct Gait {
  double stride;  // from one touchdown of a foot to its next, s
  double duty;    // the share of a stride spent on the ground
  double lift;    // of a swinging foot, m
  double height;  // of the base; for a hopper, at touchdown, m
  double speed;   // at the start of the course, m/s
  double sway;    // from side to side, m
  bool hops;
};

struct SimRobot {
  RobotModel model;  // has the links "base" and "imu"
  Mat3 R_BI = Mat3::Identity();
  Vec3 p_BI = Vec3::Zero();
  std::vector<SimLeg> legs;
  int joints_per_leg = 3;
  double foot_radius = 0;
  Gait gait{};
  // The leg's joint positions that put its foot at p_HF from the hip, in the base's axes.
  // Legs of three joints ignore R_BF.
  LegVector (*reach)(const SimLeg& leg, const Vec3& p_HF, const Mat3& R_BF) = nullptr;
};

// "quadruped", "biped" and "hopper".
std::vector<std::string> sim_kinds();

// Throws Error for an unknown kind.
SimRobot make_sim_robot(const std::string& kind);

}  // namespace footing
