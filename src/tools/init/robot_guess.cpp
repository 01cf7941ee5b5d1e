#include "tools/init/robot_guess.hpp"

#include <fmt/format.h>
#include <urdf_model/model.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <tuple>

#include "core/kinematics/link_tree.hpp"
#include "footing/samples.hpp"
#include "io/config/urdf.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_reader.hpp"

namespace footing {
namespace {

using Links = std::vector<const Link*>;
using Words = std::vector<std::string>;

// A leg with this many joints has an ankle, so its last link is a foot and not a shin.
constexpr int kJointsWithAnkle = 5;

// "toeFR_link2" has the words "toe", "fr" and "link", and "RFoot" has "r" and "foot".
Words words_of(const std::string& name) {
  const auto at = [&](std::size_t i) { return static_cast<unsigned char>(name.c_str()[i]); };
  Words words(1);
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool capital = i > 0 && std::isupper(at(i)) != 0 &&
                         (std::islower(at(i - 1)) != 0 || std::islower(at(i + 1)) != 0);
    const bool letter = std::isalpha(at(i)) != 0;
    if ((capital || !letter) && !words.back().empty()) words.emplace_back();
    if (letter) words.back() += static_cast<char>(std::tolower(at(i)));
  }
  return words;
}

// The place in `wanted` of the first of them that the name has, or -1.
int first_word_in(const std::string& name, const Words& wanted) {
  const Words words = words_of(name);
  const auto found = std::find_first_of(wanted.begin(), wanted.end(), words.begin(), words.end());
  return found == wanted.end() ? -1 : static_cast<int>(found - wanted.begin());
}

int joints_between(const LinkTree& tree, const Link& from, const Link& to) {
  const auto path = tree.path(from, to);
  return static_cast<int>(std::count_if(path.begin(), path.end(), [](const auto& crossing) {
    return crossing.link->type != JointType::Fixed;
  }));
}

int depth(const LinkTree& tree, const Link& link) {
  return joints_between(tree, tree.root(), link);
}

const Link& fork_of(const LinkTree& tree, const Link& a, const Link& b) {
  const Link* fork = &a;
  for (const auto& crossing : tree.path(a, b)) {
    if (crossing.upwards) fork = tree.parent(*crossing.link);
  }
  return *fork;
}

// Two toes share most of their joints. Two legs share a waist at most.
bool on_one_limb(const LinkTree& tree, const Link& a, const Link& b) {
  const Link& fork = fork_of(tree, a, b);
  const int own = std::min(joints_between(tree, fork, a), joints_between(tree, fork, b));
  return own == 0 || (own < 3 && own < depth(tree, fork));
}

// The link of each limb with the least `cost`, in the order of their names.
template <class Cost>
Links best_of_each_limb(const LinkTree& tree, Links links, Cost cost) {
  std::stable_sort(links.begin(), links.end(),
                   [&](const Link* a, const Link* b) { return cost(*a) < cost(*b); });
  Links best;
  for (const Link* link : links) {
    const auto rival = [&](const Link* other) { return on_one_limb(tree, *link, *other); };
    if (std::none_of(best.begin(), best.end(), rival)) best.push_back(link);
    if (best.size() > kMaxFeet) break;
  }
  std::sort(best.begin(), best.end(),
            [](const Link* a, const Link* b) { return a->name < b->name; });
  return best;
}

Links feet_by_name(const LinkTree& tree, const RobotModel& model) {
  const Words wanted{"sole", "foot", "lfoot", "rfoot", "paw", "hoof", "toe", "ankle"};
  Links named;
  for (const Link& link : model.links) {
    if (first_word_in(link.name, wanted) >= 0 && depth(tree, link) > 0) named.push_back(&link);
  }
  // Frames that are fixed to a foot have longer names than the foot: "l_foot_ft_sensor".
  return best_of_each_limb(tree, named, [&](const Link& link) {
    return std::tuple(first_word_in(link.name, wanted), -depth(tree, link), link.name.size());
  });
}

// A leg's last joint turns without end, and its link is named as a wheel, or is round, or is a foot
// on a leg too short for an ankle.
bool is_wheel(const LinkTree& tree, const RobotShape& shape, const Link& link) {
  const auto spinning = shape.spinning.find(link.name);
  if (spinning == shape.spinning.end()) return false;
  for (const Link* child : tree.children(link)) {
    if (child->type != JointType::Fixed) return false;
  }
  if (first_word_in(link.name + ' ' + link.joint, {"wheel", "tire", "tyre"}) >= 0) return true;
  const bool is_foot = first_word_in(link.name, {"foot"}) >= 0;
  return is_foot && (spinning->second > 0 || depth(tree, link) < kJointsWithAnkle);
}

Links find_wheels(const LinkTree& tree, const RobotShape& shape) {
  Links wheels;
  for (const Link& link : shape.model.links) {
    // A wheel on the body itself is a flywheel or a cart's, not a leg's.
    if (is_wheel(tree, shape, link) && depth(tree, link) > 1) wheels.push_back(&link);
  }
  return best_of_each_limb(tree, wheels, [&](const Link& link) { return -depth(tree, link); });
}

// The ends of the limbs that hang lowest when every joint is at zero.
Links feet_by_shape(const LinkTree& tree, const RobotModel& model) {
  std::map<const Link*, double> heights;
  double lowest = 0;
  for (const Link& link : model.links) {
    if (!tree.children(link).empty() || depth(tree, link) == 0) continue;
    Vec3 p = Vec3::Zero();
    for (const Link* at = &link; at != nullptr; at = tree.parent(*at)) {
      p = to_vector(at->xyz) + from_rpy(to_vector(at->rpy)) * p;
    }
    heights[&link] = p.z();
    lowest = std::min(lowest, p.z());
  }
  Links low;
  for (const auto& [link, height] : heights) {
    if (height < 0.75 * lowest) low.push_back(link);
  }
  return best_of_each_limb(tree, low, [&](const Link& link) { return heights.at(&link); });
}

Links find_feet(const LinkTree& tree, const RobotShape& shape, RobotGuess& guess) {
  const RobotModel& model = shape.model;
  Links feet = find_wheels(tree, shape);
  if (feet.empty()) feet = feet_by_name(tree, model);
  std::string doubt;
  if (feet.empty()) {
    feet = feet_by_shape(tree, model);
    doubt = feet.empty() ? "No link looks like a foot. List the links that touch the ground."
                         : "No link is named like a foot, so these are the lowest ends of limbs.";
  }
  if (feet.size() > kMaxFeet) {
    feet.resize(kMaxFeet);
    doubt = fmt::format("More than {0} links look like feet. Choose {0} at most.", kMaxFeet);
  }
  if (std::any_of(feet.begin(), feet.end(), [&](const Link* foot) {
        return foot->type == JointType::Revolute && depth(tree, *foot) < kJointsWithAnkle &&
               !is_wheel(tree, shape, *foot);
      })) {
    doubt += std::string(doubt.empty() ? "" : " ") +
             "A leg ends at a joint, not where it meets the ground. Add a fixed link there to the "
             "URDF, and list that.";
  }
  if (!doubt.empty()) guess.doubts["robot.feet"] = doubt;
  return feet;
}

// Where the legs meet, or where a single leg starts.
const Link& find_base(const LinkTree& tree, const Links& feet) {
  const Link* base = feet.empty() ? &tree.root() : feet[0];
  for (const Link* foot : feet) base = &fork_of(tree, *base, *foot);
  while (feet.size() == 1 && depth(tree, *base) > 0) base = tree.parent(*base);
  return *base;
}

// Of several, the IMU with the fewest joints to the base, since each joint adds error.
void find_imu(const LinkTree& tree, const RobotModel& model, const Link& base, RobotGuess& guess) {
  std::vector<std::tuple<int, std::size_t, std::string>> imus;
  for (const Link& link : model.links) {
    if (first_word_in(link.name, {"imu", "ahrs", "xsens", "vectornav", "nav"}) < 0) continue;
    imus.emplace_back(joints_between(tree, base, link), link.name.size(), link.name);
  }
  std::sort(imus.begin(), imus.end());
  guess.imu = imus.empty() ? base.name : std::get<2>(imus[0]);
  if (imus.empty()) {
    guess.doubts["robot.imu"] =
        "No link is named like an IMU. Name the link that carries it, and give its pose there as "
        "imu_in_link.";
  } else if (imus.size() > 1) {
    std::string others;
    for (std::size_t i = 1; i < std::min<std::size_t>(imus.size(), 6); ++i) {
      others += (i > 1 ? ", " : "") + excerpt(std::get<2>(imus[i]));
    }
    guess.doubts["robot.imu"] = "The URDF also has " + others + ". Name the IMU that you record.";
  }
}

bool turns_without_end(const urdf::Joint& joint) {
  constexpr double kManyTurns = 100;  // rad; some URDFs give a wheel huge limits instead of none
  return joint.type == urdf::Joint::CONTINUOUS ||
         (joint.type == urdf::Joint::REVOLUTE && joint.limits &&
          joint.limits->upper - joint.limits->lower > kManyTurns);
}

// Of a sphere or cylinder whose axis is the joint's. Zero for any other shape.
double radius_about(const urdf::Vector3& joint_axis, const urdf::Geometry* shape,
                    const urdf::Pose& origin) {
  const auto vector = [](const urdf::Vector3& v) { return Vec3(v.x, v.y, v.z); };
  const Vec3 axis = vector(joint_axis).normalized();
  double radius = 0;
  if (const auto* sphere = dynamic_cast<const urdf::Sphere*>(shape)) radius = sphere->radius;
  if (const auto* cylinder = dynamic_cast<const urdf::Cylinder*>(shape)) {
    const Vec3 along = vector(origin.rotation * urdf::Vector3(0, 0, 1));
    if (std::abs(along.dot(axis)) > 0.99) radius = cylinder->radius;
  }
  return radius <= 0.5 && vector(origin.position).cross(axis).norm() < 0.1 * radius ? radius : 0;
}

double wheel_radius(const urdf::Link& link) {
  double radius = 0;
  const auto widen = [&](const auto& shapes) {
    for (const auto& shape : shapes) {
      radius = std::max(
          radius, radius_about(link.parent_joint->axis, shape->geometry.get(), shape->origin));
    }
  };
  widen(link.collision_array);
  if (radius == 0) widen(link.visual_array);
  return radius;
}

}  // namespace

