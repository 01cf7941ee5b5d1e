// Small rotations and the vocabulary types that the core shares.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <array>

namespace footing {

using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;

// skew(a) * b is the cross product of a and b.
inline Mat3 skew(const Vec3& a) {
  Mat3 m;
  m << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return m;
}

// A diag(variances) A', which is exactly symmetric.
inline Mat3 transformed_variances(const Mat3& A, const Vec3& variances) {
  Mat3 result;
  for (int i = 0; i < 3; ++i) {
    const std::array<double, 3> row{A(i, 0) * variances[0], A(i, 1) * variances[1],
                                    A(i, 2) * variances[2]};
    for (int j = 0; j <= i; ++j)
      result(i, j) = result(j, i) = row[0] * A(j, 0) + row[1] * A(j, 1) + row[2] * A(j, 2);
  }
  return result;
}

// A P A', likewise.
inline Mat3 transformed_covariance(const Mat3& A, const Mat3& P) {
  const Mat3 AP = A * P;
  Mat3 result;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j <= i; ++j)
      result(i, j) = result(j, i) = AP(i, 0) * A(j, 0) + AP(i, 1) * A(j, 1) + AP(i, 2) * A(j, 2);
  }
  return result;
}

// The rotation about `turn` by its length, and back.
Mat3 exp_rotation(const Vec3& turn);
Vec3 log_rotation(const Mat3& R);

// Roll about x, then pitch about y, then yaw about z, all fixed axes, as in a URDF; and back.
Mat3 from_rpy(const Vec3& rpy);
Vec3 to_rpy(const Mat3& R);

// Removes the rounding error that a long product of rotations gathers.
Mat3 renormalised(const Mat3& R);

}  // namespace footing
