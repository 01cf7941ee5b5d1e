// The IMU integrated on its own, in the axes that it started in (O), with gravity left in.
#pragma once

#include <optional>
#include <vector>

#include "core/math/rotation.hpp"
#include "tools/check/series.hpp"

namespace footing {

class DeadReckoning {
 public:
  struct Point {
    Mat3 R_OI;
    Vec3 v;
    Vec3 p;
  };

  // The result on an even grid of times, at which the legs are compared with it.
  static constexpr double kTick = 0.03;  // s
  struct Tick {
    double t;
    Point imu;
    Vec3 up_O;
    bool falling;
  };

  // `imu` has two rows or more.
  explicit DeadReckoning(Series imu);

  const Series& samples() const { return imu_; }
  double start() const { return imu_.start(); }
  double end() const { return imu_.end(); }
  // None lies inside a gap.
  const std::vector<Tick>& ticks() const { return ticks_; }

  // Nothing outside the series or inside a gap.
  std::optional<Point> at(double t) const;
  // Over seconds a robot's own acceleration averages out, which leaves gravity's opposite.
  Vec3 mean_specific_force(double from, double to) const;
  // The same IMU, with its readings multiplied by these factors.
  DeadReckoning scaled(double gyro, double accel) const;

 private:
  Point advanced(int step, double elapsed) const;

  Series imu_;
  std::vector<Point> points_;
  std::vector<Tick> ticks_;
};

}  // namespace footing
