// A robot's kinematic tree. load_config() fills it from a URDF; it can also be written by hand.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace footing {

enum class JointType : std::uint8_t { Fixed, Revolute, Prismatic };

/// A link, with the joint that attaches it to its parent. The members mean what they do in a URDF.
struct Link {
  std::string name;
  std::string parent;  ///< empty for the root
  std::string joint;
  JointType type = JointType::Fixed;
  std::array<double, 3> xyz{};
  std::array<double, 3> rpy{};
  std::array<double, 3> axis{1, 0, 0};
  /// If not empty, the joint's position is multiplier * (the position of this joint) + offset.
  std::string mimic;
  double multiplier = 1;
  double offset = 0;
  /// These turn joint efforts into forces on the feet.
  double mass = 0;
  std::array<double, 3> centre_of_mass{};
  /// About the centre of mass, in the link's axes: xx, xy, xz, yy, yz, zz.
  std::array<double, 6> inertia{};
};

struct RobotModel {
  /// The file that the links came from, if any.
  std::string source;
  std::vector<Link> links;
};

}  // namespace footing
