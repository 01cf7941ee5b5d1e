#include "tools/eval/errors.hpp"

#include <Eigen/SVD>
#include <algorithm>
#include <cmath>

#include "core/math/rotation.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

constexpr Time kStampRounding = 1000;

// The turn about the vertical that takes the estimate nearest to the truth.
double heading_error(const Match& match) {
  const Mat3 turn = match.truth.R_WB * match.estimate.R_WB.transpose();
  return std::atan2(turn(1, 0) - turn(0, 1), turn(0, 0) + turn(1, 1));
}

// The way from one point to another, in the base frame at the first.
Vec3 displacement(const TrajectoryPoint& from, const TrajectoryPoint& to) {
  return from.R_WB.transpose() * (to.p_WB - from.p_WB);
}

double displacement_error(const Match& from, const Match& to) {
  return (displacement(from.estimate, to.estimate) - displacement(from.truth, to.truth))
      .squaredNorm();
}

}  // namespace

Errors::Errors(double interval) : interval_(to_nanoseconds(interval)) {}

void Errors::add(const Match& match) {
  if (count_++ == 0) {
    first_ = match;
    first_yaw_ = heading_error(match);
    R_heading_ = from_rpy({0, 0, first_yaw_});
  }
  const auto& [estimate, truth] = match;
  if (estimate.v_WB_W && truth.v_WB_W) {
    velocity_.add(
        (estimate.R_WB.transpose() * *estimate.v_WB_W - truth.R_WB.transpose() * *truth.v_WB_W)
            .squaredNorm());
  }
  add_attitude(match);
  add_position(match);
  add_relative(match);
}

void Errors::add_attitude(const Match& match) {
  const Vec3 tilt = (match.estimate.R_WB.row(2) - match.truth.R_WB.row(2)).transpose();
  tilt_.add(tilt.squaredNorm());
  tilt_sum_ += tilt;
  yaw_drift_ += std::remainder(heading_error(match) - first_yaw_ - yaw_drift_, 2 * M_PI);
  yaw_.add(yaw_drift_ * yaw_drift_);
}

void Errors::add_position(const Match& match) {
  const Vec3 estimate = match.estimate.p_WB - first_.estimate.p_WB;
  const Vec3 truth = match.truth.p_WB - first_.truth.p_WB;
  const Vec3 drift = R_heading_ * estimate - truth;
  horizontal_.add(drift.head<2>().squaredNorm());
  height_.add(drift.z() * drift.z());
  from_first_.add(displacement_error(first_, match));

  estimate_sum_ += estimate;
  truth_sum_ += truth;
  product_sum_ += truth * estimate.transpose();
  square_sum_ += estimate.squaredNorm() + truth.squaredNorm();
}

void Errors::add_relative(const Match& match) {
  while (!recent_.empty() &&
         match.truth.t - recent_.front().truth.t >= interval_ - kStampRounding) {
    const Match& from = recent_.front();
    // A gap in the truth must not pass a longer interval off as this one.
    if (match.truth.t - from.truth.t < interval_ + interval_ / 2) {
      relative_.add(displacement_error(from, match));
      const Mat3 estimated = from.estimate.R_WB.transpose() * match.estimate.R_WB;
      const Mat3 actual = from.truth.R_WB.transpose() * match.truth.R_WB;
      relative_angle_.add(log_rotation(actual.transpose() * estimated).squaredNorm());
    }
    recent_.pop_front();
  }
  recent_.push_back(match);
}

// What the best rotation and shift leave follows from the moments alone (Umeyama, 1991).
Errors::Rms Errors::best_fit() const {
  if (count_ == 0) return {};
  const auto n = static_cast<double>(count_);
  const Mat3 product = product_sum_ - truth_sum_ * estimate_sum_.transpose() / n;
  const double spread = square_sum_ - (estimate_sum_.squaredNorm() + truth_sum_.squaredNorm()) / n;
  const Eigen::JacobiSVD<Mat3, Eigen::NoQRPreconditioner> svd(
      product, Eigen::ComputeFullU | Eigen::ComputeFullV);
  Mat3 U = svd.matrixU();
  if (U.determinant() * svd.matrixV().determinant() < 0) U.col(2) *= -1;  // no mirror image
  const Mat3 R = U * svd.matrixV().transpose();
  return {spread - 2 * R.cwiseProduct(product).sum(), count_};
}

std::vector<Figure> Errors::figures() const {
  std::vector<Figure> figures;
  const auto add = [&](const char* name, const Rms& rms, const char* unit, const char* meaning) {
    if (rms.count == 0) return;
    const double mean = std::max(rms.sum, 0.0) / static_cast<double>(rms.count);
    figures.push_back({name, std::sqrt(mean), unit, meaning});
  };
  const double tilt_offset = tilt_sum_.squaredNorm() / static_cast<double>(std::max(count_, 1L));
  add("velocity", velocity_, "m/s", "velocity in the base frame");
  add("tilt", tilt_, "rad", "direction of gravity in the base frame");
  add("tilt_std", {tilt_.sum - tilt_offset, count_}, "rad", "the same without its mean");
  add("yaw", yaw_, "rad", "heading, matched at the start");
  add("horizontal", horizontal_, "m", "horizontal position, matched at the start");
  add("height", height_, "m", "height, matched at the start");
  add("ape", best_fit(), "m", "position, after the best rigid fit");
  add("ape_origin", from_first_, "m", "position, with the first poses matched");
  add("rpe", relative_, "m", "displacement over an interval");
  add("rpe_angle", relative_angle_, "rad", "rotation over an interval");
  return figures;
}

TrajectoryPoint Errors::aligned(const TrajectoryPoint& estimate) const {
  TrajectoryPoint point = estimate;
  point.p_WB = first_.truth.p_WB + R_heading_ * (estimate.p_WB - first_.estimate.p_WB);
  point.R_WB = R_heading_ * estimate.R_WB;
  if (estimate.v_WB_W) point.v_WB_W = R_heading_ * *estimate.v_WB_W;
  return point;
}

}  // namespace footing
