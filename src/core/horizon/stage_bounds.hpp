// The bounds of one stage, and what the solver remembers of each.
#pragma once

#include <algorithm>
#include <vector>

#include "core/horizon/factor.hpp"
#include "core/horizon/rows.hpp"

namespace footing {

// What is asked of one number, y.
struct Limits {
  // Positive below the lower limit, negative above the upper, and zero between them.
  double shortfall(double y) const {
    if (y < lower - tolerance) return lower - y;
    return y > upper + tolerance ? upper - y : 0;
  }
  // The distance to the nearer limit, which is negative beyond it.
  double slack(double y) const { return std::min(y - lower, upper - y); }
  double lower = 0;
  double upper = 0;
  double softness = 0;  // sigma²
  double tolerance = 0;
  double scale = 0;  // y's variance, were its terms independent: rounding errors are in proportion
};

struct StoredBound {
  double dot(const Triple* vector) const {
    double sum = 0;
    for (const Weight& weight : weights) sum += footing::dot(weight.vector, vector[weight.block]);
    return sum;
  }

  Span<const Weight> weights;
  Limits limits;
  double largest_variance = 0;  // of y, however its terms are correlated
  double filtered = 0;          // y, given the rows up to its stage
  double margin = 0;      // at most the square of its distance to a limit, in standard deviations
  double multiplier = 0;  // positive at the lower limit, negative at the upper
  bool watched = false;   // it is violated or near it, so the solver works on it
  bool has_cross = false;
  Triple* cross = nullptr;  // y's covariance with each block, computed when first needed
};

class StageBounds {
 public:
  StageBounds(int capacity, int blocks);

  // A stage that is written again mostly has the same bounds, so their multipliers are kept as a
  // first guess.
  void clear(bool rewritten) {
    guesses_ = rewritten ? count_ : 0;
    count_ = 0;
    weight_count_ = 0;
    margin = std::numeric_limits<double>::infinity();
    any_watched = false;
  }
  void copy_from(const StageBounds& other);
  // False if there is no room.
  bool add(const Bound& bound, const Slots& in_use);
  void find_scales(const Belief& end);
  // Finds each bound's value and margin, given its scales.
  void evaluate(const Belief& end);
  void watch_violated();
  void watch(StoredBound& bound) { bound.watched = any_watched = true; }

  Span<StoredBound> all() { return {bounds_.data(), count_}; }
  // Those that may be watched: most stages have none.
  Span<StoredBound> candidates() { return {bounds_.data(), any_watched ? count_ : 0}; }

  double margin = std::numeric_limits<double>::infinity();  // the least of the bounds'
  bool any_watched = false;

 private:
  int count_ = 0;
  int guesses_ = 0;
  int weight_count_ = 0;
  std::vector<StoredBound> bounds_;
  std::vector<Weight> weights_;
  std::vector<Triple> cross_;
};

}  // namespace footing
