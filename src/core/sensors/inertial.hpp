// The process model: the IMU carries the body, and every anchor, from one stage to the next.
#pragma once

#include "core/stage/stage.hpp"

namespace footing {

// Moves the estimate alone through an increment, and returns the rotation in the IMU's axes.
Mat3 advance(Motion& motion, const ImuIncrement& imu, double gravity) noexcept;

class Inertial {
 public:
  // What a prediction assumes, besides the increment.
  struct Model {
    double accel_scale = 1;  // factors on its variances
    double gyro_scale = 1;
    double sideways = 0;  // a squared density of horizontal acceleration
    // The usual vertical in the IMU's axes, if no sensor is to see the gyro's error about it.
    std::optional<Vec3> hidden_axis = std::nullopt;
  };

  explicit Inertial(const Parameters& parameters) : parameters_(parameters.imu) {}

  // Writes the prior of a start, or of a fresh one: all but position and heading is unknown again.
  void start(Stage& stage, const StartError& error = {}) const noexcept;

  // Leaves the stage's own motion in the horizon, for a sensor of displacement and carry_anchors().
  void predict(Stage& stage, const Model& model) const noexcept;
  // Ends the prediction.
  static void carry_anchors(Stage& stage) noexcept;

  // Changes the velocity by `miss`, and doubts whatever may have caused it: tilt, biases and
  // delays.
  void overrule(Stage& stage, const Vec3& miss) const noexcept;
  // Most delays are a few milliseconds, but some are ten times that. So a delay's prior has a heavy
  // tail: the further the estimate moves out, the wider it becomes.
  static void widen_delay(Stage& stage) noexcept;

  // With nothing to correct it, the velocity grows without bound and takes the tilt with it. That a
  // robot's speed is bounded is a weak measurement, but enough to keep both within reach.
  static void coast(Stage& stage) noexcept;
  // Cuts the position's ties to the other blocks. Otherwise what is learnt after a time without
  // aid would revise the path back through that time, and the position would jump for seconds.
  static void pin_position(Stage& stage) noexcept;

 private:
  void predict_blind(Stage& stage) const noexcept;

  ImuParameters parameters_;
};

}  // namespace footing
