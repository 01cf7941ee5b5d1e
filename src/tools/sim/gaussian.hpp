#pragma once

#include <cmath>
#include <cstdint>

#include "core/math/rotation.hpp"

namespace footing {

// Seeded normal numbers. std::normal_distribution would differ between standard libraries.
class Gaussian {
 public:
  // Each `stream` of a seed is independent of the others.
  Gaussian(std::uint64_t seed, std::uint64_t stream) : state_(mix(mix(seed) + stream)) {}

  // Marsaglia's polar method, which makes two numbers at a time.
  double draw(double sigma) {
    has_spare_ = !has_spare_;
    if (!has_spare_) return sigma * spare_;
    while (true) {
      const double x = uniform();
      const double y = uniform();
      const double square = x * x + y * y;
      if (square >= 1 || square == 0) continue;
      const double scale = std::sqrt(-2 * std::log(square) / square);
      spare_ = y * scale;
      return sigma * x * scale;
    }
  }

  // Braces fix the order of the draws.
  Vec3 draw3(double sigma) { return Vec3{draw(sigma), draw(sigma), draw(sigma)}; }

 private:
  // SplitMix64 (Steele, Lea and Flood, 2014).
  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31U);
  }

  // From -1 to 1.
  double uniform() {
    state_ += 0x9E3779B97F4A7C15U;
    return static_cast<double>(mix(state_) >> 11U) * 0x1p-52 - 1;
  }

  std::uint64_t state_;
  double spare_ = 0;
  bool has_spare_ = false;
};

}  // namespace footing
