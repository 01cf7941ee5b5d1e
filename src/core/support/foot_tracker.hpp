// How each foot seems to move over the ground, going by the joints and the predicted body.
#pragma once

#include <vector>

#include "core/kinematics/kinematics.hpp"
#include "core/stage/stage.hpp"

namespace footing {

// A foot that is slower than this, in m/s, may well be standing still.
inline constexpr double kStill = 0.15;

// In the world's axes, at the latest reading.
struct TrackedFoot {
  Vec3 p_IF_W = Vec3::Zero();    // from where the IMU is at the end of the stage that took it
  double knee_height = 0;        // above the foot; the IMU's, if there is no knee
  Vec3 roll = Vec3::Zero();      // how far a ball or a wheel has rolled since the reading before
  Vec3 step = Vec3::Zero();      // how far the foot has moved besides
  Vec3 velocity = Vec3::Zero();  // step / time, lightly smoothed: zero for a foot that holds
  Vec3 spin = Vec3::Zero();      // a flat foot's angular rate, likewise
  double rocking = 0;            // m/s: how fast that may move a flat foot that stands on an edge
  double skid = 0;               // m/s: how fast the body's turn drags a wheel sideways
  double jitter = 0;             // the variance of a joint that would explain the change of step
  Vec3 p_IF = Vec3::Zero();      // the reading itself
  Mat3 R_IF = Mat3::Identity();
};

class FootTracker {
 public:
  struct Memory {
    Memory(Arena& room, int foot_count) : feet(room, foot_count) {}

    // What the latest reading stands for, since noise is a density. The first has no interval.
    double span() const { return interval > 0 ? std::clamp(interval, 1e-4, 0.02) : 0.005; }

    List<TrackedFoot> feet;
    double read_at = kNever;
    double interval = 0;  // between the last two readings; 0 if they are not consecutive
    // The IMU at the latest reading.
    double age = 0;
    Mat3 R_WI = Mat3::Identity();
    Vec3 v_WI = Vec3::Zero();
    Vec3 w_WI_W = Vec3::Zero();
    // Its motion since then.
    Mat3 turn_back = Mat3::Identity();  // as in Stage
    Vec3 delta_p = Vec3::Zero();
  };

  // Throws Error if the robot cannot have the shape of foot that is asked for.
  FootTracker(const LegParameters& parameters, const Kinematics& kinematics);

  // Never Auto.
  FootShape shape() const { return shape_; }
  // A wheel's axle, in the world's axes.
  Vec3 axle(int foot, const Memory& memory) const noexcept {
    return memory.R_WI * (memory.feet[foot].R_IF * axles_F_[foot]);
  }
  // From the point of contact to the foot's origin, on level ground.
  Vec3 spoke(int foot, const Memory& memory) const noexcept;

  // At every stage, with its new reading if it has one.
  void update(const Stage& stage, const LegReading* reading, Memory& memory) const noexcept;

 private:
  double radius_;
  FootShape shape_;
  std::vector<Vec3> axles_F_;
};

}  // namespace footing
