// The settings as the estimator uses them. parameters.cpp declares each one, with its key, default,
// unit, range and help.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/math/rotation.hpp"
#include "footing/config.hpp"

namespace footing {

// The values of each enum are in the order of its setting's choices.
enum class Coupling : std::uint8_t { Coupled, Decoupled };
enum class ArrivalCost : std::uint8_t { Exact, None };
enum class AttitudeSource : std::uint8_t { Filter, External };
enum class LegModel : std::uint8_t { Position, Velocity };
enum class FootShape : std::uint8_t { Auto, Point, Flat, Wheel };
enum class ContactSource : std::uint8_t { Auto, Flags, Forces, Torques, Kinematics };
enum class VisionForm : std::uint8_t { Relative, Bezier };
enum class SourceKind : std::uint8_t { Relative, Absolute, Position, Velocity };

struct EstimatorParameters {
  Coupling coupling;
  int window;
  double stage_rate;
  ArrivalCost arrival_cost;
  bool standstill;
  double gravity;
  bool centre_of_mass;
};

struct ImuParameters {
  double gyro_noise;
  double accel_noise;
  double vibration_gain;
  bool adaptive;
  std::optional<double> delay;
  double gyro_bias;
  double accel_bias;
  double gyro_bias_walk;
  double accel_bias_walk;
  double gyro_range;
  double accel_range;
};

struct AttitudeParameters {
  AttitudeSource source;
  double gravity_noise;
  double gravity_distrust;
  double camera_noise;
};

struct LegParameters {
  double foot_radius;
  FootShape foot_shape;
  LegModel model;
  double joint_noise;
  bool adaptive;
  double joint_velocity_noise;
  double foot_noise;
  double max_joint_speed;
};

struct ContactParameters {
  bool takes(ContactSource one) const { return source == one || source == ContactSource::Auto; }

  ContactSource source;
  double flag_threshold;
  std::optional<double> force_threshold;
  double rotor_inertia;
  double slip;
  double slip_gain;
  double rock;
  double friction;
};

struct VisionParameters {
  Vec3 camera_xyz;
  Vec3 camera_rpy;
  VisionForm form;
  double position_noise;
  double orientation_noise;
  double position_drift;
  double orientation_drift;
  bool adaptive;
};

struct SourceParameters {
  bool is_in_map() const { return kind == SourceKind::Absolute || kind == SourceKind::Position; }

  SourceKind kind;
  Vec3 xyz;
  Vec3 rpy;
  double delay;
  double position_noise;
  double orientation_noise;
  double velocity_noise;
  double position_drift;
  double orientation_drift;
};

struct RangeParameters {
  Vec3 origin;
  Vec3 direction;
  double noise;
};

struct GroundParameters {
  double height;
  bool memory;
  bool level_soles;
};

struct ConstraintParameters {
  bool ground;
  double ground_tolerance;
  std::optional<double> min_height;
  std::optional<double> max_height;
  std::optional<Vec3> min_velocity;
  std::optional<Vec3> max_velocity;
  std::optional<double> max_gyro_bias;
  std::optional<double> max_accel_bias;
  int max_iterations;
};

struct Parameters {
  // Whether attitude and gyro bias are in the horizon.
  bool is_coupled() const {
    return estimator.coupling == Coupling::Coupled && attitude.source == AttitudeSource::Filter;
  }
  // For a Fleet: only the IMU and the legs report, and never late, so no past stage is kept.
  bool is_lockstep() const { return estimator.window == 0; }

  EstimatorParameters estimator;
  ImuParameters imu;
  AttitudeParameters attitude;
  LegParameters legs;
  ContactParameters contact;
  VisionParameters vision;
  RangeParameters range;
  GroundParameters ground;
  ConstraintParameters constraints;
  std::vector<SourceParameters> sources;  // in the order of source_names()
};

// Throws Error.
Parameters read_parameters(const Config& config);

}  // namespace footing
