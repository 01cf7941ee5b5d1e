// How the estimator works, how far it believes each sensor, and the bounds that it must keep.
#include "core/config/parameters.hpp"

#include <algorithm>
#include <type_traits>

#include "core/config/setting.hpp"
#include "core/config/vector.hpp"
#include "footing/samples.hpp"

namespace footing {
namespace {

template <class Field>
constexpr Kind kind_of() {
  if (std::is_same_v<Field, bool>) return Kind::Flag;
  if (std::is_same_v<Field, int>) return Kind::Integer;
  if (std::is_enum_v<Field>) return Kind::Choice;
  return std::is_convertible_v<Field, std::optional<double>> ? Kind::Number : Kind::Vector;
}

// Lists the settings and, if it has a config, reads each into its field.
struct Declarations {
  template <class Field>
  void operator()(Field& field, std::string_view key, std::string_view fallback,
                  std::string_view unit, Range range, std::string_view help) {
    constexpr Kind kKind = kind_of<Field>();
    settings.push_back({key, kKind, fallback, unit, range, help});
    if (config == nullptr) return;
    const std::string own_key =
        source.empty() ? std::string(key) : source_key(source, key.substr(kAnySource.size()));
    key = own_key;
    if (!config->has(key)) return;
    if constexpr (kKind == Kind::Flag) field = config->flag(key);
    if constexpr (kKind == Kind::Integer) field = config->integer(key);
    if constexpr (kKind == Kind::Number) field = config->number(key);
    if constexpr (kKind == Kind::Vector) field = vector_setting(*config, key);
    if constexpr (kKind == Kind::Choice) {
      const std::string choices = " " + std::string(unit.substr(1, unit.size() - 2)) + ",";
      const std::string earlier = choices.substr(0, choices.find(" " + config->text(key) + ","));
      field = static_cast<Field>(std::count(earlier.begin(), earlier.end(), ','));
    }
  }

