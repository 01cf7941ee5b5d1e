#include "tools/calibrate/unknowns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/config/setting.hpp"
#include "core/config/vector.hpp"
#include "core/kinematics/link_tree.hpp"

namespace footing::calibrate {
namespace {

constexpr const char* kSway = "roll, pitch and twist the body briskly over planted feet";
constexpr const char* kTour = "walk forwards and sideways, start, stop and turn both ways";

// clang-format off
const Quantity kImuTurn{"robot.imu_in_link.rpy", "IMU's turn", "rad", 0.05, 0.003, Role::Legs, kSway};
const Quantity kImuPosition{"robot.imu_in_link.xyz", "IMU's position", "m", 0.05, 0.003, Role::Legs, kSway};
const Quantity kJointZero{"robot.joint_zeros", "joint's zero", "rad", 0.05, 0.003, Role::Legs,
                          "squat deeply, and roll, pitch and twist the body over planted feet"};
const Quantity kFootRadius{"robot.foot_radius", "foot's radius", "m", 0.02, 0.002, Role::Legs,
                           "take long strides on a hard floor, and squat"};
const Quantity kLegScale{"robot.leg_scale", "legs' scale", "", 0.03, 0.003, Role::Legs,
                         "walk further on a hard floor, in view of the camera"};
const Quantity kImuDelay{"imu.delay", "IMU's delay", "s", 0.02, 0.001, Role::Learnt, kSway, 0, 0.00025};
const Quantity kVisionDelay{"vision.delay", "poses' delay", "s", 0.05, 0.001, Role::Sensor, kSway};
const Quantity kRangeDelay{"range.delay", "ranges' delay", "s", 0.05, 0.001, Role::Sensor,
                           "hop, or squat and rise quickly, over level ground"};
const Quantity kCameraTurn{"vision.camera_in_imu.rpy", "camera's turn", "rad", 0.1, 0.003, Role::Sensor, kTour};
const Quantity kCameraPosition{"vision.camera_in_imu.xyz", "camera's position", "m", 0.1, 0.005, Role::Sensor, kSway};
const Quantity kGyroOffset{"imu.gyro_offset", "gyro's bias", "rad/s", 0.05, 0.0005, Role::Learnt,
                           "stand still for five seconds, twice"};
const Quantity kAccelScale{"imu.accel_scale", "accelerometer's scale", "", 0.03, 0.01, Role::Learnt,
                           "stand still for five seconds, twice", 0.005};
const Quantity kAccelBias{"", "accelerometer's bias", "m/s²", 0.1, 0, Role::Learnt, ""};
// clang-format on

bool is_turn(const Quantity* quantity) { return quantity == &kImuTurn || quantity == &kCameraTurn; }

std::string exact_text(double value) { return fmt::format("{:.15g}", value); }

void set_vector(Config& config, const char* key, const Vec3& value) {
  config.set_list(key, {exact_text(value.x()), exact_text(value.y()), exact_text(value.z())});
}

double within_range(const char* key, double value) {
  const Range range = find_setting(key).range;
  return std::clamp(value, range.lowest, range.highest);
}

std::set<int> leg_joints(const Kinematics& kinematics) {
  std::set<int> joints;
  for (int foot = 0; foot < kinematics.foot_count(); ++foot) {
    const Chain& chain = kinematics.to_foot(foot);
    for (int k = 0; k < chain.joint_count(); ++k) joints.insert(chain.joint_index(k));
  }
  return joints;
}

}  // namespace

std::string Unknown::name() const {
  if (axis >= 0) return fmt::format("{}, {}", quantity->name, "xyz"[axis]);
  return joint.empty() ? quantity->name : fmt::format("{}, {}", quantity->name, joint);
}

Unknowns::Unknowns(const Config& given, const std::vector<Stretch>& stretches) : given_(given) {
  bool has_legs = false;
  bool has_poses = false;
  bool has_ranges = false;
  for (const Stretch& stretch : stretches) {
    has_legs = has_legs || !stretch.holds.empty();
    has_poses = has_poses || !stretch.poses.empty();
    has_ranges = has_ranges || !stretch.ranges.empty();
    up_I_ += stretch.start.R_WI.row(2);
  }
  up_I_.normalize();

  const auto add_vector = [this](const Quantity& quantity) {
    for (int axis = 0; axis < 3; ++axis) list_.push_back({&quantity, axis});
  };
  const Model model(given);
  if (has_legs && model.kinematics.has_model()) {
    add_vector(kImuTurn);
    add_vector(kImuPosition);
    const LinkTree tree(given.model);
    for (const int joint : leg_joints(model.kinematics)) {
      const std::string& name = model.kinematics.joint_names()[joint];
      const bool slides = tree.link_of_joint(name, "robot.joints").type == JointType::Prismatic;
      list_.push_back({&kJointZero, -1, name, slides});
    }
    if (!model.has_flat_feet) list_.push_back({&kFootRadius});
    if (has_poses) list_.push_back({&kLegScale});
  }
  if (has_poses) {
    add_vector(kCameraTurn);
    add_vector(kCameraPosition);
  }
  add_vector(kGyroOffset);
  add_vector(kAccelBias);
  list_.push_back({&kAccelScale});
  if (has_legs) list_.push_back({&kImuDelay});
  if (has_poses) list_.push_back({&kVisionDelay});
  if (has_ranges) list_.push_back({&kRangeDelay});
}

double Unknowns::given_value(int i) const {
  const Unknown& unknown = list_[i];
  const Quantity* quantity = unknown.quantity;
  if (quantity == &kJointZero) return joint_zeros(given_)[unknown.joint];
  if (is_turn(quantity) || quantity == &kAccelBias || !given_.has(quantity->key)) return 0;
  return given_.numbers(quantity->key)[std::max(unknown.axis, 0)];
}

bool Unknowns::allows(int i, double change) const {
  const Quantity* quantity = list_[i].quantity;
  if (quantity == &kAccelBias) return false;
  const double value = given_value(i) + change * quantity->prior;
  return value == within_range(quantity->key, value);
}

Config Unknowns::config(const Eigen::VectorXd& changes) const {
  Config config = given_;
  JointZeros zeros = joint_zeros(given_);
  for (int i = 0; i < size(); ++i) {
    const Unknown& unknown = list_[i];
    const Quantity* quantity = unknown.quantity;
    const double change = changes[i] * quantity->prior;
    if (change == 0 || quantity == &kAccelBias) continue;
    const char* key = quantity->key;
    if (quantity == &kJointZero) {
      zeros[unknown.joint] += change;
    } else if (is_turn(quantity)) {
      const Vec3 turn = quantity->prior * changes.segment<3>(i - unknown.axis);
      set_vector(config, key, to_rpy(exp_rotation(turn) * from_rpy(vector_setting(given_, key))));
    } else if (unknown.axis >= 0) {
      Vec3 value = vector_setting(config, key);
      value[unknown.axis] = within_range(key, value[unknown.axis] + change);
      set_vector(config, key, value);
    } else {
      config.set(key, within_range(key, given_value(i) + change));
    }
  }
  std::vector<std::string> items;
  for (const auto& [joint, zero] : zeros) items.push_back(joint + "=" + exact_text(zero));
  if (zeros != joint_zeros(given_)) config.set_list(kJointZero.key, items);
  return config;
}

Model Unknowns::model(const Eigen::VectorXd& changes) const {
  Model model(config(changes));
  Vec3 bias = Vec3::Zero();
  for (int i = 0; i < size(); ++i) {
    const Unknown& unknown = list_[i];
    const double change = changes[i] * unknown.quantity->prior;
    // A point foot's radius is at the end of its range, where the fit would stall.
    if (unknown.quantity == &kFootRadius) model.foot_radius = given_value(i) + change;
    if (unknown.quantity == &kAccelBias) bias[unknown.axis] = change;
  }
  // Along gravity a walk cannot tell bias from scale, so the scale stands for both.
  model.imu.accel_bias += bias - up_I_.dot(bias) * up_I_;
  model.level_I = up_I_.unitOrthogonal();
  return model;
}

}  // namespace footing::calibrate
