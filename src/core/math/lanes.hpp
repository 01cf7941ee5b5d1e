// Four numbers, vectors or matrices side by side, so that one instruction works on all four.
#pragma once

#include "core/math/rotation.hpp"

namespace footing {

// Pass it by reference or in a struct: by value, its ABI depends on the instruction set. So would
// its alignment.
using FourLanes = double __attribute__((vector_size(32), aligned(32)));

struct FourVecs {
  Vec3 get(int lane) const { return {x[lane], y[lane], z[lane]}; }
  void set(int lane, const Vec3& v) {
    x[lane] = v.x();
    y[lane] = v.y();
    z[lane] = v.z();
  }

  FourLanes x;
  FourLanes y;
  FourLanes z;
};

// By columns.
struct FourMats {
  void get(int lane, Mat3& m) const {
    m << x.x[lane], y.x[lane], z.x[lane],  //
        x.y[lane], y.y[lane], z.y[lane],   //
        x.z[lane], y.z[lane], z.z[lane];
  }
  void set(int lane, const Mat3& m) {
    x.set(lane, m.col(0));
    y.set(lane, m.col(1));
    z.set(lane, m.col(2));
  }

  FourVecs x;
  FourVecs y;
  FourVecs z;
};

inline FourVecs operator+(const FourVecs& a, const FourVecs& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline FourVecs operator-(const FourVecs& a, const FourVecs& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline FourVecs operator*(const FourLanes& scale, const FourVecs& v) {
  return {scale * v.x, scale * v.y, scale * v.z};
}
inline FourVecs cross(const FourVecs& a, const FourVecs& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline FourVecs operator*(const FourMats& m, const FourVecs& v) {
  return v.x * m.x + v.y * m.y + v.z * m.z;
}
inline FourMats operator*(const FourMats& a, const FourMats& b) {
  return {a * b.x, a * b.y, a * b.z};
}

}  // namespace footing
