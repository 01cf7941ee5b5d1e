// A planted foot sinks, rocks and creeps, and does so alike in every stride. That does not average
// out as noise does, and it can pass for an error of geometry. So each foot gets a small motion of
// its own, a Fourier series in the phase of its stance. How large such motion is on this robot and
// floor is learnt from the part of it that no calibration explains.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "tools/calibrate/residuals.hpp"

namespace footing::calibrate {

// How the mismatches of a stretch change with each coefficient of the series.
Eigen::MatrixXd stride_effects(const std::vector<Mismatch>& all, const Model& model,
                               const ImuPath& path);

// With whitened effects B and coefficients c of variances D, the residuals r become r + B c, for
// the c that minimises |r + B c|² + c' D^-1 c.
class StridePattern {
 public:
  StridePattern();

  void set_effects(Eigen::MatrixXd B);
  // Sets D to the likeliest, given that r = J x - target for changes x of variance 1.
  void learn(const Eigen::MatrixXd& J, const Eigen::VectorXd& target);

  Eigen::Index coefficient_count() const { return B_.cols(); }
  // For each column r: r + B c, and below it the prior's residuals D^-1/2 c.
  Eigen::MatrixXd removed_from(const Eigen::MatrixXd& residuals) const;
  // The expected |B c|²: how far the pattern stands out from the noise.
  double energy() const;

 private:
  Eigen::VectorXd sigmas() const;

  Eigen::MatrixXd B_;
  Eigen::MatrixXd BtB_;
  Vec3 amplitudes_;  // the standard deviation in each group of coefficients
};

}  // namespace footing::calibrate
