// Tells when the joints and the IMU have been quiet for a while. Planted feet are then firm, and
// they measure what little motion remains. A robot with no foot planted may be lying still.
#pragma once

#include "core/support/foot_tracker.hpp"

namespace footing {

class Standstill {
 public:
  // A smoothed signal, and its value when the quiet began.
  struct Signal {
    Vec3 now = Vec3::Zero();
    Vec3 first = Vec3::Zero();
  };
  struct Memory {
    Memory(Arena& room, int foot_count) : feet(room, foot_count) {}

    List<Signal> feet;
    Signal gyro;
    Signal accel;
    double quiet_since = 0;
    double turned_at = kNever;
  };

  explicit Standstill(const Parameters& parameters) : is_on_(parameters.estimator.standstill) {}

  // At every stage. Returns whether the robot is quiet.
  bool update(const Stage& stage, const FootTracker::Memory& tracked,
              Memory& memory) const noexcept;

  // Whether the body has turned lately. If so, joints that repeat their values are frozen.
  static bool is_turning(const Stage& stage, const Memory& memory) noexcept;

  // Quiet alone is no proof of rest, since a robot may be carried smoothly. Without planted feet,
  // the estimate must also allow that the velocity and the rate of turn are zero.
  static bool may_be_lying(const Stage& stage, const Memory& memory,
                           double gyro_bias_variance) noexcept;
  // Observes that they are.
  static void write(Stage& stage) noexcept;
  // The variance of the stage's mean gyro reading as a measurement of the bias.
  static double bias_variance(const Stage& stage) noexcept;

 private:
  bool is_on_;
};

}  // namespace footing
