#include "tools/sim/sim_robot.hpp"

#include <cmath>

#include "core/config/suggest.hpp"
#include "footing/config.hpp"

namespace footing {
namespace {

constexpr double kQuadrupedBone = 0.22;  // thigh and shin alike, m
constexpr double kBipedBone = 0.36;
constexpr double kAnkleHeight = 0.05;
constexpr double kHopperLeg = 0.4;  // with its slider at zero

std::array<double, 3> to_array(const Vec3& v) { return {v.x(), v.y(), v.z()}; }
Vec3 down(double distance) { return {0, 0, -distance}; }

// Adds links to a model, each the child of the one before and the first a child of the base.
class Limb {
 public:
  Limb(RobotModel& model, std::string prefix) : model_(model), prefix_(std::move(prefix)) {}

  Link& fixed(const std::string& name, const Vec3& xyz, double mass) {
    Link link;
    link.name = prefix_ + name;
    link.parent = tip_;
    link.joint = link.name + "_joint";
    link.xyz = to_array(xyz);
    link.mass = mass;
    tip_ = link.name;
    return model_.links.emplace_back(link);
  }

  Link& moving(const std::string& name, const Vec3& xyz, const Vec3& axis, double mass) {
    Link& link = fixed(name, xyz, mass);
    link.type = JointType::Revolute;
    link.axis = to_array(axis);
    return link;
  }

