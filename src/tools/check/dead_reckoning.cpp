#include "tools/check/dead_reckoning.hpp"

#include <algorithm>
#include <utility>

namespace footing {

DeadReckoning::DeadReckoning(Series imu) : imu_(std::move(imu)) {
  points_.reserve(imu_.size());
  points_.push_back({Mat3::Identity(), Vec3::Zero(), Vec3::Zero()});
  for (int i = 0; i + 1 < imu_.size(); ++i) {
    points_.push_back(advanced(i, imu_.time(i + 1) - imu_.time(i)));
  }
  for (int k = 0; start() + k * kTick < end(); ++k) {
    const double t = start() + k * kTick;
    const std::optional<Point> point = at(t);
    if (!point) continue;
    const Vec3 against_gravity = mean_specific_force(t - 1, t + 1);
    const Vec3 up = against_gravity.normalized();
    const double support = up.dot(mean_specific_force(t - kTick, t + kTick));
    ticks_.push_back({t, *point, up, support < 0.3 * against_gravity.norm()});
  }
}

DeadReckoning::Point DeadReckoning::advanced(int step, double elapsed) const {
  const Point& from = points_[step];
  const Vec3 gyro = (imu_.row(step).head<3>() + imu_.row(step + 1).head<3>()) / 2;
  const Mat3 R_OI = from.R_OI * exp_rotation(elapsed * gyro);
  const Vec3 a = (from.R_OI * imu_.row(step).tail<3>() + R_OI * imu_.row(step + 1).tail<3>()) / 2;
  return {R_OI, from.v + elapsed * a, from.p + elapsed * (from.v + elapsed / 2 * a)};
}

std::optional<DeadReckoning::Point> DeadReckoning::at(double t) const {
  const int step = imu_.step_at(t);
  if (step < 0) return std::nullopt;
  return advanced(step, t - imu_.time(step));
}

Vec3 DeadReckoning::mean_specific_force(double from, double to) const {
  const int first = std::min(imu_.row_before(from), imu_.size() - 2);
  const int last = std::max(imu_.row_before(to), first + 1);
  return (points_[last].v - points_[first].v) / (imu_.time(last) - imu_.time(first));
}

DeadReckoning DeadReckoning::scaled(double gyro, double accel) const {
  Series imu = imu_;
  imu.scale(0, 3, gyro);
  imu.scale(3, 3, accel);
  return DeadReckoning(std::move(imu));
}

}  // namespace footing
