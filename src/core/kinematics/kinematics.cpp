#include "core/kinematics/kinematics.hpp"

#include <algorithm>
#include <cmath>
#include <locale>
#include <set>
#include <sstream>
#include <utility>

#include "core/config/vector.hpp"
#include "core/kinematics/link_tree.hpp"

namespace footing {
namespace {

std::vector<std::string> distinct_names(const Config& config, const std::string& key, int most) {
  std::vector<std::string> names = config.list(key);
  if (static_cast<int>(names.size()) > most) {
    throw Error(key + " has " + std::to_string(names.size()) + " names; the most is " +
                std::to_string(most));
  }
  std::set<std::string> seen;
  const auto again = std::find_if(names.begin(), names.end(),
                                  [&](const auto& name) { return !seen.insert(name).second; });
  if (again != names.end()) throw Error(key + " names '" + *again + "' twice; remove one");
  return names;
}

void add_inverse_offset(Chain& chain, const Vec3& xyz, const Vec3& rpy) {
  const Mat3 back = from_rpy(rpy).transpose();
  chain.add_offset(back, -back * xyz);
}

Chain chain_to_imu_link(const Config& config) {
  Chain chain;
  add_inverse_offset(chain, vector_setting(config, "robot.imu_in_link.xyz"),
                     vector_setting(config, "robot.imu_in_link.rpy"));
  return chain;
}

// Builds chains, and numbers the joints that they need unless `robot.joints` has done so.
class ChainBuilder {
 public:
  ChainBuilder(const LinkTree& tree, std::vector<std::string> joints, JointZeros zeros)
      : tree_(tree),
        joints_(std::move(joints)),
        zeros_(std::move(zeros)),
        order_is_given_(!joints_.empty()) {
    for (const auto& zero : zeros_) tree_.link_of_joint(zero.first, "robot.joint_zeros");
    for (const std::string& joint : joints_) tree_.link_of_joint(joint, "robot.joints");
  }

  // A leg is what follows the first joint on the way down the tree, so a waist is no part of it.
  Chain extend(Chain chain, const Link& from, const Link& to, double leg_scale = 1) {
    double scale = 1;
    for (const auto& [link, upwards] : tree_.path(from, to)) {
      const Vec3 xyz = scale * to_vector(link->xyz);
      const Vec3 rpy = to_vector(link->rpy);
      if (!xyz.allFinite() || !rpy.allFinite()) refuse(*link, "has an origin that is not finite");
      const bool moves = link->type != JointType::Fixed;
      if (!upwards) chain.add_offset(from_rpy(rpy), xyz);
      if (moves) chain.add_joint(link->type, upwards ? -axis(*link) : axis(*link), drive(*link));
      if (upwards) add_inverse_offset(chain, xyz, rpy);
      if (moves && !upwards) scale = leg_scale;
    }
    return chain;
  }

  // After the chains. A joint that is not measured stays at zero.
  Multibody multibody(const Link& imu_link, const Multibody::Frame& frame) {
    struct Visit {
      const Link* link;
      const Link* from;
      Multibody::Frame frame;
    };
    Multibody bodies;
    const auto through_joint = [&](const Multibody::Frame& at, const Link& link, double sign) {
      if (!is_measured(link) || bodies.is_full()) return at;
      return bodies.add_joint(at, link.type, sign * axis(link), drive(link));
    };
    for (std::vector<Visit> open{{&imu_link, nullptr, frame}}; !open.empty();) {
      const auto [link, from, at] = open.back();
      open.pop_back();
      bodies.add_mass(at, link->mass, to_vector(link->centre_of_mass), inertia_of(*link));
      for (const Link* child : tree_.children(*link)) {
        if (child == from) continue;
        open.push_back(
            {child, link,
             through_joint(at.moved(from_rpy(to_vector(child->rpy)), to_vector(child->xyz)), *child,
                           1)});
      }
      if (const Link* parent = tree_.parent(*link); parent != nullptr && parent != from) {
        const Mat3 back = from_rpy(to_vector(link->rpy)).transpose();
        open.push_back(
            {parent, link, through_joint(at, *link, -1).moved(back, -back * to_vector(link->xyz))});
      }
    }
    return bodies;
  }

  const std::vector<std::string>& joints() const { return joints_; }

 private:
  [[noreturn]] void refuse(const Link& link, const std::string& fault) const {
    throw Error(tree_.source() + ": joint '" + link.joint + "' " + fault);
  }

  Vec3 axis(const Link& link) const {
    const double length = to_vector(link.axis).norm();
    if (!std::isfinite(length) || length < 1e-9) refuse(link, "needs an axis with a direction");
    return to_vector(link.axis) / length;
  }

  int index_of(const Link& link) const {
    const auto found = std::find(joints_.begin(), joints_.end(), link.joint);
    return found == joints_.end() ? -1 : static_cast<int>(found - joints_.begin());
  }

