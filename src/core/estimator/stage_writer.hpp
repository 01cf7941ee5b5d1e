// The algorithm: one stage's readings become rows in the horizon, and a new snapshot.
#pragma once

#include "core/attitude/attitude_filter.hpp"
#include "core/attitude/coarse_alignment.hpp"
#include "core/estimator/integrity.hpp"
#include "core/sensors/constraints.hpp"
#include "core/sensors/imu_noise.hpp"
#include "core/sensors/inertial.hpp"
#include "core/sensors/legs.hpp"
#include "core/sensors/level_soles.hpp"
#include "core/sensors/range.hpp"
#include "core/sensors/sources.hpp"
#include "core/sensors/usual_vertical.hpp"
#include "core/support/contact_forces.hpp"
#include "core/support/ground.hpp"

namespace footing {

// Everything that one stage hands to the next, besides the horizon's covariance. Nothing else
// changes from stage to stage, so writing stages again gives exactly what on-time data would have.
struct Snapshot {
  struct Sizes {
    int feet;
    int joints;
    int anchors;
    int sources;
  };

  Snapshot(Arena& room, const Sizes& sizes)
      : body(room, sizes.anchors),
        legs(room, sizes.feet),
        ground(room, sizes.feet),
        sources(room, sizes.sources),
        forces(room, sizes.feet, sizes.joints) {}

  Body body;
  LinkMotion base;
  LinkMotion output;  // the base, carried ahead by the IMU's lag
  CoarseAlignment alignment;
  AttitudeFilter::Memory attitude;
  UsualVertical vertical;
  ImuNoise accel_noise;
  ImuNoise gyro_noise;
  Legs::Memory legs;
  Ground::Memory ground;
  Vision::Memory vision;
  Sources::Memory sources;
  RangeSensor::Memory range;
  ContactForces::Memory forces;
  Vec3 p_IG = Vec3::Zero();  // as in WholeBody
  Vec3 v_IG = Vec3::Zero();
  Integrity integrity;
  bool is_settled = false;
};

class StageWriter {
 public:
  StageWriter(const Parameters& parameters, const Kinematics& kinematics);

  HorizonSize horizon_size() const;
  Snapshot::Sizes snapshot_sizes() const {
    return {foot_count_, joint_count_, sources_.anchor_end(), sources_.count()};
  }
  const Parameters& parameters() const { return parameters_; }
  const Legs& legs() const { return legs_; }
  // Writing a stage takes long enough to fetch the next robot meanwhile.
  Prefetcher& prefetcher() { return prefetcher_; }

  // `snapshot` comes as the stage before left it. `forget` throws away the arrival cost first.
  void write(const History& history, StageIndex index, Horizon& horizon, Snapshot& snapshot,
             bool forget = false) noexcept;

 private:
  using Evidence = Integrity::Evidence;

  void predict(Stage& stage, Snapshot& snapshot, bool forget, Evidence& evidence) const noexcept;
  void begin(Stage& stage, Snapshot& snapshot) const noexcept;
  void begin_at(const InitialState& initial, Stage& stage, Snapshot& snapshot) const noexcept;
  void restart(Stage& stage, Snapshot& snapshot, const StartError& error = {}) const noexcept;
  double time_without_poses(const Stage& stage, const Snapshot& snapshot) const noexcept;
  Inertial::Model imu_model(const Stage& stage, const Snapshot& snapshot) const noexcept;
  void measure(Stage& stage, Snapshot& snapshot, Evidence& evidence) const noexcept;
  void adapt_imu_noise(const Stage& stage, double velocity_variance, double tilt_variance,
                       Snapshot& snapshot) const noexcept;
  static bool rest(Stage& stage, Snapshot& snapshot) noexcept;
  void judge(Stage& stage, Snapshot& snapshot, Evidence& evidence) const noexcept;
  void find_forces(const Stage& stage, Snapshot& snapshot) noexcept;
  static void feed_back(Stage& stage) noexcept;

  Parameters parameters_;
  int foot_count_;
  int joint_count_;
  Inertial inertial_;
  AttitudeFilter attitude_;
  Legs legs_;
  LevelSoles soles_;
  Ground ground_;
  Vision vision_;
  Sources sources_;
  RangeSensor range_;
  Constraints constraints_;
  ContactForces forces_;
  Prefetcher prefetcher_;
};

}  // namespace footing
