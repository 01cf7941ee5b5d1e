#include "io/messages/orders.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "core/config/suggest.hpp"
#include "io/messages/naming.hpp"

namespace footing {
namespace {

using NameList = std::vector<std::string>;

constexpr const char* kUnused = "unused";
constexpr std::size_t kLegMotors = 12;  // in each known order, the legs' are among the first twelve

// The joints of a robot's URDF, as Unitree names them, in the order of its motors.
struct KnownOrder {
  const char* name;
  bool is_hg;  // whether it comes in unitree_hg's LowState
  NameList joints;
};

// Each limb with each part: {{"left", "right"}, {"knee"}} is left_knee_joint, right_knee_joint.
NameList limb_joints(std::initializer_list<std::pair<NameList, NameList>> groups) {
  NameList joints;
  for (const auto& [limbs, parts] : groups) {
    for (const std::string& limb : limbs) {
      for (const std::string& part : parts) {
        joints.push_back(part == kUnused
                             ? part
                             : fmt::format("{}{}{}_joint", limb, limb.empty() ? "" : "_", part));
      }
    }
  }
  return joints;
}

// From the joint indices in Unitree's SDK.
const std::vector<KnownOrder>& known_orders() {
  // clang-format off
  static const NameList sides{"left", "right"};
  static const NameList legs{"FR", "FL", "RR", "RL"};
  static const NameList arm{"shoulder_pitch", "shoulder_roll", "shoulder_yaw", "elbow",
                            "wrist_roll", "wrist_pitch", "wrist_yaw"};
  static const std::vector<KnownOrder> orders{
    // Also Go1, A1, Aliengo and B2. Motors 12 to 15 are the wheels of Go2-W and B2-W.
    {"go2", false, limb_joints({{legs, {"hip", "thigh", "calf"}}, {legs, {"foot"}}})},
    {"h1", false, limb_joints({
      {{"right", "left"}, {"hip_roll", "hip_pitch", "knee"}}, {{""}, {"torso"}},
      {sides, {"hip_yaw"}}, {{""}, {kUnused}}, {sides, {"ankle"}},
      {{"right", "left"}, {"shoulder_pitch", "shoulder_roll", "shoulder_yaw", "elbow"}}})},
    // The G1 with 23 joints leaves the places of those that it lacks empty.
    {"g1", true, limb_joints({
      {sides, {"hip_pitch", "hip_roll", "hip_yaw", "knee", "ankle_pitch", "ankle_roll"}},
      {{"waist"}, {"yaw", "roll", "pitch"}}, {sides, arm}})},
    {"h1_2", true, limb_joints({
      {sides, {"hip_yaw", "hip_pitch", "hip_roll", "knee", "ankle_pitch", "ankle_roll"}},
      {{""}, {"torso"}}, {sides, arm}})},
    // Releases of the SDK disagree on the order of its waist and wrists, so none is assumed.
    {"h2", true, limb_joints({
      {sides, {"hip_pitch", "hip_roll", "hip_yaw", "knee", "ankle_roll", "ankle_pitch"}}})},
  };
  // clang-format on
  return orders;
}

std::size_t place_of(const std::string& name, const NameList& names) {
  return std::find(names.begin(), names.end(), name) - names.begin();
}

// G1, H1-2 and H2 give their leg joints the same names. But each numbers them from hip to foot, and
// that sequence differs.
bool follows_the_legs(const KnownOrder& order, const RobotModel& model) {
  std::map<std::string, std::size_t> motor_of_link;
  for (const Link& link : model.links)
    motor_of_link[link.name] = place_of(link.joint, order.joints);
  return std::none_of(model.links.begin(), model.links.end(), [&](const Link& link) {
    const auto parent = motor_of_link.find(link.parent);
    return parent != motor_of_link.end() && parent->second < kLegMotors &&
           motor_of_link.at(link.name) < parent->second;
  });
}

// The order that fits the URDF, and a remark on how well.
std::pair<const KnownOrder*, std::string> order_by_urdf(MessageType type, const Config& config,
                                                        const Names& names) {
  const bool is_hg = type == MessageType::HgLowState;
  const KnownOrder* best = nullptr;
  std::pair<bool, std::ptrdiff_t> best_fit{false, -1};
  for (const KnownOrder& order : known_orders()) {
    if (order.is_hg != is_hg) continue;
    const auto is_listed = [&](const std::string& joint) {
      return place_of(joint, order.joints) < order.joints.size();
    };
    const std::pair fit{!is_hg || follows_the_legs(order, config.model),
                        std::count_if(names.joints.begin(), names.joints.end(), is_listed)};
    if (fit > best_fit) best = &order;
    best_fit = std::max(best_fit, fit);
  }
  return {best, best_fit.first ? "which fits the URDF"
                               : "ASSUMED, for the URDF's legs are those of no known robot; if it "
                                 "is wrong, set topics.motor_order to h1_2, h2 or a list"};
}

// The joints that are read between the root and a link, from the top down.
NameList joints_above(const std::string& name, const RobotModel& model, const Names& names) {
  NameList joints;
  const std::string* below = &name;
  // Each link follows its parent.
  for (auto link = model.links.rbegin(); link != model.links.rend(); ++link) {
    if (link->name != *below) continue;
    if (place_of(link->joint, names.joints) < names.joints.size()) {
      joints.insert(joints.begin(), link->joint);
    }
    below = &link->parent;
  }
  return joints;
}

// Unitree's order for a quadruped whose URDF has other names than Unitree's, as champ's have.
// Empty unless it has a leg of three joints at each corner.
NameList order_by_corners(const RobotModel& model, const Names& names) {
  NameList joints;
  for (const char* corner : {"FR", "FL", "RR", "RL"}) {
    const auto is_there = [&](const std::string& foot) { return corner_of(foot) == corner; };
    const auto foot = std::find_if(names.feet.begin(), names.feet.end(), is_there);
    if (foot == names.feet.end()) return {};
    const NameList leg = joints_above(*foot, model, names);
    if (leg.size() != 3) return {};
    joints.insert(joints.end(), leg.begin(), leg.end());
  }
  return joints;
}

const KnownOrder& order_named(const std::string& name) {
  NameList names;
  for (const KnownOrder& order : known_orders()) {
    if (order.name == name) return order;
    names.emplace_back(order.name);
  }
  throw Error(fmt::format("topics.motor_order: '{}' is neither a joint nor one of {}{}", name,
                          fmt::join(names, ", "), suggestion(name, names)));
}

Order places(const NameList& ours, const NameList& theirs, const char* key) {
  Order order{{}, theirs.size()};
  for (const std::string& name : ours) {
    if (std::count(theirs.begin(), theirs.end(), name) != 1) {
      throw Error(fmt::format("{} must list '{}' once, at its place in the message; it is [{}]",
                              key, name, fmt::join(theirs, ", ")));
    }
    order.index.push_back(place_of(name, theirs));
  }
  return order;
}

NameList at_most(std::size_t room, NameList names, const char* key) {
  if (names.size() > room) {
    throw Error(fmt::format("{} lists {} names, but this message has room for {}", key,
                            names.size(), room));
  }
  return names;
}

// "0 a, 1 b", in the order of the message.
std::string numbered(const Order& order, const NameList& ours) {
  std::map<std::size_t, std::string> by_place;
  for (std::size_t i = 0; i < ours.size(); ++i) by_place[order.index[i]] = ours[i];
  std::string text;
  for (const auto& [place, name] : by_place) {
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", place, name);
  }
  return text;
}

}  // namespace

Order motor_order(MessageType robot_state, const Config& config, const Names& names) {
  const char* key = "topics.motor_order";
  NameList theirs = config.list(key);
  std::string origin = "that of topics.motor_order";
  if (theirs.empty()) {
    const auto [known, remark] = order_by_urdf(robot_state, config, names);
    theirs = known->joints;
    origin = fmt::format("{}, {}", known->name, remark);
    const auto stranger =
        std::find_if(names.joints.begin(), names.joints.end(),
                     [&](const auto& joint) { return place_of(joint, theirs) == theirs.size(); });
    if (stranger != names.joints.end()) {
      theirs = order_by_corners(config.model, names);
      origin = "go2, by the corner of each foot and the sequence of the joints above it";
      if (theirs.empty() || robot_state == MessageType::HgLowState) {
        throw Error(fmt::format(
            "{} must list '{}' and each other joint at its motor's place, for no known robot's "
            "order has it. The nearest is {}: [{}]",
            key, *stranger, known->name, fmt::join(known->joints, ", ")));
      }
    }
  } else if (theirs.size() == 1 && theirs != names.joints) {
    origin = theirs[0] + ", by topics.motor_order";
    theirs = order_named(theirs[0]).joints;
  }
  const std::size_t motors = robot_state == MessageType::HgLowState ? 35 : 20;
  Order order = places(names.joints, at_most(motors, theirs, key), key);
  order.note = fmt::format("the motor order is {}: {}", origin, numbered(order, names.joints));
  return order;
}

Order foot_order(MessageType array_or_vendors, const Config& config, const Names& names) {
  const char* key = "topics.foot_order";
  const bool is_unitrees = is_robot_state(array_or_vendors);
  Order order;
  if (is_array(array_or_vendors)) {
    order = places(names.feet, config.has(key) ? config.list(key) : names.feet, key);
  } else if (config.has(key)) {
    order = places(names.feet, at_most(4, config.list(key), key), key);
  } else {
    const NameList corners =
        is_unitrees ? NameList{"FR", "FL", "RR", "RL"} : NameList{"FL", "FR", "RL", "RR"};
    for (const std::string& foot : names.feet) {
      const std::size_t place = place_of(corner_of(foot), corners);
      if (place == corners.size() ||
          std::count(order.index.begin(), order.index.end(), place) > 0) {
        throw Error(fmt::format(
            "cannot tell which value of a {} belongs to {}; set {} to the feet in the message's "
            "order ({}), or its topic to none",
            type_name(array_or_vendors), foot, key, fmt::join(corners, ", ")));
      }
      order.index.push_back(place);
    }
  }
  order.note = "the foot order is " + numbered(order, names.feet);
  return order;
}

}  // namespace footing
