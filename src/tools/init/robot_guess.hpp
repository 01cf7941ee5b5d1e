// What a URDF tells of a robot's base, IMU and feet, and what it leaves open.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "footing/robot_model.hpp"

namespace footing {

struct RobotGuess {
  std::string base;
  std::string imu;
  std::vector<std::string> feet;
  double foot_radius = 0;
  bool wheels = false;  // whether the feet are
  // By setting ("robot.imu"): what the user has to settle, as a sentence.
  std::map<std::string, std::string> doubts;
};

// A link whose only collision shape is a sphere.
struct Ball {
  double radius = 0;
  double off_centre = 0;  // from the link's origin, m
};

struct RobotShape {
  RobotModel model;
  std::map<std::string, Ball> balls;
  // The links that can turn without end, each with the radius of its largest sphere or cylinder
  // about that axis, or zero.
  std::map<std::string, double> spinning;
};

// These throw Error.
RobotShape read_robot_shape(const std::string& urdf);
RobotShape read_robot_shape(const std::string& name, const std::string& text);
RobotGuess guess_robot(const RobotShape& shape);

// Sets `foot_radius`, or a doubt about it, for the guess's base and feet.
void guess_foot_radius(const RobotShape& shape, RobotGuess& guess);

}  // namespace footing
