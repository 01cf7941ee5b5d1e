#include "core/map/map_filter.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <limits>

#include "core/math/scalar.hpp"
#include "core/math/time.hpp"
#include "core/sensors/robust_loss.hpp"

namespace footing {
namespace {

// Places in the state, after the position.
constexpr int kHeading = 3;
constexpr int kDriftRate = 5;

// The odometry's errors.
constexpr double kOdometryScale = 0.03;
constexpr double kPositionWalk = 0.01;     // m/√m
constexpr double kHeadingWalk = 0.002;     // rad/√s, and the same for the scale
constexpr double kDriftRateWalk = 1e-4;    // rad/s/√s
constexpr double kVelocityErrorLasts = 1;  // s

constexpr double kNoGate = std::numeric_limits<double>::infinity();

Eigen::Vector2d quarter_turn(const Eigen::Vector2d& v) { return {-v.y(), v.x()}; }

}  // namespace

MapFilter::MapFilter(const Parameters& parameters)
    : is_needed_(std::any_of(parameters.sources.begin(), parameters.sources.end(),
                             [](const SourceParameters& source) { return source.is_in_map(); })),
      drift_sigma_(parameters.imu.gyro_bias),
      trail_(is_needed_) {
  for (const SourceParameters& source : parameters.sources) sources_.push_back({source});
}

void MapFilter::reset() noexcept {
  for (Source& source : sources_) source = {source.parameters};
  trail_.clear();
  has_position_ = has_heading_ = false;
}

// The heading's prior is a zero vector: any direction, and about one long.
void MapFilter::start(const Vec3& position) noexcept {
  constexpr double kAnywhere = 1000;  // m
  x_ << position, 0, 0, 0;
  P_ = (Vector() << Vec3::Constant(square(kAnywhere)), 0.5, 0.5, square(drift_sigma_))
           .finished()
           .asDiagonal();
  has_position_ = true;
  has_heading_ = false;
  rejections_ = 0;
}

MapFilter::Jacobian MapFilter::point_jacobian(const Vec3& offset_W) noexcept {
  Jacobian H = Jacobian::Identity();
  H.block<2, 2>(0, kHeading) << offset_W.head<2>(), quarter_turn(offset_W.head<2>());
  return H;
}

void MapFilter::follow(const OdometryTrail::Pose& odometry, double velocity_variance,
                       bool is_at_rest) noexcept {
  if (has_position_) {
    const Vec3 step = odometry.p_WI - trail_.newest().p_WI;
    const double dt = std::max(odometry.t - trail_.newest().t, 0.0);
    const double moving_for = is_at_rest ? 0 : dt;
    Matrix F = Matrix::Identity();
    F.topRows<3>() = point_jacobian(step);
    F.block<2, 2>(kHeading, kHeading) = Eigen::Rotation2Dd(x_[kDriftRate] * moving_for).matrix();
    x_ = F * x_;
    x_.z() += step.z();
    F.block<2, 1>(kHeading, kDriftRate) = moving_for * quarter_turn(x_.segment<2>(kHeading));
    P_ = F * P_ * F.transpose();
    P_.diagonal().head<3>().array() +=
        square(kPositionWalk) * step.norm() + velocity_variance / 3 * kVelocityErrorLasts * dt;
    P_.diagonal().segment<2>(kHeading).array() += square(kHeadingWalk) * moving_for;
    P_(kDriftRate, kDriftRate) += square(kDriftRateWalk) * dt;
  }
  trail_.add(odometry);
}

void MapFilter::observe(const FixSample& fix) noexcept {
  // Outliers that no source contradicts for this long mean that the map itself has moved.
  constexpr double kLongestRejection = 2;  // s
  constexpr int kMostRejections = 5;
  constexpr double kKnownHeading = 0.2;  // rad
  if (trail_.is_empty()) return;
  Source& source = sources_[fix.source];
  const double t = to_seconds(fix.t);
  source.interval = source.seen_at == kNever ? 0 : t - source.seen_at;
  source.seen_at = t;
  if (!has_position_ || (rejections_ >= kMostRejections && t - rejected_since_ > kLongestRejection))
    start(fix.p_MS);

  const OdometryTrail::Pose then = trail_.at(t);
  source.was_rejected =
      !observe_position(fix, then, source) ||
      (source.parameters.kind == SourceKind::Absolute && !observe_heading(fix, then, source));
  if (rejections_ == 0) rejected_since_ = t;
  rejections_ = source.was_rejected ? rejections_ + 1 : 0;
  if (source.was_rejected) return;

  const Eigen::Vector2d heading = x_.segment<2>(kHeading);
  if (has_heading_ ||
      P_.block<2, 2>(kHeading, kHeading).trace() >= square(kKnownHeading) * heading.squaredNorm())
    return;
  observe_along(heading.normalized(), 1, square(kOdometryScale), kNoGate);
  has_heading_ = true;
}

bool MapFilter::observe_position(const FixSample& fix, const OdometryTrail::Pose& then,
                                 Source& source) noexcept {
  const Vec3 offset = then.p_WI + then.R_WI * source.parameters.xyz - trail_.newest().p_WI;
  const Jacobian H = point_jacobian(offset);
  const Vec3 residual = fix.p_MS - H * x_ - offset.z() * Vec3::UnitZ();
  const Mat3 stated = fix.position_covariance.isZero(0)
                          ? Mat3(square(source.parameters.position_noise) * Mat3::Identity())
                          : Mat3(fix.position_covariance + 1e-10 * Mat3::Identity());
  Rows rows;
  rows.noise = source.noise.scale.value() * stated;
  const Mat3 predicted = H * P_ * H.transpose();
  const Fit fit({residual, predicted}, rows);
  source.noise.adapt(residual, fit.S_inverse);
  if (fit.is_outlier()) return false;
  fit.weigh_down(rows);
  const Eigen::Matrix<double, 6, 3> K = P_ * H.transpose() * Mat3(predicted + rows.noise).inverse();
  const Matrix keep = Matrix::Identity() - K * H;
  x_ += K * residual;
  P_ = keep * P_ * keep.transpose() + K * rows.noise * K.transpose();
  return true;
}

// Both frames have z up, so only the fix's turn about z is of use.
bool MapFilter::observe_heading(const FixSample& fix, const OdometryTrail::Pose& then,
                                const Source& source) noexcept {
  const Mat3 R_MW = fix.R_MS * (then.R_WI * from_rpy(source.parameters.rpy)).transpose();
  const Eigen::Vector2d direction =
      Eigen::Vector2d(R_MW(0, 0) + R_MW(1, 1), R_MW(1, 0) - R_MW(0, 1)).normalized();
  const double stated = fix.orientation_covariance(2, 2);
  const double variance = stated > 0 ? stated : square(source.parameters.orientation_noise);
  if (!has_heading_) {
    observe_along(quarter_turn(direction), 0, variance, kNoGate);
    return observe_along(direction, 1, square(kOdometryScale), kNoGate);
  }
  // Across the estimate and not across the fix, whose noise would shrink the vector.
  const Eigen::Vector2d heading = x_.segment<2>(kHeading);
  const Eigen::Vector2d across = quarter_turn(heading);
  const double angle = std::atan2(across.dot(direction), heading.dot(direction));
  return observe_along(across / heading.squaredNorm(), angle, variance, Fit::kOutlier);
}

// Observes the heading vector's component in one direction, unless the NIS is beyond `gate`.
bool MapFilter::observe_along(const Eigen::Vector2d& direction, double value, double variance,
                              double gate) noexcept {
  const Vector cross = P_.middleCols<2>(kHeading) * direction;
  const double S = direction.dot(cross.segment<2>(kHeading)) + variance;
  const double residual = value - direction.dot(x_.segment<2>(kHeading));
  if (square(residual) > gate * S) return false;
  x_ += residual / S * cross;
  P_ -= cross * cross.transpose() / S;
  return true;
}

void MapFilter::read_out(State& state) const noexcept {
  MapPose& map = state.map;
  map.has_position = has_position_;
  map.has_heading = has_heading_;
  if (!has_position_) return;
  const Vec3 offset = state.p_WB - trail_.newest().p_WI;
  const Eigen::Vector2d heading = x_.segment<2>(kHeading);
  Eigen::Matrix<double, 4, 6> H = Eigen::Matrix<double, 4, 6>::Zero();
  H.topRows<3>() = point_jacobian(offset);
  H.block<1, 2>(3, kHeading) = quarter_turn(heading) / (heading.squaredNorm() + 1e-12);
  map.p_MB = H.topRows<3>() * x_ + offset.z() * Vec3::UnitZ();
  map.R_MB = exp_rotation(std::atan2(heading.y(), heading.x()) * Vec3::UnitZ()) * state.R_WB;
  if (!has_heading_) H.row(3).setZero();
  map.covariance = H * P_ * H.transpose();
  if (!has_heading_) map.covariance(3, 3) = square(M_PI) / 3;  // of any angle at all
}

}  // namespace footing
