#include "live/frame_tree.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/kinematics/link_tree.hpp"
#include "io/config/urdf.hpp"

namespace footing::live {
namespace {

const Link* find_link(const RobotModel& model, const std::string& name) {
  const auto found = std::find_if(model.links.begin(), model.links.end(),
                                  [&](const Link& link) { return link.name == name; });
  return found == model.links.end() ? nullptr : &*found;
}

}  // namespace

FrameTree::FrameTree(const Config& config, const FrameNames& frames,
                     const std::vector<std::string>& joints) {
  // With a frame_prefix, the link "trunk" is the frame "go1/trunk".
  const bool is_link = find_link(config.model, frames.base) != nullptr;
  const std::string prefix = is_link ? "" : frames.base.substr(0, frames.base.rfind('/') + 1);
  // robot_state_publisher leaves a floating joint to others.
  std::vector<std::string> free;
  if (config.has("robot.urdf")) free = free_links(config.text("robot.urdf"));

  for (const Link* link = find_link(config.model, frames.base.substr(prefix.size()));
       link != nullptr && !link->parent.empty() && prefix + link->parent != frames.odom &&
       std::count(free.begin(), free.end(), link->name) == 0;
       link = find_link(config.model, link->parent)) {
    Step step{*link, {prefix + link->parent, prefix + link->name}};
    step.at_zero.pose.translation() = to_vector(link->xyz);
    step.at_zero.pose.linear() = from_rpy(to_vector(link->rpy));
    if (link->type != JointType::Fixed) {
      const auto joint = std::find(joints.begin(), joints.end(), link->joint);
      if (joint == joints.end()) {
        warning_ = fmt::format(
            "{} has two parents on /tf if robot_state_publisher runs, because the joint {} above "
            "it is not read; add it to robot.joints, or set live.tf to false",
            frames.base, link->joint);
        steps_.clear();
        break;
      }
      step.joint = static_cast<int>(joint - joints.begin());
    }
    steps_.push_back(step);
  }

  moving_.push_back({frames.odom, steps_.empty() ? frames.base : steps_.back().at_zero.parent});
  for (const Step& step : steps_) {
    if (step.joint >= 0) moving_.push_back(step.at_zero);
  }
}

std::vector<Transform> FrameTree::fixed() const {
  std::vector<Transform> transforms;
  for (const Step& step : steps_) {
    if (step.joint < 0) transforms.push_back(step.at_zero);
  }
  return transforms;
}

const std::vector<Transform>& FrameTree::moving(const State& state, const JointValues& positions) {
  static const std::vector<Transform> none;
  Eigen::Isometry3d& root = moving_[0].pose;
  root.translation() = state.p_WB;
  root.linear() = state.R_WB;
  std::size_t next = 1;
  for (const Step& step : steps_) {
    Eigen::Isometry3d pose = step.at_zero.pose;
    if (step.joint >= positions.size()) return none;
    if (step.joint >= 0) {
      const Vec3 motion = positions[step.joint] * to_vector(step.link.axis).normalized();
      if (step.link.type == JointType::Prismatic) {
        pose.translate(motion);
      } else {
        pose.rotate(exp_rotation(motion));
      }
      moving_[next++].pose = pose;
    }
    root = root * pose.inverse();
  }
  return moving_;
}

}  // namespace footing::live
