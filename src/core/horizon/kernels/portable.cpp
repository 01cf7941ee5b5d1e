// The kernels for any processor. This file also shows what the others must define.
#include <cmath>

#include "core/horizon/kernels.hpp"

namespace footing {
namespace {

// A Triple in registers.
struct Lanes {
  double x;
  double y;
  double z;
};

inline Lanes load(const Triple& from) { return {from[0], from[1], from[2]}; }
inline void store(Triple& to, Lanes a) { to = {a.x, a.y, a.z, 0}; }
inline Lanes splat(double a) { return {a, a, a}; }
inline Lanes lanes(double a, double b, double c) { return {a, b, c}; }
inline Lanes operator+(Lanes a, Lanes b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Lanes operator*(Lanes a, Lanes b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
inline Lanes multiply_add(Lanes a, Lanes b, Lanes c) { return a * b + c; }
inline Lanes multiply_subtract(Lanes a, Lanes b, Lanes c) {
  return {c.x - a.x * b.x, c.y - a.y * b.y, c.z - a.z * b.z};
}
inline Lanes root(Lanes a) { return {std::sqrt(a.x), std::sqrt(a.y), std::sqrt(a.z)}; }

inline void transpose(Lanes& a, Lanes& b, Lanes& c) {
  const Lanes first{a.x, b.x, c.x};
  const Lanes second{a.y, b.y, c.y};
  c = {a.z, b.z, c.z};
  a = first;
  b = second;
}

}  // namespace
}  // namespace footing

#include "core/horizon/kernels/table.hpp"

const footing::Kernels& footing::portable_kernels() {
  static constexpr Kernels kKernels = kernel_table("portable");
  return kKernels;
}
