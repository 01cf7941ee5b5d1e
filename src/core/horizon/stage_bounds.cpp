#include "core/horizon/stage_bounds.hpp"

#include <algorithm>
#include <cmath>

namespace footing {
namespace {

// How far a bound with a unit weight may be missed.
constexpr double kTolerance = 1e-9;

}  // namespace

StageBounds::StageBounds(int capacity, int blocks)
    : bounds_(capacity),
      weights_(bounds_.size() * Bound::kMaxTerms),
      cross_(bounds_.size() * blocks) {
  for (std::size_t i = 0; i < bounds_.size(); ++i) bounds_[i].cross = &cross_[i * blocks];
}

void StageBounds::copy_from(const StageBounds& other) {
  clear(/*rewritten=*/false);
  std::copy_n(other.weights_.begin(), other.weight_count_, weights_.begin());
  for (int i = 0; i < other.count_; ++i) {
    const StoredBound& theirs = other.bounds_[i];
    Triple* const cross = bounds_[i].cross;
    bounds_[i] = theirs;
    bounds_[i].weights.items = weights_.data() + (theirs.weights.items - other.weights_.data());
    bounds_[i].cross = cross;
    bounds_[i].has_cross = false;
  }
  count_ = other.count_;
  weight_count_ = other.weight_count_;
  margin = other.margin;
  any_watched = other.any_watched;
}

bool StageBounds::add(const Bound& bound, const Slots& in_use) {
  if (count_ == static_cast<int>(bounds_.size())) return false;
  StoredBound& stored = bounds_[count_];
  stored.weights = {&weights_[weight_count_], 0};
  for (int i = 0; i < bound.term_count; ++i) {
    if (!in_use.has(bound.blocks[i])) continue;
    const Vec3& w = bound.weights[i];
    Weight& weight = weights_[weight_count_++];
    weight.vector = {w.x(), w.y(), w.z(), 0};
    weight.block = bound.blocks[i];
    ++stored.weights.count;
  }
  stored.limits.lower = bound.lower;
  stored.limits.upper = bound.upper;
  stored.limits.softness = bound.sigma * bound.sigma;
  stored.has_cross = false;

  const bool guessed = count_++ < guesses_;
  if (!guessed || !std::isfinite(stored.multiplier > 0 ? bound.lower : bound.upper)) {
    stored.multiplier = 0;
  }
  stored.watched = stored.multiplier != 0;
  return true;
}

void StageBounds::find_scales(const Belief& end) {
  for (StoredBound& bound : all()) {
    double scale = 0;
    double size = 0;
    int entries = 0;
    for (const Weight& weight : bound.weights) {
      const Tile& variance = end.variance(weight.block);
      for (int i = 0; i < 3; ++i) {
        const double w = weight.vector[i];
        scale += w * w * std::abs(variance[i][i]);
        size += std::abs(w);
        entries += w != 0 ? 1 : 0;
      }
    }
    bound.limits.scale = scale;
    bound.limits.tolerance = kTolerance * size;
    bound.largest_variance = entries * scale;
  }
}

void StageBounds::evaluate(const Belief& end) {
  margin = std::numeric_limits<double>::infinity();
  for (StoredBound& bound : all()) {
    bound.filtered = bound.dot(end.mean);
    const double slack = bound.limits.slack(bound.filtered);
    bound.margin = slack > 0 ? slack * slack / bound.largest_variance : 0;
    margin = std::min(margin, bound.margin);
  }
}

void StageBounds::watch_violated() {
  for (StoredBound& bound : all()) {
    if (bound.watched || bound.limits.shortfall(bound.filtered) != 0) watch(bound);
  }
}

}  // namespace footing
