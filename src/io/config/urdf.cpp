#include "io/config/urdf.hpp"

#include <console_bridge/console.h>
#include <fmt/format.h>
#include <urdf_parser/urdf_parser.h>

#include <cmath>
#include <mutex>

#include "core/config/suggest.hpp"
#include "core/math/rotation.hpp"
#include "footing/load.hpp"
#include "io/config/xml_outline.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_reader.hpp"

namespace footing {
namespace {

// Collects the errors that urdfdom would print. Its logger is global, hence the lock.
class Complaints : public console_bridge::OutputHandler {
 public:
  Complaints() : lock_(mutex()), before_(console_bridge::getOutputHandler()) {
    console_bridge::useOutputHandler(this);
  }
  ~Complaints() override {
    // Twice, because the logger also remembers the handler before the present one.
    console_bridge::useOutputHandler(before_);
    console_bridge::useOutputHandler(before_);
  }
  Complaints(const Complaints&) = delete;
  Complaints& operator=(const Complaints&) = delete;

  void log(const std::string& text, console_bridge::LogLevel level, const char* /*filename*/,
           int /*line*/) override {
    if (level < console_bridge::CONSOLE_BRIDGE_LOG_ERROR) return;
    before_latest_ = std::move(latest_);
    latest_ = text.substr(0, 300);
  }

  // The error that stops urdfdom comes last, often after one that is more specific.
  std::string text() const {
    return (before_latest_.empty() ? "" : before_latest_ + "; ") + latest_;
  }

