// The full-information problem, solved as one dense KKT system. It shares no code with the horizon.
#pragma once

#include <vector>

#include "core/horizon/random_problem.hpp"

namespace footing::test {

// Every state is an affine function of unit noises w. Minimise |w|² subject to the measurements.
class DenseProblem {
 public:
  // Takes the first `count` stages, and ignores their bounds.
  DenseProblem(const std::vector<StageCalls>& stages, StageIndex count);

  // Of a stage's blocks, one after another; zero for those not in use.
  Eigen::VectorXd mean(StageIndex stage) const;
  Eigen::MatrixXd covariance(StageIndex stage) const;

 private:
  std::vector<Eigen::MatrixXd> states_;  // each stage's state, as a matrix times (w, 1)
  Eigen::VectorXd noise_mean_;
  Eigen::MatrixXd noise_covariance_;
};

}  // namespace footing::test
