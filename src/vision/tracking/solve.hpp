// Normal equations in six unknowns, compiled once. A singular H gives NaN.
#pragma once

#include <Eigen/Core>

namespace footing::stereo {

using Vec6 = Eigen::Matrix<double, 6, 1>;
using Mat6 = Eigen::Matrix<double, 6, 6>;

Vec6 solve(const Mat6& H, const Vec6& g);
Mat6 invert(const Mat6& H);

}  // namespace footing::stereo
