#include "vision/tracking/solve.hpp"

#include <Eigen/Cholesky>
#include <limits>

namespace footing::stereo {
namespace {

Vec6 solve_factored(const Eigen::LLT<Mat6>& factor, const Vec6& g) {
  if (factor.info() == Eigen::Success) return factor.solve(g);
  return Vec6::Constant(std::numeric_limits<double>::quiet_NaN());
}

}  // namespace

Vec6 solve(const Mat6& H, const Vec6& g) { return solve_factored(Eigen::LLT<Mat6>(H), g); }

Mat6 invert(const Mat6& H) {
  const Eigen::LLT<Mat6> factor(H);
  Mat6 inverse;
  for (int i = 0; i < 6; ++i) inverse.col(i) = solve_factored(factor, Vec6::Unit(i));
  return inverse;
}

}  // namespace footing::stereo
