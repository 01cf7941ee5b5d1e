// What is written into a stage. The state is a list of blocks of three numbers.
#pragma once

#include <array>
#include <limits>

#include "core/horizon/factor.hpp"
#include "core/math/rotation.hpp"

namespace footing {

// The term must not be a scalar.
inline Eigen::Map<Mat3> matrix_of(Term& term) { return Eigen::Map<Mat3>(term.numbers.data()); }

inline Mat3 dense(const Term& term) {
  return term.is_scalar ? Mat3(term.scalar() * Mat3::Identity()) : Mat3(term.numbers.data());
}

// Three rows: the sum of the terms, a known value, and Gaussian noise, which may be singular.
// For a scalar measurement set `count` to 1: only the first row of everything is then read.
struct Rows {
  static constexpr int kMaxTerms = 6;

  Rows();

  Rows& add(int block, const Mat3& matrix) {
    Term& term = terms[term_count++];
    term.block = block;
    term.is_scalar = false;
    // One by one: a wider load of numbers that have just been stored apart would stall.
#pragma GCC unroll 9
    for (int i = 0; i < 9; ++i) term.numbers[i] = matrix(i);
    return *this;
  }
  Rows& add(int block, double scalar) {
    Term& term = terms[term_count++];
    term.block = block;
    term.is_scalar = true;
    term.numbers[0] = scalar;
    return *this;
  }

  int count = 3;
  int term_count = 0;
  std::array<Term, kMaxTerms> terms;
  Vec3 value = Vec3::Zero();
  Mat3 noise = Mat3::Zero();  // a covariance
};

// Defined apart, so that `Rows()` does not fill the unused terms with zeros.
inline Rows::Rows() = default;

// One row: lower <= the sum of weights . blocks <= upper. It is soft where sigma > 0, at a cost of
// half of (violation / sigma)². `lower` must not exceed `upper`.
struct Bound {
  static constexpr int kMaxTerms = 13;

  Bound& add(int block, const Vec3& weight) {
    blocks[term_count] = block;
    weights[term_count++] = weight;
    return *this;
  }

  int term_count = 0;
  std::array<int, kMaxTerms> blocks;
  std::array<Vec3, kMaxTerms> weights;
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  double sigma = 0;
};

}  // namespace footing