  const Config* config = nullptr;
  std::string source{};  // the name that takes the place of NAME in a key
  Settings settings{};
};

// Each line gives the field, its key, default, unit (or choices), range and help.
void declare_estimator_and_imu(Parameters& p, Declarations& declare) {
  // clang-format off
  declare(p.estimator.coupling, "estimator.coupling", "coupled", "[coupled, decoupled]", {},
    "coupled: the horizon corrects attitude and gyro bias too. decoupled: a separate filter gives the attitude, as in the paper.");
  declare(p.estimator.window, "estimator.window", "20", "stages", {1, 1000},
    "The length of the horizon. Late data inside it is used exactly.");
  declare(p.estimator.stage_rate, "estimator.stage_rate", "200", "Hz", {20, 10000},
    "The most stages a second. A faster IMU is summed between stages, and still gives an estimate for each sample.");
  declare(p.estimator.arrival_cost, "estimator.arrival_cost", "exact", "[exact, none]", {},
    "none forgets what came before the window. It is slower and worse, and is there for comparison.");
  declare(p.estimator.standstill, "estimator.standstill", "true", "", {},
    "Take the feet as firm, and learn the gyro bias, while joints and IMU are at rest. Turn it off on a moving floor.");
  declare(p.estimator.gravity, "estimator.gravity", "9.81", "m/s²", {0.1, 30},
    "The strength of gravity.");
  declare(p.estimator.centre_of_mass, "robot.centre_of_mass", "false", "", {},
    "Also give the centre of mass and its velocity, from the URDF's masses. A joint that is not in robot.joints counts as at zero.");

  declare(p.imu.gyro_noise, "imu.gyro_noise", "0.0003", "rad/s/√Hz", {1e-7, 10},
    "The gyro's noise, besides what shows in its signal.");
  declare(p.imu.accel_noise, "imu.accel_noise", "0.002", "m/s²/√Hz", {1e-6, 100},
    "The accelerometer's noise, besides what shows in its signal. Raise it to follow the legs more closely.");
  declare(p.imu.vibration_gain, "imu.vibration_gain", "0.85", "", {0, 100},
    "How much the noise, vibration and impacts that show in the IMU's signal count. 1 counts them as white noise; 0 ignores them.");
  declare(p.imu.adaptive, "imu.adaptive", "true", "", {},
    "Raise the IMU's noise while the other sensors keep correcting it the same way and, when decoupled, while the tilt is uncertain.");
  declare(p.imu.delay, "imu.delay", "", "s", {-0.1, 0.1},
    "How long the IMU lags the joints and the camera. By default the coupled estimator learns each, up to 50 ms.");
  declare(p.imu.gyro_bias, "imu.gyro_bias", "0.01", "rad/s", {1e-7, 1},
    "How large the gyro's bias may be at the start.");
  declare(p.imu.accel_bias, "imu.accel_bias", "0.06", "m/s²", {1e-6, 10},
    "How large the accelerometer's bias may be at the start, besides a 3% error of scale.");
  declare(p.imu.gyro_bias_walk, "imu.gyro_bias_walk", "0.0001", "rad/s²/√Hz", {0, 1},
    "How fast the gyro's bias wanders.");
  declare(p.imu.accel_bias_walk, "imu.accel_bias_walk", "0.001", "m/s³/√Hz", {0, 10},
    "How fast the accelerometer's bias wanders.");
  declare(p.imu.gyro_range, "imu.gyro_range", "34.9", "rad/s", {0.1, 1000},
    "Where the gyro saturates. A lower limit is also recognised when readings stick at it.");
  declare(p.imu.accel_range, "imu.accel_range", "156.9", "m/s²", {10, 1e5},
    "The same for the accelerometer.");

  declare(p.attitude.source, "attitude.source", "filter", "[filter, external]", {},
    "external takes the robot's own attitude output, and implies decoupled.");
  declare(p.attitude.gravity_noise, "attitude.gravity_noise", "0.3", "m/s²/√Hz", {1e-4, 1000},
    "Decoupled only: the robot's own acceleration, as noise on the direction of gravity.");
  declare(p.attitude.gravity_distrust, "attitude.gravity_distrust", "2", "", {0, 1000},
    "Decoupled only: how much that noise grows while the accelerometer reads more or less than 1 g.");
  declare(p.attitude.camera_noise, "attitude.camera_noise", "0.02", "rad", {1e-5, 1},
    "Decoupled only: the error of the camera's absolute orientation.");
  // clang-format on
}

void declare_legs_and_contact(Parameters& p, Declarations& declare) {
  // clang-format off
  declare(p.legs.model, "legs.model", "position", "[position, velocity]", {},
    "position keeps each stance foot in the state. velocity measures the body's velocity through the leg.");
  declare(p.legs.joint_noise, "legs.joint_noise", "0.00004", "rad/√Hz", {0, 1},
    "The noise of joint positions. It reaches the foot through the leg's Jacobian.");
  declare(p.legs.adaptive, "legs.adaptive", "true", "", {},
    "Raise that noise, and contact.slip, to what the planted feet show.");
  declare(p.legs.joint_velocity_noise, "legs.joint_velocity_noise", "0.01", "rad/s/√Hz", {0, 10},
    "The same for joint velocities, in the velocity model.");
  declare(p.legs.foot_noise, "legs.foot_noise", "0.00001", "m/√Hz", {1e-8, 1},
    "The noise of a foot's position that the joints do not explain, such as flex.");
  declare(p.legs.max_joint_speed, "legs.max_joint_speed", "100", "rad/s", {0.1, 1e6},
    "A joint sample that is faster than this is refused.");
  declare(p.legs.foot_radius, "robot.foot_radius", "0", "m", {0, 0.5},
    "The radius of a ball foot or a wheel, which rolls. Its link's origin is the centre.");
  declare(p.legs.foot_shape, "robot.foot_shape", "auto", "[auto, point, flat, wheel]", {},
    "A flat foot also holds its orientation. A wheel turns about its leg's last joint. auto: flat if each leg has six joints or more and no foot radius is set, else point.");

  declare(p.contact.source, "contact.source", "auto", "[auto, flags, forces, torques, kinematics]", {},
    "auto weighs all the evidence that arrives. Any other choice takes that source alone, beside the kinematics.");
  declare(p.contact.flag_threshold, "contact.flag_threshold", "0.5", "", {0, 1},
    "A flag above this means contact.");
  declare(p.contact.force_threshold, "contact.force_threshold", "", "N or counts", {-1e9, 1e9},
    "A force above this counts as a raised flag. By default each force's zero and scale are learnt, and efforts are measured against the robot's weight.");
  declare(p.contact.rotor_inertia, "contact.rotor_inertia", "0.005", "kg m²", {0, 10},
    "For forces from efforts: a motor's inertia as its joint feels it, which a URDF leaves out.");
  declare(p.contact.slip, "contact.slip", "0.0015", "m/s/√Hz", {0, 10},
    "How much a foot that seems still may creep. With this and contact.slip_gain at 0, contact is an exact equality.");
  declare(p.contact.slip_gain, "contact.slip_gain", "0.058", "√s", {0, 10},
    "How much slip noise a foot gains with its apparent speed.");
  declare(p.contact.rock, "contact.rock", "0.006", "rad/s/√Hz", {0, 100},
    "How much a flat foot that seems still may turn.");
  declare(p.contact.friction, "contact.friction", "1", "", {0.01, 100},
    "For the estimated forces: the most that a foot can push sideways, over its vertical load.");
  // clang-format on
}

void declare_vision_and_ground(Parameters& p, Declarations& declare) {
  // clang-format off
  declare(p.vision.form, "vision.form", "relative", "[relative, bezier]", {},
    "relative: one relative pose for each frame. bezier: a displacement for each stage, as in the paper.");
  declare(p.vision.position_noise, "vision.position_noise", "0.002", "m", {1e-6, 10},
    "The jitter of one pose's position, besides any covariance that it comes with.");
  declare(p.vision.orientation_noise, "vision.orientation_noise", "0.002", "rad", {1e-6, 1},
    "The same for its orientation.");
  declare(p.vision.position_drift, "vision.position_drift", "0.005", "m/s/√Hz", {0, 10},
    "How fast the position drifts.");
  declare(p.vision.orientation_drift, "vision.orientation_drift", "0.003", "rad/s/√Hz", {0, 10},
    "How fast the orientation drifts.");
  declare(p.vision.adaptive, "vision.adaptive", "true", "", {},
    "Scale the four settings above to how well the poses have been fitting.");
  declare(p.vision.camera_xyz, "vision.camera_in_imu.xyz", "[0, 0, 0]", "m", {-100, 100},
    "The camera's position in the IMU frame.");
  declare(p.vision.camera_rpy, "vision.camera_in_imu.rpy", "[0, 0, 0]", "rad", {-6.3, 6.3},
    "The camera's orientation in the IMU frame, as in a URDF.");

  declare(p.range.noise, "range.noise", "0.003", "m/√Hz", {1e-6, 10},
    "The range sensor's noise. The default is 4 cm at 200 Hz.");
  declare(p.range.origin, "range.origin", "[0, 0, 0]", "m", {-100, 100},
    "Where the range sensor's ray starts, in the IMU frame.");
  declare(p.range.direction, "range.direction", "[0, 0, -1]", "", {-1, 1},
    "The direction of that ray, in the IMU frame.");

  declare(p.ground.height, "ground.height", "0", "m", {-1e4, 1e4},
    "The world height of the level ground that the range sensor and the ground constraint refer to.");
  declare(p.ground.memory, "ground.memory", "true", "", {},
    "Remember the height of level floors, so that the height does not drift on them. Stairs and ramps are still followed.");
  declare(p.ground.level_soles, "ground.level_soles", "false", "", {},
    "Every floor and stair is level, so flat feet that stand show which way is up. The tilt is then as good as the legs' zeros, whatever the accelerometer. Not for slopes.");

  declare(p.constraints.ground, "constraints.ground", "false", "", {},
    "The ground is level, at ground.height: feet rest on it in stance and never go through it. This ends height drift. Not for stairs or slopes.");
  declare(p.constraints.ground_tolerance, "constraints.ground_tolerance", "0.02", "m", {1e-4, 1},
    "How far from the ground a stance foot may seem to be, by bumps, flex and errors in the model. No foot is put deeper than this.");
  declare(p.constraints.min_height, "constraints.min_height", "", "m", {-1e4, 1e4},
    "The lowest that the base can be, in the world.");
  declare(p.constraints.max_height, "constraints.max_height", "", "m", {-1e4, 1e4},
    "The highest that it can be.");
  declare(p.constraints.min_velocity, "constraints.min_velocity", "", "m/s", {-1000, 1000},
    "The least velocity of the base along each of its own axes, such as [-1, -0.5, -2].");
  declare(p.constraints.max_velocity, "constraints.max_velocity", "", "m/s", {-1000, 1000},
    "The greatest, such as [3, 0.5, 2].");
  declare(p.constraints.max_gyro_bias, "constraints.max_gyro_bias", "", "rad/s", {0, 10},
    "The largest that the gyro's bias can be, on each axis.");
  declare(p.constraints.max_accel_bias, "constraints.max_accel_bias", "", "m/s²", {0, 100},
    "The same for the accelerometer.");
  declare(p.constraints.max_iterations, "constraints.max_iterations", "50", "", {1, 1000},
    "The most inequalities that one step may make active. It caps a step's time; the next step goes on from there.");
  // clang-format on
}

void declare_all(Parameters& p, Declarations& declare) {
  declare_estimator_and_imu(p, declare);
  declare_legs_and_contact(p, declare);
  declare_vision_and_ground(p, declare);
}

void declare_source(SourceParameters& p, Declarations& declare) {
  // clang-format off
  declare(p.kind, "sources.NAME.kind", "relative", "[relative, absolute, position, velocity]", {},
    "relative: poses in a world of their own, as from lidar odometry. absolute: poses in the map, as from motion capture. position: positions in the map, as from GNSS. velocity: in the sensor's own axes.");
  declare(p.xyz, "sources.NAME.xyz", "[0, 0, 0]", "m", {-100, 100},
    "The sensor's position in the IMU frame.");
  declare(p.rpy, "sources.NAME.rpy", "[0, 0, 0]", "rad", {-6.3, 6.3},
    "The sensor's orientation in the IMU frame, as in a URDF.");
  declare(p.delay, "sources.NAME.delay", "0", "s", {-1, 1},
    "How long its stamps lag the joints'. This is not the time that its samples take to arrive.");
  declare(p.position_noise, "sources.NAME.position_noise", "0.01", "m", {1e-6, 1000},
    "The error of one position on each axis. In the map, a sample's own covariance takes its place; otherwise the two add.");
  declare(p.orientation_noise, "sources.NAME.orientation_noise", "0.005", "rad", {1e-6, 3},
    "The same for an orientation.");
  declare(p.velocity_noise, "sources.NAME.velocity_noise", "0.05", "m/s", {1e-6, 100},
    "The error of one velocity on each axis, if the sample has no covariance.");
  declare(p.position_drift, "sources.NAME.position_drift", "0.005", "m/s/√Hz", {0, 10},
    "How fast a relative source's position drifts.");
  declare(p.orientation_drift, "sources.NAME.orientation_drift", "0.003", "rad/s/√Hz", {0, 10},
    "How fast its orientation drifts.");
  // clang-format on
}

}  // namespace

Settings estimator_settings() {
  Parameters unused{};
  Declarations declarations;
  declare_all(unused, declarations);
  SourceParameters any_source{};
  declare_source(any_source, declarations);
  return declarations.settings;
}

Parameters read_parameters(const Config& config) {
  Parameters parameters{};
  Declarations declarations{&config};
  declare_all(parameters, declarations);
  for (const std::string& name : source_names(config)) {
    declarations.source = name;
    declare_source(parameters.sources.emplace_back(), declarations);
  }
  if (parameters.sources.size() > kMaxSources) {
    throw Error("sources: there are " + std::to_string(parameters.sources.size()) +
                "; keep at most " + std::to_string(kMaxSources));
  }
  return parameters;
}

}  // namespace footing
