// The least-squares problem: the residuals of all stretches, and a prior on each change.
#pragma once

#include <vector>

#include "tools/calibrate/stride_pattern.hpp"
#include "tools/calibrate/unknowns.hpp"
#include "tools/calibrate/weighted_stretch.hpp"

namespace footing::calibrate {

// Indices of the unknowns that may change. The others stay as given.
using Free = std::vector<int>;

// The problem near one vector of changes, where it is linear.
class LinearFit {
 public:
  struct Solution {
    Eigen::VectorXd changes;  // zero for an unknown that is not free, like `sigmas`
    Eigen::VectorXd sigmas;
  };

  // One stretch's normal equations: information * changes = evidence.
  struct Share {
    Eigen::MatrixXd information;
    Eigen::VectorXd evidence;
  };

  // `common` belongs to no stretch.
  LinearFit(std::vector<Share> shares, Share common);

  // Each sigma is the larger of what the noise implies, and what shows when each stretch is left
  // out in turn (the jackknife).
  Solution solve(const Free& free) const;
  // As if all noise were `factor` times as large.
  LinearFit discounted(double factor) const;

 private:
  std::vector<Share> shares_;
  Share total_;  // without the prior
};

class Fit {
 public:
  // Refers to both, which must outlive it.
  Fit(const Unknowns& unknowns, const std::vector<Stretch>& stretches,
      const Eigen::VectorXd& changes);

  void reweigh(const Eigen::VectorXd& changes);
  // After `reweigh`, and before `minimise` or `linearised`.
  void learn_stride_pattern(const Eigen::VectorXd& changes);
  const StridePattern& stride_pattern() const { return pattern_; }

  void minimise(const Free& free, Eigen::VectorXd& changes) const;
  LinearFit linearised(const Eigen::VectorXd& changes) const;
  // The size of a typical residual, in arbitrary units: only ratios mean anything.
  double misfit(const Eigen::VectorXd& changes) const;

 private:
  struct Functor;

  Eigen::VectorXd residuals(const Eigen::VectorXd& changes) const;
  Eigen::MatrixXd jacobian(const Free& free, const Eigen::VectorXd& changes) const;
  Eigen::MatrixXd residuals(const std::vector<Model>& models) const;
  Eigen::Index size() const;

  const Unknowns& unknowns_;
  std::vector<WeightedStretch> stretches_;
  StridePattern pattern_;
};

Free all_of(const Unknowns& unknowns);

}  // namespace footing::calibrate
