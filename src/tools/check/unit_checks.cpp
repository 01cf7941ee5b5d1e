#include "tools/check/unit_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "io/text/strings.hpp"
#include "tools/check/comparison.hpp"
#include "tools/check/dead_reckoning.hpp"

namespace footing {
namespace {

constexpr double kDegree = M_PI / 180;
constexpr double kOneG = 9.81;  // m/s²

// The gravity that the IMU shows over each two seconds. A gyro that is wrong turns the
// accelerometer's readings every way, and they cancel.
std::vector<double> gravity_seen(Series imu, double gyro_scale) {
  imu.scale(0, 3, gyro_scale);
  const DeadReckoning reckoning(std::move(imu));
  std::vector<double> sizes;
  for (int i = 0; i == 0 || reckoning.start() + 0.5 * i + 2 < reckoning.end(); ++i) {
    const double from = reckoning.start() + 0.5 * i;
    const double size = reckoning.mean_specific_force(from, from + 2).norm();
    sizes.push_back(std::isfinite(size) ? size : 0);
  }
  return sizes;
}

double fast_rate(const Series& imu) {
  std::vector<double> rates(imu.size());
  for (int i = 0; i < imu.size(); ++i) rates[i] = imu.row(i).head<3>().norm();
  return quantile(rates, 0.95);
}

bool check_accelerometer(Series& imu, double gravity, double true_gravity, Findings& findings) {
  if (gravity > 0.8 * true_gravity && gravity < 1.2 * true_gravity) return true;
  const std::string evidence =
      fmt::format("It shows a gravity of {:.3g}, where {:g} m/s² is due.", gravity, true_gravity);
  if (std::abs(gravity * kOneG / true_gravity - 1) < 0.15) {
    findings.push_back({Severity::Fault, "accelerometer in g", evidence,
                        "Multiply it by 9.81, or head its columns like 'ax [g]'."});
    imu.scale(3, 3, kOneG);
    return true;
  }
  if (gravity < 0.25 * true_gravity) {
    findings.push_back({Severity::Fault, "gravity already removed", evidence,
                        "Record the raw accelerometer, not its linear or free acceleration. At "
                        "rest it must read 9.81 m/s² upwards."});
    return false;
  }
  findings.push_back({Severity::Fault, "accelerometer in other units", evidence,
                      fmt::format("Convert it to m/s²: about {:.3g} times what it reads.",
                                  true_gravity / gravity)});
  imu.scale(3, 3, true_gravity / gravity);
  return true;
}

// A wheel may turn without end, but not most joints of a leg, and it soon passes 360 too.
void check_joint_angles(Stretch& stretch, Findings& findings) {
  Series& joints = stretch.joints;
  int moving = 0;
  int beyond_a_turn = 0;
  double largest = 0;
  for (int j = 0; j < joints.width(); ++j) {
    const std::vector<double> values = joints.column(j);
    const double size = std::max(-quantile(values, 0.02), quantile(values, 0.98));
    moving += size > 0 ? 1 : 0;
    if (size < 2.1 * M_PI || size > 360) continue;
    ++beyond_a_turn;
    largest = std::max(largest, size);
  }
  if (3 * beyond_a_turn <= moving) return;
  findings.push_back({Severity::Fault, "joints in degrees",
                      fmt::format("{} of {} joints go beyond a full turn, as far as {:.0f}.",
                                  beyond_a_turn, moving, largest),
                      "Multiply their positions and velocities by pi/180, or head the columns like "
                      "'knee.pos [deg]'."});
  joints.scale(0, joints.width(), kDegree);
}

// The joint's velocity as a multiple of its position's rate; NaN if it hardly moves.
double velocity_scale(const Stretch& stretch, int joint) {
  const Series& rates = stretch.joint_rates;
  std::vector<double> scales;
  double integral = 0;
  for (int from = 0, to = 1; to < rates.size(); ++to) {
    const double step = rates.time(to) - rates.time(to - 1);
    integral += step * (rates.row(to - 1)[joint] + rates.row(to)[joint]) / 2;
    if (rates.time(to) - rates.time(from) < 0.15) continue;
    const auto position = [&](int i) {
      return stretch.joints.row(stretch.joints.row_before(rates.time(i)))[joint];
    };
    const double moved = position(to) - position(from);
    if (std::abs(moved) > 0.02 && std::isfinite(integral / moved))
      scales.push_back(integral / moved);
    integral = 0;
    from = to;
  }
  return scales.size() < 10 ? std::numeric_limits<double>::quiet_NaN() : quantile(scales, 0.5);
}

std::optional<double> check_joint_velocities(const Stretch& stretch,
                                             const std::vector<std::string>& names,
                                             Findings& findings) {
  std::vector<double> scales(stretch.joint_rates.width());
  for (int j = 0; j < stretch.joint_rates.width(); ++j) scales[j] = velocity_scale(stretch, j);
  const std::vector<double> measured = known(scales);
  // A wrong clock scales all joints alike. A filter, or a slow stream, spares the slow ones.
  const double usual = quantile(measured, 0.5);
  const double spread = quantile(measured, 0.9) - quantile(measured, 0.25);
  const bool is_dense = stretch.joint_rates.period() < 0.05;  // enough so to be integrated
  const bool is_common =
      is_dense && usual > 0.1 && usual < 10 && spread < 0.5 * std::abs(usual - 1);
  const double common = is_common ? usual : 1;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    const double scale = scales[j] / common;
    if (!std::isfinite(scale) || (scale > 0.4 && scale < 2.5)) continue;
    const bool degrees = scale * kDegree > 0.5 && scale * kDegree < 2;
    if (!degrees && !is_dense) continue;
    findings.push_back(
        {degrees || std::abs(scale + 1) < 0.3 ? Severity::Fault : Severity::Warning,
         degrees ? "joint velocities in degrees" : "joint velocities contradict positions",
         fmt::format("The velocity of {} is {:.3g} times the rate of its position.",
                     excerpt(names[j]), scales[j]),
         "Give each joint's own velocity in rad/s, or leave velocities out: they are optional."});
    break;
  }
  return is_dense && !measured.empty() ? std::optional(common) : std::nullopt;
}

// How far a column's means over a tenth of a second range, outliers aside.
double range_of_means(const Series& series, int column) {
  std::vector<double> means;
  double sum = 0;
  for (int from = 0, to = 0; to < series.size(); ++to) {
    sum += series.row(to)[column];
    if (series.time(to) - series.time(from) < 0.1) continue;
    means.push_back(std::exchange(sum, 0) / (to - from + 1));
    from = to + 1;
  }
  return quantile(means, 0.95) - quantile(means, 0.05);
}

}  // namespace