RobotShape read_robot_shape(const std::string& urdf) {
  return read_robot_shape(urdf, read_text(urdf, kMaxUrdfBytes));
}

RobotShape read_robot_shape(const std::string& name, const std::string& text) {
  const std::shared_ptr<urdf::ModelInterface> parsed = parse_urdf(name, text);
  RobotShape shape{to_robot_model(name, *parsed), {}, {}};
  for (const auto& [link_name, link] : parsed->links_) {
    if (link->parent_joint && turns_without_end(*link->parent_joint)) {
      shape.spinning[link_name] = wheel_radius(*link);
    }
    if (link->collision_array.size() != 1) continue;
    const urdf::Collision& collision = *link->collision_array[0];
    const auto* sphere = dynamic_cast<const urdf::Sphere*>(collision.geometry.get());
    if (sphere == nullptr) continue;
    const urdf::Vector3& centre = collision.origin.position;
    shape.balls[link_name] = {sphere->radius, std::hypot(centre.x, centre.y, centre.z)};
  }
  return shape;
}

void guess_foot_radius(const RobotShape& shape, RobotGuess& guess) {
  const LinkTree tree(shape.model);
  guess.foot_radius = 0;
  guess.doubts.erase("robot.foot_radius");
  std::vector<double> radii;
  bool all_have_ankles = true;
  guess.wheels = !guess.feet.empty() &&
                 std::all_of(guess.feet.begin(), guess.feet.end(), [&](const std::string& foot) {
                   return is_wheel(tree, shape, tree.link(foot, "robot.feet"));
                 });
  for (const std::string& foot : guess.feet) {
    const int joints =
        joints_between(tree, tree.link(guess.base, "robot.base"), tree.link(foot, "robot.feet"));
    all_have_ankles = all_have_ankles && joints >= kJointsWithAnkle;
    const auto ball = shape.balls.find(foot);
    const bool centred = ball != shape.balls.end() && ball->second.radius <= 0.5 &&
                         ball->second.off_centre < 0.25 * ball->second.radius;
    const double of_ball = centred ? ball->second.radius : 0;
    radii.push_back(guess.wheels ? shape.spinning.at(foot) : of_ball);
  }
  if (all_have_ankles && !guess.wheels) return;
  if (radii[0] > 0 && std::equal(radii.begin() + 1, radii.end(), radii.begin())) {
    guess.foot_radius = radii[0];
  } else if (guess.wheels) {
    guess.doubts["robot.foot_radius"] =
        "The feet are wheels, and the URDF gives them no one radius. Measure it from the axle to "
        "the ground, under load.";
  } else {
    guess.doubts["robot.foot_radius"] =
        "The feet have no one collision sphere about their origins. If they are round, measure "
        "their radius, and put each foot link at the centre.";
  }
}

RobotGuess guess_robot(const RobotShape& shape) {
  const LinkTree tree(shape.model);
  RobotGuess guess;
  const Links feet = find_feet(tree, shape, guess);
  for (const Link* foot : feet) guess.feet.push_back(foot->name);
  const Link& base = find_base(tree, feet);
  guess.base = base.name;
  find_imu(tree, shape.model, base, guess);
  guess_foot_radius(shape, guess);
  return guess;
}

}  // namespace footing
