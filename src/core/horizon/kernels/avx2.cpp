// The kernels for x86-64 with AVX2 and FMA. The rest of the library runs on any x86-64.
#include "core/horizon/kernels.hpp"

#if defined(__x86_64__)

// Whatever other files share is included before the instruction set changes, and whatever comes
// after is local to this file. So the linker can never hand AVX2 code to another caller.
#include <immintrin.h>

#include <cmath>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif

namespace footing {
namespace {

using Lanes = __m256d;

inline Lanes load(const Triple& from) { return _mm256_load_pd(from.lanes.data()); }
inline void store(Triple& to, Lanes a) { _mm256_store_pd(to.lanes.data(), a); }
inline Lanes splat(double a) { return _mm256_set1_pd(a); }
// Not _mm256_setr_pd, for which GCC picks an instruction that Valgrind 3.19 cannot run.
inline Lanes lanes(double a, double b, double c) {
  const Lanes high = _mm256_blend_pd(splat(c), _mm256_setzero_pd(), 0b1000);
  return _mm256_blend_pd(_mm256_blend_pd(splat(a), splat(b), 0b0010), high, 0b1100);
}
inline Lanes multiply_add(Lanes a, Lanes b, Lanes c) { return _mm256_fmadd_pd(a, b, c); }
inline Lanes multiply_subtract(Lanes a, Lanes b, Lanes c) { return _mm256_fnmadd_pd(a, b, c); }
inline Lanes root(Lanes a) { return _mm256_sqrt_pd(a); }

inline void transpose(Lanes& a, Lanes& b, Lanes& c) {
  const Lanes even = _mm256_unpacklo_pd(a, b);
  const Lanes odd = _mm256_unpackhi_pd(a, b);
  a = _mm256_blend_pd(even, _mm256_permute4x64_pd(c, 0b11000000), 0b1100);
  b = _mm256_blend_pd(odd, _mm256_permute4x64_pd(c, 0b11010000), 0b1100);
  c = _mm256_permute2f128_pd(even, c, 0x31);
}

}  // namespace
}  // namespace footing

#include "core/horizon/kernels/table.hpp"

#if defined(__clang__)
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const footing::Kernels* footing::avx2_kernels() {
  static constexpr Kernels kKernels = kernel_table("avx2");
  __builtin_cpu_init();
  const bool supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  return supported ? &kKernels : nullptr;
}

#else

const footing::Kernels* footing::avx2_kernels() { return nullptr; }

#endif
