// 3-vectors that fill one vector register each, for the dynamics, which is mostly cross products.
//
// Eigen splits a 3-vector into a pair and a single, which takes more instructions. Packing has its
// cost too, so it pays only where a FOOTING_HOT function does much with each vector.
#pragma once

#include "core/math/lanes.hpp"

namespace footing {

// The fourth lane means nothing.
struct PackedVec {
  double operator[](int i) const { return lanes[i]; }
  PackedVec& operator+=(const PackedVec& other) {
    lanes += other.lanes;
    return *this;
  }

  FourLanes lanes;
};

// By columns.
struct PackedMat {
  PackedVec x;
  PackedVec y;
  PackedVec z;
};

// GCC would clear `PackedMat{}` with a slow string instruction.
inline PackedMat zero_matrix() {
  const PackedVec zero{FourLanes{0, 0, 0, 0}};
  return {zero, zero, zero};
}

inline PackedVec pack(double x, double y, double z) { return {FourLanes{x, y, z, z}}; }
inline PackedVec pack(const Vec3& v) { return pack(v.x(), v.y(), v.z()); }

inline void unpack(const PackedVec& v, Vec3& out) { out << v[0], v[1], v[2]; }
inline void unpack(const PackedMat& m, Mat3& out) {
  out << m.x[0], m.y[0], m.z[0], m.x[1], m.y[1], m.z[1], m.x[2], m.y[2], m.z[2];
}

inline PackedVec operator+(const PackedVec& a, const PackedVec& b) { return {a.lanes + b.lanes}; }
inline PackedVec operator-(const PackedVec& a, const PackedVec& b) { return {a.lanes - b.lanes}; }
inline PackedVec operator*(double scale, const PackedVec& v) { return {scale * v.lanes}; }

inline double dot(const PackedVec& a, const PackedVec& b) {
  const FourLanes products = a.lanes * b.lanes;
  return products[0] + products[1] + products[2];
}

inline PackedVec cross(const PackedVec& a, const PackedVec& b) {
  const auto rolled = [](const PackedVec& v) {
    return PackedVec{FourLanes{v.lanes[1], v.lanes[2], v.lanes[0], v.lanes[3]}};
  };
  return rolled({a.lanes * rolled(b).lanes - rolled(a).lanes * b.lanes});
}

inline PackedMat operator+(const PackedMat& a, const PackedMat& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline PackedMat operator-(const PackedMat& a, const PackedMat& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline PackedMat operator*(double scale, const PackedMat& m) {
  return {scale * m.x, scale * m.y, scale * m.z};
}

// A factor on the right is taken number by number, so there is no need to pack it.
inline PackedVec combine(const PackedMat& m, double x, double y, double z) {
  return x * m.x + y * m.y + z * m.z;
}
inline PackedVec operator*(const PackedMat& m, const PackedVec& v) {
  return combine(m, v[0], v[1], v[2]);
}
inline PackedVec operator*(const PackedMat& m, const Vec3& v) {
  return combine(m, v[0], v[1], v[2]);
}
inline PackedMat operator*(const PackedMat& a, const PackedMat& b) {
  return {a * b.x, a * b.y, a * b.z};
}
inline PackedMat operator*(const PackedMat& a, const Mat3& b) {
  return {combine(a, b(0, 0), b(1, 0), b(2, 0)), combine(a, b(0, 1), b(1, 1), b(2, 1)),
          combine(a, b(0, 2), b(1, 2), b(2, 2))};
}
// a b'
inline PackedMat outer(const PackedVec& a, const PackedVec& b) {
  return {b[0] * a, b[1] * a, b[2] * a};
}

inline PackedMat transposed(const PackedMat& m) {
  return {pack(m.x[0], m.y[0], m.z[0]), pack(m.x[1], m.y[1], m.z[1]), pack(m.x[2], m.y[2], m.z[2])};
}

inline PackedMat packed_identity() { return {pack(1, 0, 0), pack(0, 1, 0), pack(0, 0, 1)}; }

inline PackedMat symmetric_inverse(const PackedMat& m) {
  const PackedMat cofactors{cross(m.y, m.z), cross(m.z, m.x), cross(m.x, m.y)};
  return 1 / dot(m.x, cofactors.x) * cofactors;
}

}  // namespace footing
