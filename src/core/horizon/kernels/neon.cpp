// The kernels for aarch64, where every processor has NEON.
#include "core/horizon/kernels.hpp"

#if defined(__aarch64__)

#include <arm_neon.h>

#include <cmath>

namespace footing {
namespace {

struct Lanes {
  float64x2_t low;
  float64x2_t high;
};

inline Lanes load(const Triple& from) { return {vld1q_f64(&from[0]), vld1q_f64(&from[2])}; }
inline void store(Triple& to, Lanes a) {
  vst1q_f64(&to[0], a.low);
  vst1q_f64(&to[2], a.high);
}
inline Lanes splat(double a) { return {vdupq_n_f64(a), vdupq_n_f64(a)}; }
inline Lanes lanes(double a, double b, double c) { return {float64x2_t{a, b}, float64x2_t{c, 0}}; }
inline Lanes operator+(Lanes a, Lanes b) { return {a.low + b.low, a.high + b.high}; }
inline Lanes operator*(Lanes a, Lanes b) { return {a.low * b.low, a.high * b.high}; }
inline Lanes multiply_add(Lanes a, Lanes b, Lanes c) {
  return {vfmaq_f64(c.low, a.low, b.low), vfmaq_f64(c.high, a.high, b.high)};
}
inline Lanes multiply_subtract(Lanes a, Lanes b, Lanes c) {
  return {vfmsq_f64(c.low, a.low, b.low), vfmsq_f64(c.high, a.high, b.high)};
}
inline Lanes root(Lanes a) { return {vsqrtq_f64(a.low), vsqrtq_f64(a.high)}; }

inline void transpose(Lanes& a, Lanes& b, Lanes& c) {
  const float64x2_t zero = vdupq_n_f64(0);
  const Lanes first{vzip1q_f64(a.low, b.low), vzip1q_f64(c.low, zero)};
  const Lanes second{vzip2q_f64(a.low, b.low), vzip2q_f64(c.low, zero)};
  c.low = vzip1q_f64(a.high, b.high);
  a = first;
  b = second;
}

}  // namespace
}  // namespace footing

#include "core/horizon/kernels/table.hpp"

const footing::Kernels* footing::neon_kernels() {
  static constexpr Kernels kKernels = kernel_table("neon");
  return &kKernels;
}

#else

const footing::Kernels* footing::neon_kernels() { return nullptr; }

#endif