 private:
  RobotModel& model_;
  std::string prefix_;
  std::string tip_ = "base";
};

SimRobot body_with_imu(double mass, const Vec3& p_BI, const Vec3& rpy) {
  SimRobot robot;
  Link& base = robot.model.links.emplace_back();
  base.name = "base";
  base.mass = mass;
  Limb(robot.model, "").fixed("imu", p_BI, 0).rpy = to_array(rpy);
  robot.p_BI = p_BI;
  robot.R_BI = from_rpy(rpy);
  return robot;
}

// How far two bones of equal length fold to span a distance.
double fold(double distance, double bone) { return 2 * std::acos(distance / (2 * bone)); }

LegVector quadruped_reach(const SimLeg& leg, const Vec3& p, const Mat3& /*R_BF*/) {
  const double drop = std::sqrt(p.tail<2>().squaredNorm() - leg.sideways * leg.sideways);
  const double knee = -fold(std::sqrt(p.x() * p.x() + drop * drop), kQuadrupedBone);
  const double roll = std::atan2(p.y(), -p.z()) - std::atan2(leg.sideways, drop);
  return (LegVector() << roll, std::atan2(-p.x(), drop) - knee / 2, knee, 0, 0, 0).finished();
}

SimRobot quadruped() {
  SimRobot robot = body_with_imu(6, {0.03, -0.02, 0.04}, Vec3::Zero());
  robot.foot_radius = 0.02;
  robot.gait = {0.5, 0.6, 0.06, 0.32, 0.5, 0.004, false};
  robot.reach = quadruped_reach;
  robot.legs = {{"front_left_", {0.2, 0.05, 0}, 0.08, 0.05},
                {"front_right_", {0.2, -0.05, 0}, -0.08, 0.55},
                {"rear_left_", {-0.2, 0.05, 0}, 0.08, 0.55},
                {"rear_right_", {-0.2, -0.05, 0}, -0.08, 0.05}};
  for (SimLeg& leg : robot.legs) {
    Limb limb(robot.model, leg.foot);
    limb.moving("hip", leg.p_BH, Vec3::UnitX(), 0.6);
    limb.moving("thigh", {0, leg.sideways, 0}, Vec3::UnitY(), 0.9).centre_of_mass[2] = -0.04;
    limb.moving("shin", down(kQuadrupedBone), Vec3::UnitY(), 0.15).centre_of_mass[2] = -0.1;
    leg.foot = limb.fixed("foot", down(kQuadrupedBone), 0.05).name;
  }
  return robot;
}

// Seen from the foot, the hip fixes the knee and the ankle. The hip's three joints do the rest.
LegVector biped_reach(const SimLeg& /*leg*/, const Vec3& p_HF, const Mat3& R_BF) {
  const Vec3 hip = down(kAnkleHeight) - R_BF.transpose() * p_HF;
  const double knee = fold(hip.norm(), kBipedBone);
  const double ankle_roll = std::atan2(hip.y(), hip.z());
  const double ankle_pitch = -std::asin(hip.x() / hip.norm()) - knee / 2;
  const Mat3 thigh = R_BF * exp_rotation(-ankle_roll * Vec3::UnitX()) *
                     exp_rotation(-(ankle_pitch + knee) * Vec3::UnitY());
  return (LegVector() << std::atan2(-thigh(0, 1), thigh(1, 1)), std::asin(thigh(2, 1)),
          std::atan2(-thigh(2, 0), thigh(2, 2)), knee, ankle_pitch, ankle_roll)
      .finished();
}

SimRobot biped() {
  SimRobot robot = body_with_imu(20, {0.04, 0, 0.1}, {M_PI, 0, 0});
  robot.joints_per_leg = 6;
  robot.gait = {1.0, 0.64, 0.06, 0.78, 0.35, 0.025, false};
  robot.reach = biped_reach;
  robot.legs = {{"left_", {0, 0.1, -0.1}, 0, 0.07}, {"right_", {0, -0.1, -0.1}, 0, 0.57}};
  for (SimLeg& leg : robot.legs) {
    Limb limb(robot.model, leg.foot);
    limb.moving("hip_yaw", leg.p_BH, Vec3::UnitZ(), 1);
    limb.moving("hip_roll", Vec3::Zero(), Vec3::UnitX(), 1);
    limb.moving("hip_pitch", Vec3::Zero(), Vec3::UnitY(), 3).centre_of_mass[2] = -0.15;
    limb.moving("knee", down(kBipedBone), Vec3::UnitY(), 2).centre_of_mass[2] = -0.15;
    limb.moving("ankle_pitch", down(kBipedBone), Vec3::UnitY(), 0.2);
    limb.moving("ankle_roll", Vec3::Zero(), Vec3::UnitX(), 0.2);
    leg.foot = limb.fixed("foot", down(kAnkleHeight), 0.5).name;
  }
  return robot;
}

LegVector hopper_reach(const SimLeg& /*leg*/, const Vec3& p, const Mat3& /*R_BF*/) {
  const double pitch = std::atan2(-p.x(), p.tail<2>().norm());
  return (LegVector() << std::atan2(p.y(), -p.z()), pitch, p.norm() - kHopperLeg, 0, 0, 0)
      .finished();
}

SimRobot hopper() {
  SimRobot robot = body_with_imu(3.2, {0.02, 0, 0.03}, Vec3::Zero());
  robot.gait = {0.65, 0.4, 0.2, 0.55, 0.4, 0, true};
  robot.reach = hopper_reach;
  robot.legs = {{"foot", down(0.05), 0, robot.gait.duty / 2}};  // it sets off from a crouch
  Limb limb(robot.model, "");
  limb.moving("hip_roll", robot.legs[0].p_BH, Vec3::UnitX(), 0.1);
  limb.moving("hip_pitch", Vec3::Zero(), Vec3::UnitY(), 0.2);
  limb.moving("spring", Vec3::Zero(), down(1), 0.1).type = JointType::Prismatic;
  limb.fixed("foot", down(kHopperLeg), 0.05);
  return robot;
}

}  // namespace

std::vector<std::string> sim_kinds() { return {"quadruped", "biped", "hopper"}; }

SimRobot make_sim_robot(const std::string& kind) {
  if (kind == "quadruped") return quadruped();
  if (kind == "biped") return biped();
  if (kind == "hopper") return hopper();
  throw Error("there is no simulated robot '" + kind + "'" + suggestion(kind, sim_kinds()));
}

}  // namespace footing
