#include "core/horizon/watch_list.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/hot.hpp"

namespace footing {
namespace {

int capacity_for(const HorizonSize& size) {
  if (size.window == 0) return 0;
  return std::min(WatchList::kCapacity, (size.window + 1) * size.bounds_per_stage);
}

}  // namespace

WatchList::WatchList(const HorizonSize& size, const Kernels& kernels)
    : kernels_(&kernels),
      entries_(capacity_for(size)),
      values_((entries_.size() + 2) / 3),
      covariance_(Belief::tile_count(static_cast<int>(values_.size()))),
      cross_(size.blocks * (values_.size() + 1)),
      dual_(capacity_for(size)) {
  carried_.stride = static_cast<std::int64_t>(values_.size()) + 1;
  carried_.values.mean = values_.data();
  carried_.values.covariance = covariance_.data();
  carried_.cross = cross_.data();
}

Outcome WatchList::solve(Window& window, int& iterations) {
  displacement_ = 0;
  gather(window);
  if (count_ == 0) return Outcome::Solved;
  find_covariance(window);
  pose_dual();
  const Outcome outcome = dual_.solve(count_, iterations);
  take_multipliers();
  return outcome;
}

// Every active bound has a place, and the others share what is left, newest first.
void WatchList::gather(Window& window) {
  const int capacity = static_cast<int>(entries_.size());
  int spare = capacity;
  for (StageIndex stage = window.oldest(); stage <= window.newest(); ++stage) {
    for (const StoredBound& bound : window[stage].bounds.candidates()) {
      if (bound.multiplier != 0) --spare;
    }
  }
  count_ = 0;
  overflowed_ = false;
  for (StageIndex stage = window.newest(); stage >= window.oldest(); --stage) {
    for (StoredBound& bound : window[stage].bounds.candidates()) {
      if (!bound.watched) continue;
      if (count_ < capacity && (bound.multiplier != 0 || spare-- > 0)) {
        entries_[count_++] = {stage, &bound};
      } else {
        bound.watched = false;
        bound.multiplier = 0;
        overflowed_ = true;
      }
    }
  }
  std::reverse(entries_.begin(), entries_.begin() + count_);
}

// One pass forward gives the values' mean and covariance, given every row of the window.
void WatchList::find_covariance(Window& window) {
  carried_.values.blocks.clear();
  int row = 0;
  for (StageIndex index = entries_[0].stage; index <= window.newest(); ++index) {
    const FactoredStage& stage = window[index];
    if (row > 0) kernels_->carry(stage.steps(), carried_);
    for (; row < count_ && entries_[row].stage == index; ++row) start_carrying(row, stage.end);
  }
}

FOOTING_HOT void WatchList::start_carrying(int row, const Belief& end) {
  Belief& values = carried_.values;
  const int group = row / 3;
  const int lane = row % 3;
  if (lane == 0) {
    values.blocks.add(group);
    values.mean[group] = {};
    for (const int block : end.blocks) carried_.strip(block)[group] = {};
    for (const int other : values.blocks) values.row(group)[other] = {};
  }

  StoredBound& bound = *entries_[row].bound;
  values.mean[group][lane] = bound.filtered;
  const Triple* const cross = cross_covariance(*kernels_, end, bound);
  for (const int block : end.blocks) {
    for (int i = 0; i < 3; ++i) carried_.strip(block)[group][i][lane] = cross[block][i];
  }
  for (const int other : values.blocks) {
    Triple sum{};
    for (const Weight& weight : bound.weights) {
      const Tile& tile = carried_.strip(weight.block)[other];
      for (int i = 0; i < 3; ++i) add_scaled(sum, weight.vector[i], tile[i]);
    }
    values.row(group)[other][lane] = sum;
  }
}

void WatchList::pose_dual() {
  const Belief& values = carried_.values;
  for (int row = 0; row < count_; ++row) {
    const StoredBound& bound = *entries_[row].bound;
    dual_.free[row] = values.mean[row / 3][row % 3];
    dual_.limits[row] = bound.limits;
    dual_.multipliers[row] = bound.multiplier;
    const Tile* const strip = values.row(row / 3);
    for (int other = 0; other <= row; ++other) {
      dual_.gram(row, other) = dual_.gram(other, row) = strip[other / 3][row % 3][other % 3];
    }
    dual_.gram(row, row) += bound.limits.softness;
  }
}

void WatchList::take_multipliers() {
  const bool crowded = overflowed_ || count_ > kCrowd;
  const auto multipliers = dual_.multipliers.head(count_);
  double squared = 0;
  for (int row = 0; row < count_; ++row) {
    StoredBound& bound = *entries_[row].bound;
    bound.multiplier = multipliers[row];
    const double pushed = dual_.gram.col(row).head(count_).dot(multipliers);
    squared += bound.multiplier * (pushed - bound.limits.softness * bound.multiplier);
    if (bound.multiplier != 0) continue;
    const double value = dual_.free[row] + pushed;
    const bool is_clear = crowded || !is_near(bound.limits.slack(value), dual_.gram(row, row));
    if (is_clear && bound.limits.shortfall(value) == 0) bound.watched = false;
  }
  displacement_ = std::sqrt(std::abs(squared));
}

}  // namespace footing
