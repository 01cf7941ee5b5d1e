// A measurement: the Kalman update, as P -= W' W, which is exactly symmetric.
#pragma once

#include "core/horizon/kernels/tiles.hpp"

namespace footing {
namespace {

// A variance below this share of the numbers that it came from is rounding error.
constexpr double kRounding = 1e-12;

// Whether some direction of the noise is exact.
inline bool is_singular(const double* m) {
  const double minor = m[0] * m[4] - m[1] * m[1];
  const double determinant =
      minor * m[8] - m[0] * m[5] * m[5] - m[4] * m[2] * m[2] + 2 * m[1] * m[2] * m[5];
  return determinant <= kRounding * m[0] * m[4] * m[8];
}

// For each row, the variance that rounding alone could leave in its terms.
inline Triple rounding_floor(const Belief& belief, Span<const Term> terms) {
  Triple floor{};
  for (const Term& term : terms) {
    const Tile& variance = belief.variance(term.block);
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        const double identity = i == j ? term.scalar() : 0;
        const double weight = term.is_scalar ? identity : term.at(i, j);
        floor[i] += kRounding * weight * weight * std::abs(variance[j][j]);
      }
    }
  }
  return floor;
}

// With s = L D L', the columns of D^(-1/2) L⁻¹. A pivot at or below its floor is a row that is
// already known.
FOOTING_INLINE Square whitener_of(const Tile& s, const Triple& floor) {
  const double w0 = s[0][0] > floor[0] ? 1 / s[0][0] : 0;
  const double l10 = s[1][0] * w0;
  const double l20 = s[2][0] * w0;
  const double d1 = s[1][1] - l10 * s[1][0];
  const double w1 = d1 > floor[1] ? 1 / d1 : 0;
  const double s21 = s[2][1] - l20 * s[1][0];
  const double l21 = s21 * w1;
  const double d2 = s[2][2] - l20 * s[2][0] - l21 * s21;
  const double w2 = d2 > floor[2] ? 1 / d2 : 0;
  const Lanes scale = root(lanes(w0, w1, w2));
  return {scale * lanes(1, -l10, l10 * l21 - l20), scale * lanes(0, 1, -l21),
          scale * lanes(0, 0, 1)};
}

FOOTING_INLINE Lanes whitened(const Tile& whitener, Lanes vector) {
  Triple v;
  store(v, vector);
  return add_rows(splat(0), load(whitener), v);
}

FOOTING_INLINE void whiten(const Tile& whitener, Tile* strip, int count) {
  const Square first{splat(whitener[0][0]), splat(whitener[0][1]), splat(whitener[0][2])};
  const Lanes t11 = splat(whitener[1][1]);
  const Lanes t21 = splat(whitener[1][2]);
  const Lanes t22 = splat(whitener[2][2]);
  for (Tile* const end = strip + count; strip != end; ++strip) {
    const Square m = load(*strip);
    store(*strip, {first.a * m.a, multiply_add(t11, m.b, first.b * m.a),
                   multiply_add(t22, m.c, multiply_add(t21, m.b, first.c * m.a))});
  }
}

// x += W' residual and P -= W' W.
FOOTING_INLINE void correct(const Belief& belief, const Tile* strip, const Triple& residual) {
  const int count = belief.blocks.size();
  Triple* const means = belief.mean;
  Tile* row = belief.covariance;
  for (int i = 0; i < count; row += ++i) {
    Triple& mean = means[belief.blocks.block_in(i)];
    store(mean, add_rows(load(mean), load(strip[i]), residual));
    subtract_products(row, strip[i], strip, i + 1);
  }
}

// Where an exact row has just fixed a number, what is left of its variance is rounding error. Left
// there, it would pass for information when the row comes again.
inline void clear_fixed(const Belief& belief, const Tile* strip) {
  const int count = belief.blocks.size();
  for (int i = 0; i < count; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      double removed = 0;
      for (const Triple& row : strip[i]) removed += row[axis] * row[axis];
      if (belief.row(i)[i][axis][axis] > kRounding * removed) continue;
      for (int j = 0; j <= i; ++j) belief.row(i)[j][axis] = Triple{};
      for (int j = i; j < count; ++j) {
        for (Triple& row : belief.row(j)[i]) row[axis] = 0;
      }
    }
  }
}

inline void observe(Belief& belief, const Step& step, const double* value, const double* noise) {
  Gain& gain = *step.gain;
  Tile* const strip = gain.strip;
  const int count = belief.blocks.size();
  const Tile* base = kZeroStrip.data();
  for (const Term& term : step.terms) {
    const int slot = belief.blocks.of(term.block);
    if (term.is_scalar) {
      add_covariance_strip(strip, base, Scalar(term), belief.row(slot), slot, count);
    } else {
      add_covariance_strip(strip, base, Matrix(term), belief.row(slot), slot, count);
    }
    base = strip;
  }

  Square sum = load_nine(noise);
  for (const Term& term : step.terms) {
    sum = add_term(sum, term, transposed(load(strip[belief.blocks.of(term.block)])));
  }
  Tile innovation;
  store(innovation, sum);
  const bool exact = is_singular(noise);
  store(gain.whitener,
        whitener_of(innovation, exact ? rounding_floor(belief, step.terms) : Triple{}));

  const Lanes expected = add_terms(splat(0), step.terms, belief.mean);
  store(gain.residual,
        whitened(gain.whitener, multiply_add(splat(-1), expected, load_three(value))));
  gain.blocks = belief.blocks;
  whiten(gain.whitener, strip, count);
  correct(belief, strip, gain.residual);
  if (exact) clear_fixed(belief, strip);
}

}  // namespace
}  // namespace footing