  // Whether the joint moves with a value of the joint samples. Off the chains, nothing is refused.
  bool is_measured(const Link& link) const {
    if (link.type == JointType::Fixed || !(to_vector(link.axis).norm() > 1e-9)) return false;
    return index_of(link) >= 0 || driven_.count(&link) > 0;
  }

  // A mimic joint follows its leader, unless `robot.joints` says that it is measured itself.
  JointDrive drive(const Link& link) {
    driven_.insert(&link);
    JointDrive drive;
    const Link* leader = &link;
    std::set<const Link*> followers;
    while (!leader->mimic.empty() && index_of(*leader) < 0) {
      if (!followers.insert(leader).second) refuse(link, "mimics joints that mimic each other");
      drive.offset += drive.multiplier * leader->offset;
      drive.multiplier *= leader->multiplier;
      leader = &tree_.link_of_joint(leader->mimic, "the mimic of '" + leader->joint + "'");
    }
    if (leader->type == JointType::Fixed) refuse(link, "mimics a fixed joint; make it fixed too");
    if (!std::isfinite(drive.multiplier + drive.offset)) refuse(link, "mimics by no finite factor");
    if (index_of(*leader) < 0) enlist(*leader);
    drive.index = index_of(*leader);
    if (const auto zero = zeros_.find(leader->joint); zero != zeros_.end()) {
      drive.offset -= drive.multiplier * zero->second;
    }
    return drive;
  }

  void enlist(const Link& link) {
    if (order_is_given_) {
      throw Error("robot.joints lacks '" + link.joint +
                  "', which lies between the IMU and the base or a foot; add it");
    }
    if (static_cast<int>(joints_.size()) == kMaxJoints) {
      throw Error(tree_.source() + ": the base and the feet need more than " +
                  std::to_string(kMaxJoints) + " joints; make fixed those that never move");
    }
    joints_.push_back(link.joint);
  }

  const LinkTree& tree_;
  std::vector<std::string> joints_;
  JointZeros zeros_;
  bool order_is_given_;
  std::set<const Link*> driven_;
};

const Link* named_link(const LinkTree& tree, const Config& config, const std::string& key) {
  return config.has(key) ? &tree.link(config.text(key), key) : nullptr;
}

}  // namespace

JointZeros joint_zeros(const Config& config) {
  JointZeros zeros;
  for (const std::string& item : config.list("robot.joint_zeros")) {
    const std::size_t equals = item.rfind('=');
    std::istringstream text(equals == std::string::npos ? "" : item.substr(equals + 1));
    text.imbue(std::locale::classic());
    double zero = 0;
    if (!(text >> zero) || !text.eof() || std::abs(zero) > 100) {
      throw Error("robot.joint_zeros: '" + item + "' is not JOINT=ZERO, as in left_knee=0.02");
    }
    std::string joint = item.substr(0, equals);
    joint.erase(joint.find_last_not_of(' ') + 1);
    if (!zeros.emplace(joint, zero).second) {
      throw Error("robot.joint_zeros names '" + joint + "' twice; remove one");
    }
  }
  return zeros;
}

Kinematics::Kinematics(const Config& config)
    : has_model_(!config.model.links.empty()),
      foot_names_(distinct_names(config, "robot.feet", kMaxFeet)),
      to_base_(chain_to_imu_link(config)) {
  if (!has_model_) return;
  const LinkTree tree(config.model);
  const Link* base = named_link(tree, config, "robot.base");
  const Link* imu = named_link(tree, config, "robot.imu");
  if (imu == nullptr) imu = base != nullptr ? base : &tree.root();
  if (base == nullptr) base = imu;

  ChainBuilder builder(tree, distinct_names(config, "robot.joints", kMaxJoints),
                       joint_zeros(config));
  const Chain start = to_base_;
  to_base_ = builder.extend(start, *imu, *base);
  for (const std::string& foot : foot_names_) {
    to_feet_.push_back(builder.extend(start, *imu, tree.link(foot, "robot.feet"),
                                      config.number("robot.leg_scale")));
  }
  for (int first = 0; first < foot_count(); first += ChainGroup::kLanes) {
    std::vector<ChainShape> shapes;
    for (int i = first; i < std::min(first + ChainGroup::kLanes, foot_count()); ++i)
      shapes.push_back(to_feet_[i].shape());
    foot_groups_.emplace_back(shapes);
  }
  joint_names_ = builder.joints();
  const Mat3 R_IL = from_rpy(vector_setting(config, "robot.imu_in_link.rpy")).transpose();
  multibody_ =
      builder.multibody(*imu, {0, R_IL, -R_IL * vector_setting(config, "robot.imu_in_link.xyz")});
}

void Kinematics::evaluate_feet(const JointView& joints, LinkMotion* feet,
                               ChainJacobian* jacobians) const noexcept {
  for (std::size_t i = 0; i < foot_groups_.size(); ++i) {
    const std::size_t first = i * ChainGroup::kLanes;
    foot_groups_[i].evaluate(joints, feet + first,
                             jacobians == nullptr ? nullptr : jacobians + first);
  }
}

}  // namespace footing