bool check_imu_units(Series& imu, double true_gravity, Findings& findings) {
  const std::vector<double> as_radians = gravity_seen(imu, 1);
  const std::vector<double> as_degrees = gravity_seen(imu, kDegree);
  // Tumbling hides gravity only if the gyro is ignored, so the larger one is the true one.
  const double gravity = std::max(quantile(as_radians, 0.5), quantile(as_degrees, 0.5));
  std::vector<double> kept(as_radians.size());
  for (std::size_t i = 0; i < kept.size(); ++i) {
    kept[i] = (as_radians[i] + 1e-9) / (std::min(as_degrees[i], gravity) + 1e-9);
  }
  if (!check_accelerometer(imu, gravity, true_gravity, findings)) return false;
  if (quantile(kept, 0.25) < 0.8) {
    findings.push_back(
        {Severity::Fault, "gyro in degrees",
         fmt::format("It reads up to {:.3g}, and agrees with gravity only as degrees a second.",
                     fast_rate(imu)),
         "Multiply it by pi/180, or head its columns like 'wx [deg/s]'."});
    imu.scale(0, 3, kDegree);
  }
  return true;
}

std::optional<Finding> silent_gyro(const Series& imu) {
  constexpr double kStillRate = 0.02;   // rad/s
  constexpr double kClearMotion = 0.3;  // m/s²
  Eigen::Matrix<double, 6, 1> ranges;
  for (int i = 0; i < 6; ++i) ranges[i] = range_of_means(imu, i);
  if (ranges.tail<3>().maxCoeff() < kClearMotion) return std::nullopt;
  const std::string remedy = "Check that the driver fills in the angular velocity, in rad/s.";
  if (ranges.head<3>().maxCoeff() < kStillRate) {
    return Finding{Severity::Fault, "gyro dead",
                   fmt::format("It varies by {:.2g} rad/s while the robot moves and rotates.",
                               ranges.head<3>().maxCoeff()),
                   remedy};
  }
  // A live axis has noise, except in a simulation in a plane, where the accelerometer has none too.
  int axis = 0;
  if (ranges.head<3>().minCoeff(&axis) > 1e-9 || ranges.tail<3>().minCoeff() < 1e-9) {
    return std::nullopt;
  }
  return Finding{Severity::Fault, "gyro dead",
                 fmt::format("Its {} axis never changes.", "xyz"[axis]), remedy};
}

std::optional<double> check_joint_units(Stretch& stretch, const std::vector<std::string>& names,
                                        Findings& findings) {
  const std::size_t before = findings.size();
  check_joint_angles(stretch, findings);
  return findings.size() == before ? check_joint_velocities(stretch, names, findings)
                                   : std::nullopt;
}

}  // namespace footing
