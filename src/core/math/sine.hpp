// The sines and cosines of four joints' angles at once.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "core/math/lanes.hpp"

namespace footing {

struct SinesCosines {
  FourLanes sines;
  FourLanes cosines;
};

// Within 1e-15 of the true values.
inline SinesCosines sines_cosines(const FourLanes& angles) {
  const FourLanes squares = angles * angles;
  if (!((squares[0] + squares[1]) + (squares[2] + squares[3]) < 1e10)) {
    SinesCosines result{angles, angles};
    for (int i = 0; i < 4; ++i) {
      result.sines[i] = std::sin(angles[i]);
      result.cosines[i] = std::cos(angles[i]);
    }
    return result;
  }
  // Half turns are taken off in two parts, of which the first leaves no rounding error.
  constexpr double kPiHigh = 0x1.921fb544p+1;
  constexpr double kPiLow = 0x1.0b4611a626331p-33;
  using Integers = std::int32_t __attribute__((vector_size(16)));
  constexpr int kAbove = 1 << 16;  // makes them positive, so that truncation rounds down
  const Integers count =
      __builtin_convertvector(angles * M_1_PI + (kAbove + 0.5), Integers) - kAbove;
  const FourLanes half_turns = __builtin_convertvector(count, FourLanes);
  const FourLanes sign = __builtin_convertvector(1 - 2 * (count & 1), FourLanes);
  const FourLanes x = (angles - half_turns * kPiHigh) - half_turns * kPiLow;

  // The Taylor series of sin(x) / x and of cos(x) in turn, highest power first.
  constexpr int kTerms = 11;
  static constexpr std::array<double, 2 * kTerms> kSeries = [] {
    std::array<double, 2 * kTerms> series{};
    double term = 1;
    for (int n = 0; n < 2 * kTerms; ++n) {
      series[2 * kTerms - 1 - n] = term;
      term /= n % 2 == 0 ? n + 1 : -(n + 1);
    }
    return series;
  }();
  const FourLanes square = x * x;
  FourLanes sine = kSeries[0] * square + kSeries[2];
  FourLanes cosine = kSeries[1] * square + kSeries[3];
#pragma GCC unroll 10
  for (int i = 2; i < kTerms; ++i) {
    sine = sine * square + kSeries[2 * i];
    cosine = cosine * square + kSeries[2 * i + 1];
  }
  return {sign * x * sine, sign * cosine};
}

}  // namespace footing
