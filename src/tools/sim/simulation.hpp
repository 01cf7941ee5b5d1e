// A simulated robot as a source of samples, with its exact state. See docs/simulation.md.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "footing/config.hpp"
#include "footing/state.hpp"
#include "io/stream/source.hpp"

namespace footing {

// Standard deviations on each axis. The defaults are those of a cheap IMU on a vibrating robot.
struct SimNoise {
  static SimNoise none() { return {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}; }

  double gyro = 5e-4;                  // rad/s/√Hz
  double accel = 1e-2;                 // m/s²/√Hz
  double gyro_bias = 5e-3;             // rad/s, at the start
  double accel_bias = 5e-2;            // m/s², at the start
  double gyro_bias_walk = 1e-5;        // rad/s/√s
  double accel_bias_walk = 2e-4;       // m/s²/√s
  double joint_position = 5e-4;        // rad or m, each sample
  double joint_velocity = 2e-2;        // rad/s or m/s, each sample
  double range = 1e-2;                 // m, each sample
  double camera_position = 2e-3;       // m, each pose
  double camera_rotation = 1e-3;       // rad, each pose
  double camera_position_walk = 2e-3;  // m/√s
  double camera_rotation_walk = 2e-4;  // rad/√s
};

struct SimOptions {
  std::string kind = "quadruped";  // or "biped", or "hopper", which has a range sensor
  std::uint64_t seed = 1;
  double duration = 30;          // s; may be infinite
  double rate = 500;             // Hz, of the IMU, joints and contacts
  double rest = 1;               // s for which it stands still at first
  bool start_in_motion = false;  // in full stride, instead of resting
  double vision_rate = 30;       // Hz; 0 for no camera
  double vision_latency = 0.04;  // s
  SimNoise noise;
};

// Time starts at zero and the ground is at z = 0. Only the constructor allocates or throws (Error).
class Simulation : public Source {
 public:
  explicit Simulation(const SimOptions& options = {});
  ~Simulation() override;

  // The robot's structure, model included, with no tuning.
  const Config& config() const;
  const Names& names() const;

  bool next(Arrival& arrival) override;
  double progress() const override;

  // Exact at any time. The biases wander, and are those of the latest IMU sample from next().
  State truth(Time t) const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace footing
