// Generalised least squares on one stretch. Its mismatches y have the covariance
//   S = G G' + N,
// where G is the effect of the path's errors and N is the sensors' own noise. With S = L L', the
// residuals L^-1 y are independent, and the path needs no unknowns of its own.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "tools/calibrate/sensor_noise.hpp"

namespace footing::calibrate {

class WeightedStretch {
 public:
  // Refers to the stretch, which must outlive it.
  WeightedStretch(const Stretch& stretch, const Model& model);

  // Corrects the start, and learns N.
  void reweigh(const Model& model);

  Eigen::Index size() const { return L_.rows() + 1; }
  // A column for each model. Those with the first one's ImuModel cost the least.
  Eigen::MatrixXd residuals(const std::vector<Model>& models) const;
  // Of the StridePattern, on the residuals.
  Eigen::MatrixXd whitened_stride_effects(const Model& model) const;
  // Minus the logarithm of the likelihood, but for a constant.
  double cost(const Model& model) const;

 private:
  const Stretch* stretch_;
  Stretch::Start start_;
  SensorNoise noise_;
  Eigen::MatrixXd L_;
  double joint_gain_ = 0;
};

}  // namespace footing::calibrate
