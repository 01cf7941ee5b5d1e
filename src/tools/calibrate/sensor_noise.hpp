// The covariance N of the sensors' own noise in one stretch, learnt from its mismatches.
#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

#include "tools/calibrate/residuals.hpp"

namespace footing::calibrate {

// Each kind of mismatch has jitter, of which each reading has its own, and drift, which builds up
// from one reading to the next. For a foot, drift is slip and flex. An outlier gets more besides.
class SensorNoise {
 public:
  explicit SensorNoise(const std::vector<Mismatch>& all);

  // To the lower triangle.
  void add_to(Eigen::MatrixXd& S) const;
  // One step towards the likeliest N. `root` is L^-1, and `weighted` is S^-1 y.
  void learn(const std::vector<Mismatch>& all, const Eigen::MatrixXd& root,
             const Eigen::VectorXd& weighted);

  // How many of the stretch's degrees of freedom the jitter of the feet accounts for.
  double foot_jitter_freedom() const { return foot_jitter_freedom_; }

 private:
  struct Parts {
    double jitter = 0;
    double drift = 0;
  };
  struct Entry {
    int kind = 0;
    int previous = -1;  // the mismatch that ends with the reading that this one starts with
    double outlier = 0;
  };

  std::vector<Entry> entries_;
  std::array<Parts, kResidualKinds> variances_;
  double foot_jitter_freedom_ = 0;
};

}  // namespace footing::calibrate
