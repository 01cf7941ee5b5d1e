#include "tools/check/small_errors.hpp"

#include <Eigen/Cholesky>

namespace footing {
namespace {

constexpr double kSmallAngle = 0.1;    // rad
constexpr double kSmallOffset = 0.05;  // m
// An error is taken at its full size only if it removes this share of the squared residual.
constexpr double kPriorWeight = 0.02;
constexpr int kMountParameters = 6;

// Each of `x` is from -1 to 1: the mount's rotation and position, the delay, and the joints' zeros.
LegSetup perturbed(LegSetup setup, const Eigen::VectorXd& x) {
  setup.R_IN = exp_rotation(kSmallAngle * x.head<3>()) * setup.R_IN;
  setup.p_IN += kSmallOffset * x.segment<3>(3);
  setup.delay += kSmallDelay * x[kMountParameters];
  for (int i = kMountParameters + 1; i < x.size(); ++i) {
    setup.zeros[i - kMountParameters - 1] += kSmallAngle * x[i];
  }
  return setup;
}

Eigen::VectorXd finite_part(const Eigen::VectorXd& values) {
  return values.array().isFinite().select(values, 0);
}

}  // namespace

// Gauss-Newton, with a numerical Jacobian.
LegSetup with_small_errors_fitted(const LegFit& fit, const LegSetup& setup) {
  constexpr double kStep = 0.1;
  const int count = kMountParameters + 1 + (setup.kinematics->has_model() ? fit.legs().width() : 0);
  Eigen::VectorXd x = Eigen::VectorXd::Zero(count);
  for (int pass = 0; pass < 3; ++pass) {
    const LegSetup current = perturbed(setup, x);
    const LegFit::Track track = fit.track(current);
    const LegFit::Result result = fit.fit(current, track);
    const Eigen::VectorXd residuals = fit.residuals(current, track, result);
    Eigen::MatrixXd jacobian(residuals.size(), count);
    for (int i = 0; i < count; ++i) {
      const LegSetup moved = perturbed(setup, x + kStep * Eigen::VectorXd::Unit(count, i));
      const Eigen::VectorXd changed = i < kMountParameters
                                          ? fit.residuals(moved, track, result)
                                          : fit.residuals(moved, fit.track(moved), result);
      jacobian.col(i) = finite_part(changed - residuals) / kStep;
    }
    const Eigen::VectorXd r = finite_part(residuals);
    const double prior = kPriorWeight * r.squaredNorm();
    Eigen::MatrixXd hessian = jacobian.transpose().lazyProduct(jacobian);
    hessian.diagonal().array() += prior;
    x -= finite_part(hessian.ldlt().solve(jacobian.transpose().lazyProduct(r) + prior * x));
    x = x.cwiseMax(-1).cwiseMin(1);
  }
  return perturbed(setup, x);
}

}  // namespace footing
