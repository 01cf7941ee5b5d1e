#include "tools/sim/urdf_text.hpp"

#include <algorithm>
#include <locale>
#include <sstream>

namespace footing {
namespace {

std::ostream& operator<<(std::ostream& out, const std::array<double, 3>& values) {
  return out << values[0] << ' ' << values[1] << ' ' << values[2];
}

void write_link(std::ostream& out, const Link& link, double ball_radius) {
  out << "  <link name='" << link.name << "'>\n";
  if (link.mass > 0) {
    const double inertia =
        link.mass / 200;  // the motion does not depend on it, but a URDF needs it
    out << "    <inertial>\n"
        << "      <origin xyz='" << link.centre_of_mass << "'/>\n"
        << "      <mass value='" << link.mass << "'/>\n"
        << "      <inertia ixx='" << inertia << "' iyy='" << inertia << "' izz='" << inertia
        << "' ixy='0' ixz='0' iyz='0'/>\n"
        << "    </inertial>\n";
  }
  if (ball_radius > 0) {
    out << "    <collision><geometry><sphere radius='" << ball_radius
        << "'/></geometry></collision>\n";
  }
  out << "  </link>\n";
}

void write_joint(std::ostream& out, const Link& link) {
  const bool slides = link.type == JointType::Prismatic;
  const bool moves = link.type != JointType::Fixed;
  const char* moving_type = slides ? "prismatic" : "continuous";
  out << "  <joint name='" << link.joint << "' type='" << (moves ? moving_type : "fixed") << "'>\n"
      << "    <parent link='" << link.parent << "'/>\n"
      << "    <child link='" << link.name << "'/>\n"
      << "    <origin xyz='" << link.xyz << "' rpy='" << link.rpy << "'/>\n";
  if (moves) out << "    <axis xyz='" << link.axis << "'/>\n";
  if (slides) out << "    <limit lower='-0.3' upper='0.3' effort='500' velocity='5'/>\n";
  out << "  </joint>\n";
}

}  // namespace

std::string urdf_text(const std::string& name, const SimRobot& robot) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(15);
  out << "<?xml version='1.0'?>\n<robot name='" << name << "'>\n";
  for (const Link& link : robot.model.links) {
    const bool is_foot = std::any_of(robot.legs.begin(), robot.legs.end(),
                                     [&](const SimLeg& leg) { return leg.foot == link.name; });
    write_link(out, link, is_foot ? robot.foot_radius : 0);
    if (!link.parent.empty()) write_joint(out, link);
  }
  out << "</robot>\n";
  return out.str();
}

}  // namespace footing
