// Arithmetic on tiles and strips.
#pragma once

#include "core/horizon/kernels.hpp"

// A call would pass tiles through memory, and the compiler does not inline all of these by itself.
#define FOOTING_INLINE inline __attribute__((always_inline))

namespace footing {
namespace {

using Index = std::int64_t;

constexpr std::array<Tile, Slots::kCapacity> kZeroStrip{};

// A Tile in registers.
struct Square {
  Lanes a;
  Lanes b;
  Lanes c;
};

FOOTING_INLINE Square load(const Tile& from) {
  return {load(from[0]), load(from[1]), load(from[2])};
}

FOOTING_INLINE void store(Tile& to, const Square& m) {
  store(to[0], m.a);
  store(to[1], m.b);
  store(to[2], m.c);
}

FOOTING_INLINE Square zero_square() { return {splat(0), splat(0), splat(0)}; }

// One by one: a wider load of numbers that have just been stored apart would stall.
inline Lanes load_three(const double* from) { return lanes(from[0], from[1], from[2]); }

FOOTING_INLINE Square load_nine(const double* from) {
  return {load_three(from), load_three(from + 3), load_three(from + 6)};
}

FOOTING_INLINE Square columns_of(const Term& term) { return load_nine(term.numbers.data()); }

FOOTING_INLINE Square operator+(const Square& m, const Square& n) {
  return {m.a + n.a, m.b + n.b, m.c + n.c};
}

FOOTING_INLINE Square transposed(Square m) {
  transpose(m.a, m.b, m.c);
  return m;
}

FOOTING_INLINE Square symmetrised(const Square& m) {
  const Square twice = m + transposed(m);
  const Lanes half = splat(0.5);
  return {half * twice.a, half * twice.b, half * twice.c};
}

// sum + the rows of m, weighted.
FOOTING_INLINE Lanes add_rows(Lanes sum, const Square& m, const Triple& weights) {
  return multiply_add(
      m.c, splat(weights[2]),
      multiply_add(m.b, splat(weights[1]), multiply_add(m.a, splat(weights[0]), sum)));
}

// The two kinds of Term, in registers. add_to(sum, m) is sum + coefficient * m.
class Scalar {
 public:
  FOOTING_INLINE explicit Scalar(const Term& term) : s_(splat(term.scalar())) {}
  FOOTING_INLINE Lanes add_to(Lanes sum, Lanes v) const { return multiply_add(s_, v, sum); }
  FOOTING_INLINE Square add_to(const Square& sum, const Square& m) const {
    return {multiply_add(s_, m.a, sum.a), multiply_add(s_, m.b, sum.b),
            multiply_add(s_, m.c, sum.c)};
  }

 private:
  Lanes s_;
};

class Matrix {
 public:
  FOOTING_INLINE explicit Matrix(const Tile& columns)
      : a_(row(columns, 0)), b_(row(columns, 1)), c_(row(columns, 2)) {}
  FOOTING_INLINE explicit Matrix(const Term& term)
      : a_(row(term, 0)), b_(row(term, 1)), c_(row(term, 2)) {}
  FOOTING_INLINE Square add_to(const Square& sum, const Square& m) const {
    return {add_row(sum.a, a_, m), add_row(sum.b, b_, m), add_row(sum.c, c_, m)};
  }
  FOOTING_INLINE Square subtract_from(const Square& sum, const Square& m) const {
    return {subtract_row(sum.a, a_, m), subtract_row(sum.b, b_, m), subtract_row(sum.c, c_, m)};
  }

 private:
  FOOTING_INLINE static Square row(const Tile& columns, int i) {
    return {splat(columns[0][i]), splat(columns[1][i]), splat(columns[2][i])};
  }
  FOOTING_INLINE static Square row(const Term& term, int i) {
    return {splat(term.at(i, 0)), splat(term.at(i, 1)), splat(term.at(i, 2))};
  }
  FOOTING_INLINE static Lanes add_row(Lanes sum, const Square& row, const Square& m) {
    return multiply_add(row.c, m.c, multiply_add(row.b, m.b, multiply_add(row.a, m.a, sum)));
  }
  FOOTING_INLINE static Lanes subtract_row(Lanes sum, const Square& row, const Square& m) {
    return multiply_subtract(row.c, m.c,
                             multiply_subtract(row.b, m.b, multiply_subtract(row.a, m.a, sum)));
  }
  Square a_;
  Square b_;
  Square c_;
};

// sum + term * m
FOOTING_INLINE Square add_term(const Square& sum, const Term& term, const Square& m) {
  if (term.is_scalar) return Scalar(term).add_to(sum, m);
  return Matrix(term).add_to(sum, m);
}

// sum + the terms, each times its block of the vector.
FOOTING_INLINE Lanes add_terms(Lanes sum, Span<const Term> terms, const Triple* vector) {
  for (const Term& term : terms) {
    const Triple& v = vector[term.block];
    sum = term.is_scalar ? multiply_add(splat(term.scalar()), load(v), sum)
                         : add_rows(sum, columns_of(term), v);
  }
  return sum;
}

// out = base + factor * source, for strips.
template <class Factor>
FOOTING_INLINE void add_strip(Tile* out, const Tile* base, const Factor& factor, const Tile* source,
                              Index count) {
  for (Index j = 0; j < count; ++j) store(out[j], factor.add_to(load(base[j]), load(source[j])));
}

// out -= left' * right, for a tile and a strip.
FOOTING_INLINE void subtract_products(Tile* out, const Tile& left, const Tile* right, Index count) {
  const Matrix factor(left);
  for (const Tile* const end = right + count; right != end; ++right, ++out) {
    store(*out, factor.subtract_from(load(*out), load(*right)));
  }
}

// Walks down a column of the lower triangle. It may step to the row after the last.
class Column {
 public:
  FOOTING_INLINE Column(Tile* first, Index row) : tile_(first), row_(row) {}
  FOOTING_INLINE Tile& operator*() const { return *tile_; }
  FOOTING_INLINE Tile& beside(Index columns) const { return tile_[columns]; }
  FOOTING_INLINE void operator++() { tile_ += ++row_; }
  FOOTING_INLINE Index row() const { return row_; }

 private:
  Tile* tile_;
  Index row_;
};

// The covariance between any two slots.
FOOTING_INLINE Square load_tile(const Belief& belief, Index i, Index j) {
  return j <= i ? load(belief.row(i)[j]) : transposed(load(belief.row(j)[i]));
}

// out = base + factor * the rows of the covariance in `slot`, which start at `source`, as far as
// column `end`. That must be beyond the slot.
template <class Factor>
FOOTING_INLINE void add_covariance_strip(Tile* out, const Tile* base, const Factor& factor,
                                         const Tile* source, Index slot, Index end) {
  Index j = 0;
  for (; j < slot; ++j, ++source) store(out[j], factor.add_to(load(base[j]), load(*source)));
  store(out[j], factor.add_to(load(base[j]), load(*source)));
  while (++j < end) {
    source += j;
    store(out[j], factor.add_to(load(base[j]), transposed(load(*source))));
  }
}

}  // namespace
}  // namespace footing