 private:
  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  std::lock_guard<std::mutex> lock_;
  console_bridge::OutputHandler* before_;
  std::string before_latest_;
  std::string latest_;
};

std::size_t count_of(const std::string& text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

// urdfdom lets loops through, and its links would then keep each other alive.
void check_is_tree(const std::string& file, urdf::ModelInterface& model) {
  for (const auto& [name, joint] : model.joints_) {
    urdf::LinkConstSharedPtr link = model.getLink(joint->child_link_name);
    const bool only_parent = link->parent_joint == joint;
    for (std::size_t i = 0; link && i < model.links_.size(); ++i) link = link->getParent();
    if (only_parent && !link) continue;
    for (const auto& entry : model.links_) entry.second->child_links.clear();
    throw Error(
        fmt::format("{}: joint {} is part of a loop; a URDF must be a tree", file, excerpt(name)));
  }
}

std::array<double, 3> to_array(const urdf::Vector3& v) { return {v.x, v.y, v.z}; }

// urdfdom's own getRPY() rounds a pitch within 4 mrad of a right angle to that angle. Here yaw is
// taken out first, so that roll makes up for whatever yaw is lost near a right angle.
std::array<double, 3> to_rpy(const urdf::Rotation& rotation) {
  const urdf::Vector3 x = rotation * urdf::Vector3(1, 0, 0);
  const urdf::Vector3 y = rotation * urdf::Vector3(0, 1, 0);
  const urdf::Vector3 z = rotation * urdf::Vector3(0, 0, 1);
  const double yaw = std::atan2(x.y, x.x);
  const double c = std::cos(yaw);
  const double s = std::sin(yaw);
  return {std::atan2(s * z.x - c * z.y, c * y.y - s * y.x), std::atan2(-x.z, c * x.x + s * x.y),
          yaw};
}

JointType joint_type(const urdf::ModelInterface& model, const urdf::Joint& joint) {
  switch (joint.type) {
    case urdf::Joint::REVOLUTE:
    case urdf::Joint::CONTINUOUS:
      return JointType::Revolute;
    case urdf::Joint::PRISMATIC:
      return JointType::Prismatic;
    case urdf::Joint::FIXED:
      return JointType::Fixed;
    default:
      // A free joint that only ties the robot to a world link lies between no two of its parts.
      if (model.getRoot()->name == joint.parent_link_name) return JointType::Fixed;
      throw Error(fmt::format("joint {} is floating or planar, which only the root's joint may be",
                              excerpt(joint.name)));
  }
}

void check_mimic(const urdf::ModelInterface& model, const urdf::Joint& joint) {
  const std::string& leader = joint.mimic->joint_name;
  if (model.getJoint(leader)) return;
  std::vector<std::string> names;
  names.reserve(model.joints_.size());
  for (const auto& entry : model.joints_) names.push_back(entry.first);
  throw Error(fmt::format("joint {} mimics the unknown joint {}{}", excerpt(joint.name),
                          excerpt(leader), suggestion(leader, names)));
}

// A URDF gives the inertia in the axes of the <inertial> element's own origin.
std::array<double, 6> inertia_in_link(const urdf::Inertial& inertial) {
  const urdf::Rotation& q = inertial.origin.rotation;
  const Mat3 R = Eigen::Quaterniond(q.w, q.x, q.y, q.z).toRotationMatrix();
  Mat3 I;
  I << inertial.ixx, inertial.ixy, inertial.ixz, inertial.ixy, inertial.iyy, inertial.iyz,
      inertial.ixz, inertial.iyz, inertial.izz;
  I = R * I * R.transpose();
  return {I(0, 0), I(0, 1), I(0, 2), I(1, 1), I(1, 2), I(2, 2)};
}

Link to_link(const urdf::ModelInterface& model, const urdf::Link& from) {
  Link link;
  link.name = from.name;
  if (from.inertial) {
    link.mass = from.inertial->mass;
    link.centre_of_mass = to_array(from.inertial->origin.position);
    link.inertia = inertia_in_link(*from.inertial);
  }
  if (!from.parent_joint) return link;
  const urdf::Joint& joint = *from.parent_joint;
  link.parent = joint.parent_link_name;
  link.joint = joint.name;
  link.type = joint_type(model, joint);
  link.xyz = to_array(joint.parent_to_joint_origin_transform.position);
  link.rpy = to_rpy(joint.parent_to_joint_origin_transform.rotation);
  if (link.type == JointType::Fixed) return link;
  link.axis = to_array(joint.axis);
  if (joint.mimic) {
    check_mimic(model, joint);
    link.mimic = joint.mimic->joint_name;
    link.multiplier = joint.mimic->multiplier;
    link.offset = joint.mimic->offset;
  }
  return link;
}

}  // namespace

std::shared_ptr<urdf::ModelInterface> parse_urdf(const std::string& file) {
  return parse_urdf(file, read_text(file, kMaxUrdfBytes));
}

std::shared_ptr<urdf::ModelInterface> parse_urdf(const std::string& file, const std::string& text) {
  const std::string xml = xml_outline(file, text);
  if (xml.rfind("<mujoco", 0) == 0) {
    throw Error(file +
                ": is a MuJoCo model, not a URDF. footing's Python package writes robot.urdf and "
                "robot.yaml from it:\n"
                "  footing.from_mujoco(mujoco.MjModel.from_xml_path(FILE), folder=\"robot\")");
  }
  if (xml.rfind("<sdf", 0) == 0) {
    throw Error(file +
                ": is an SDF model, not a URDF. Give the URDF that it was made from, or the one "
                "that the running robot or simulation publishes on /robot_description");
  }
  if (xml.find("<robot") == std::string::npos) throw Error(file + ": is not a URDF: no <robot>");
  if (count_of(xml, "<link") > kMaxUrdfLinks) {
    throw Error(fmt::format("{}: has more than the limit of {} links", file, kMaxUrdfLinks));
  }
  Complaints complaints;
  std::shared_ptr<urdf::ModelInterface> model;
  try {
    model = urdf::parseURDF(xml);
  } catch (const std::exception& error) {
    throw Error(fmt::format("{}: is not a valid URDF: {}", file, error.what()));
  }
  if (!model) throw Error(fmt::format("{}: is not a valid URDF: {}", file, complaints.text()));
  check_is_tree(file, *model);
  return model;
}

std::vector<std::string> free_links(const std::string& file) {
  const std::shared_ptr<urdf::ModelInterface> model = parse_urdf(file);
  std::vector<std::string> links;
  for (const auto& [name, joint] : model->joints_) {
    if (joint->type == urdf::Joint::FLOATING || joint->type == urdf::Joint::PLANAR) {
      links.push_back(joint->child_link_name);
    }
  }
  return links;
}

RobotModel load_urdf(const std::string& file) { return to_robot_model(file, *parse_urdf(file)); }

RobotModel to_robot_model(const std::string& file, const urdf::ModelInterface& model) {
  RobotModel robot;
  robot.source = file;
  // Depth first, so that each link follows its parent.
  for (std::vector<urdf::LinkConstSharedPtr> waiting{model.getRoot()}; !waiting.empty();) {
    const urdf::LinkConstSharedPtr link = waiting.back();
    waiting.pop_back();
    try {
      robot.links.push_back(to_link(model, *link));
    } catch (const Error& error) {
      throw Error(file + ": " + error.what());
    }
    waiting.insert(waiting.end(), link->child_links.rbegin(), link->child_links.rend());
  }
  return robot;
}

}  // namespace footing
