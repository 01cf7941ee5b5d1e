// The one robust loss, for whatever may be an outlier: a pose, a range or a foot's height. It is
// quadratic near zero, grows only logarithmically beyond, like Cauchy's, and ends flat.
#pragma once

#include <Eigen/LU>

#include "core/horizon/horizon.hpp"

namespace footing {

// How well a measurement fits what the horizon expects.
struct Fit {
  // Values of the NIS. Real sensors have heavy tails, so only the absurd is left out.
  static constexpr double kInlier = 6;
  static constexpr double kOutlier = 30;

  Fit(const Horizon& horizon, const Rows& rows) : Fit(horizon.innovation(rows), rows) {}
  Fit(const Innovation& innovation, const Rows& rows) {
    residual = innovation.residual;
    S = innovation.covariance + rows.noise;
    for (int unused = rows.count; unused < 3; ++unused) S(unused, unused) = 1;
    S_inverse = S.inverse();
    nis = residual.dot(S_inverse * residual);
  }

  bool is_outlier() const { return !(nis < kOutlier); }
  // Adds noise until the measurement is just an inlier.
  void weigh_down(Rows& rows) const {
    if (nis > kInlier) rows.noise += (nis / kInlier - 1) * S;
  }

  Vec3 residual;
  Mat3 S;  // the innovation's covariance
  Mat3 S_inverse;
  double nis;  // the normalised innovation squared
};

}  // namespace footing
