#include "tools/calibrate/imu_path.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/scalar.hpp"

namespace footing::calibrate {
namespace {

constexpr int kIntervals = 30;
constexpr double kInterval = kStretchLength / kIntervals;
constexpr int kStartCauses = 6;  // roll, pitch, velocity and height

// The square of the noise density that shows in a signal from `begin` to `end`: vibration and
// impacts. The difference of two differences is blind to slow motion.
double roughness(const std::vector<Stretch::Imu>& imu, Vec3 Stretch::Imu::* signal, double begin,
                 double end) {
  double sum = 0;
  for (std::size_t i = 3; i < imu.size(); ++i) {
    if (imu[i - 1].t < begin || imu[i - 2].t > end) continue;
    const Vec3 bend = imu[i].*signal - imu[i - 1].*signal - imu[i - 2].*signal + imu[i - 3].*signal;
    sum += bend.squaredNorm() / 12 * square((imu[i].t - imu[i - 3].t) / 3);
  }
  return sum / (end - begin);
}

}  // namespace

ImuPath::ImuPath(const Stretch& stretch, const Stretch::Start& start, const ImuModel& imu) {
  // First without gravity, from rest at the first sample.
  points_.reserve(stretch.imu.size());
  Point point{stretch.imu[0].t, Mat3::Identity(), Vec3::Zero(), Vec3::Zero()};
  Vec3 last_rate = Vec3::Zero();
  Vec3 last_force = Vec3::Zero();
  for (const Stretch::Imu& sample : stretch.imu) {
    const double dt = sample.t - point.t;
    const Vec3 rate = sample.gyro - imu.gyro_offset;
    point.t = sample.t;
    point.R_WI = point.R_WI * exp_rotation(dt / 2 * (last_rate + rate));
    const Vec3 force = point.R_WI * (sample.accel / imu.accel_scale - imu.accel_bias);
    point.p_WI += dt * (point.v_WI + dt / 6 * (2 * last_force + force));
    point.v_WI += dt / 2 * (last_force + force);
    points_.push_back(point);
    last_rate = rate;
    last_force = force;
  }

  const Point zero = at(0);
  const Mat3 to_world = start.R_WI * zero.R_WI.transpose();
  const Vec3 gravity = -imu.gravity * Vec3::UnitZ();
  for (Point& p : points_) {
    p.p_WI = start.height * Vec3::UnitZ() + p.t * (start.v_WI + p.t / 2 * gravity) +
             to_world * (p.p_WI - zero.p_WI - p.t * zero.v_WI);
    p.v_WI = start.v_WI + p.t * gravity + to_world * (p.v_WI - zero.v_WI);
    p.R_WI = to_world * p.R_WI;
  }
}

ImuPath::Point ImuPath::at(double t) const {
  const auto after = std::partition_point(points_.begin() + 1, points_.end() - 1,
                                          [t](const Point& point) { return point.t < t; });
  const Point& a = *(after - 1);
  const Point& b = *after;
  const double elapsed = t - a.t;
  const double share = std::clamp(elapsed / (b.t - a.t), 0.0, 1.0);
  const Vec3 v = a.v_WI + share * (b.v_WI - a.v_WI);
  return {t, a.R_WI * exp_rotation(share * log_rotation(a.R_WI.transpose() * b.R_WI)),
          a.p_WI + elapsed / 2 * (a.v_WI + v), v};
}

// Over each interval, with f the specific force and n the noises, which are the same in any axes:
//   attitude' = n_gyro,  velocity' = attitude x f + n_accel,  position' = velocity.
PathErrors::PathErrors(const Stretch& stretch, const ImuPath& path, const Model& model) {
  constexpr double kTilt = 0.1;  // rad; these three are wide enough to say nothing
  constexpr double kSpeed = 1;   // m/s
  constexpr double kHeight = 3;  // m
  const Effect none = Effect::Zero(3, kStartCauses + 6 * kIntervals);
  Effects node{none, none, none};
  node.attitude.topLeftCorner<2, 2>().diagonal().setConstant(kTilt);
  node.velocity.middleCols<3>(2).diagonal().setConstant(kSpeed);
  node.position(2, 5) = kHeight;
  nodes_.push_back(node);
  for (int k = 0; k < kIntervals; ++k) {
    const double begin = k * kInterval;
    const double end = begin + kInterval;
    const auto noise = [&](double density, Vec3 Stretch::Imu::* signal) {
      return std::sqrt(kInterval * (square(density) + roughness(stretch.imu, signal, begin, end)));
    };
    const Effects& before = nodes_.back();
    const Vec3 gain =
        path.at(end).v_WI - path.at(begin).v_WI + model.imu.gravity * kInterval * Vec3::UnitZ();
    const int cause = kStartCauses + 6 * k;
    node.attitude.middleCols<3>(cause).diagonal().setConstant(
        noise(model.gyro_noise, &Stretch::Imu::gyro));
    node.velocity.middleCols<3>(cause + 3).diagonal().setConstant(
        noise(model.accel_noise, &Stretch::Imu::accel));
    node.velocity -= skew(gain / 2).lazyProduct(before.attitude + node.attitude);
    node.position += kInterval / 2 * (before.velocity + node.velocity);
    nodes_.push_back(node);
  }
}

PathErrors::Effects PathErrors::at(double t) const {
  const int k = static_cast<int>(std::clamp(t / kInterval, 0.0, kIntervals - 1.0));
  const Effects& a = nodes_[k];
  const Effects& b = nodes_[k + 1];
  const double elapsed = t - k * kInterval;
  const double share = elapsed / kInterval;
  const Effect velocity = a.velocity + share * (b.velocity - a.velocity);
  return {a.attitude + share * (b.attitude - a.attitude), velocity,
          a.position + elapsed / 2 * (a.velocity + velocity)};
}

void PathErrors::correct(const Eigen::VectorXd& causes, Stretch::Start& start) const {
  start.R_WI = exp_rotation(nodes_[0].attitude.lazyProduct(causes)) * start.R_WI;
  start.v_WI += nodes_[0].velocity.lazyProduct(causes);
  start.height += nodes_[0].position.row(2).dot(causes);
}

}  // namespace footing::calibrate
