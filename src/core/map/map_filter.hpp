// Places the odometry in the map of the absolute sources, as REP 105 asks. Fixes never reach the
// odometry, so no source of them can jolt the velocity.
//
// The filter's state is the IMU's position in the map, the map's heading as a vector
// scale * (cos, sin), and the rate at which the odometry's heading drifts. Motion and positions are
// linear in that vector, so the heading is found from positions with no first guess.
#pragma once

#include <vector>

#include "core/map/odometry_trail.hpp"
#include "core/sensors/residual_noise.hpp"
#include "footing/state.hpp"

namespace footing {

class MapFilter {
 public:
  struct Source {
    SourceParameters parameters;
    ResidualNoise noise{};
    double seen_at = kNever;
    double interval = 0;
    bool was_rejected = false;
  };

  explicit MapFilter(const Parameters& parameters);

  bool is_needed() const noexcept { return is_needed_; }
  const Source& source(int index) const noexcept { return sources_[index]; }
  void reset() noexcept;

  // At every stage. A robot at rest does not drift in heading.
  void follow(const OdometryTrail::Pose& odometry, double velocity_variance,
              bool is_at_rest) noexcept;
  // Its time is the estimator's own.
  void observe(const FixSample& fix) noexcept;
  // Sets state.map from the odometry's pose in `state`.
  void read_out(State& state) const noexcept;

 private:
  using Vector = Eigen::Matrix<double, 6, 1>;
  using Matrix = Eigen::Matrix<double, 6, 6>;
  using Jacobian = Eigen::Matrix<double, 3, 6>;

  void start(const Vec3& position) noexcept;
  // How a point at `offset_W` from the IMU depends on the state, but for its own height.
  static Jacobian point_jacobian(const Vec3& offset_W) noexcept;
  // These return false for an outlier.
  bool observe_position(const FixSample& fix, const OdometryTrail::Pose& then,
                        Source& source) noexcept;
  bool observe_heading(const FixSample& fix, const OdometryTrail::Pose& then,
                       const Source& source) noexcept;
  bool observe_along(const Eigen::Vector2d& direction, double value, double variance,
                     double gate) noexcept;

  std::vector<Source> sources_;
  bool is_needed_;
  double drift_sigma_;  // rad/s
  OdometryTrail trail_;
  Vector x_ = Vector::Zero();
  Matrix P_ = Matrix::Zero();
  bool has_position_ = false;
  bool has_heading_ = false;
  int rejections_ = 0;  // in a row, of all sources
  double rejected_since_ = 0;
};

}  // namespace footing
