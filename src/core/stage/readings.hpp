// The measurements that belong to one stage. Times are the estimator's own: see Clock.
#pragma once

#include <optional>

#include "core/kinematics/multibody.hpp"
#include "core/memory/records.hpp"
#include "core/stage/imu_increment.hpp"
#include "footing/constraint.hpp"

namespace footing {

// The ground's force on one foot, as the efforts of its leg show it.
struct GroundReaction {
  Vec3 force_I = Vec3::Zero();
  Vec3 moment_I = Vec3::Zero();  // about the foot's origin; zero for a leg of three joints or fewer
  Mat3 covariance = Mat3::Zero();  // of the force, for a unit variance of each effort
};

// The mean of the stage's samples of joints, or of foot positions.
struct LegReading {
  // `value_count` is how many numbers a sample has.
  LegReading(Arena& room, int foot_count, int value_count)
      : position(room, value_count),
        velocity(room, value_count),
        effort(room, value_count),
        feet(room, foot_count),
        reactions(room, foot_count),
        external_torque(room, value_count) {}

  Time t() const { return first_t + offset_sum / count; }

  int count = 0;
  int velocity_count = 0;
  int effort_count = 0;
  Time first_t = 0;
  Time offset_sum = 0;     // of the samples' times from the first's
  bool is_frozen = false;  // the values have long been repeating themselves
  List<double> position;
  List<double> velocity;
  List<double> effort;

  // What follows from the mean. LegEvaluator fills it in.
  bool is_evaluated = false;
  bool has_reactions = false;
  bool has_base = false;  // only if joints move it
  LinkMotion base;
  List<LinkMotion> feet;
  List<GroundReaction> reactions;
  List<double> external_torque;
  WholeBody whole;  // with reactions, or if the centre of mass is wanted
};

// A stage's share of the curve through the camera's positions.
struct Displacement {
  Vec3 delta_p_I = Vec3::Zero();  // in the IMU's axes at the end of the stage
  double share = 1;               // of the interval between two frames
};

// The mean of the stage's range samples.
struct RangeReading {
  Time t() const { return first_t + offset_sum / count; }

  int count = 0;
  Time first_t = 0;
  Time offset_sum = 0;
  double range = 0;
};

// Of a named source that aids the odometry.
struct SourceReading {
  std::optional<PoseSample> pose;
  std::optional<VelocitySample> velocity;
};

// A stage keeps the mean of its joints and ranges, the least of its flags, and the newest of the
// rest.
struct Readings {
  static constexpr int kMaxConstraints = 8;

  struct Sizes {
    int feet = 0;
    int leg_values = 0;
    int sources = 0;
    int constraints = kMaxConstraints;  // the most
  };

  Readings(Arena& room, const Sizes& sizes)
      : legs(room, sizes.feet, sizes.leg_values),
        sources(room, sizes.sources),
        constraints(room, sizes.constraints) {}

  void clear() {
    legs.count = legs.velocity_count = legs.effort_count = range.count = 0;
    legs.has_reactions = false;
    contacts.reset();
    forces.reset();
    camera.reset();
    displacement.reset();
    attitude.reset();
    constraints.resize(0);
    for (SourceReading& source : sources) source = {};
  }

  Time t = 0;
  ImuIncrement imu;
  LegReading legs;
  RangeReading range;
  std::optional<ContactSample> contacts;
  std::optional<ForceSample> forces;
  std::optional<PoseSample> camera;
  std::optional<Displacement> displacement;
  std::optional<AttitudeSample> attitude;
  List<SourceReading> sources;
  List<Constraint> constraints;
};

}  // namespace footing
