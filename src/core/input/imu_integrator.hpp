// Turns raw IMU samples into increments, and judges from the signal how good each is.
#pragma once

#include "core/config/parameters.hpp"
#include "core/input/stream_monitor.hpp"
#include "core/stage/imu_increment.hpp"
#include "footing/samples.hpp"

namespace footing {

// The ends of a longer gap in the IMU, in seconds, say nothing of its middle.
inline constexpr double kLongestBridge = 0.1;

class ImuIntegrator {
 public:
  explicit ImuIntegrator(const Parameters& parameters);

  // `dt` is the time since the sample before: 0 for the first. `period` is the usual one.
  ImuIncrement step(const ImuSample& sample, double dt, double period) noexcept;
  void reset() noexcept { memory_ = {}; }

 private:
  // One of the two sensors.
  struct Channel {
    double density;
    double range;
    double lowest_range;  // no real sensor clips below this
    double unseen;        // a typical reading, for when there is none
  };
  struct Past {
    Vec3 last = Vec3::Zero();
    std::array<Vec3, 2> changes{Vec3::Zero(), Vec3::Zero()};  // the newer last
    Vec3 roughness = Vec3::Zero();
    double peak = 0;
    double clipped_for = 0;  // s
  };
  struct Memory {
    Past gyro;
    Past accel;
    RepeatMonitor repeats{false};
  };

  bool is_frozen(const ImuSample& sample, double dt);
  static Vec3 clipped(const Channel& channel, const Past& history, const Vec3& value);
  Vec3 variance(const Channel& channel, Past& history, const Vec3& value, double period,
                ImuIncrement& increment) const;

  Channel gyro_;
  Channel accel_;
  double vibration_gain_;
  double gravity_;
  Memory memory_;
};

}  // namespace footing
