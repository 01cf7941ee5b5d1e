#include "core/horizon/window.hpp"

#include <algorithm>

namespace footing {
namespace {

// There is room for every row to be the largest measurement. Real stages use under a tenth of it.
Arena memory_for(const HorizonSize& size) {
  const std::size_t fixed = Arena::size_of<Step>(size.rows_per_stage) +
                            3 * Arena::size_of<Triple>(size.blocks) +
                            Arena::size_of<Tile>(Belief::tile_count(size.blocks));
  const std::size_t row = Arena::size_of<Term>(Rows::kMaxTerms) + Arena::size_of<Gain>(1) +
                          Arena::size_of<Tile>(size.blocks);
  const std::size_t rows = size.rows_per_stage * row;
  return {fixed + rows, fixed + rows / 10};
}

}  // namespace

FactoredStage::FactoredStage(const HorizonSize& size)
    : bounds(size.bounds_per_stage, size.blocks),
      memory_(memory_for(size)),
      room_(size.rows_per_stage) {
  steps_.items = memory_.take<Step>(room_);
  shift = memory_.take<Triple>(size.blocks);
  solution = memory_.take<Triple>(size.blocks);
  end.mean = memory_.take<Triple>(size.blocks);
  fixed_ = memory_.used();
}

void FactoredStage::clear() {
  memory_.shrink_to(fixed_);
  steps_.count = 0;
  nis_ = -1;
}

void FactoredStage::copy_from(const FactoredStage& other) {
  const auto own = [&](auto* item) { return memory_.counterpart(item, other.memory_); };
  memory_.copy_from(other.memory_);
  steps_.count = other.steps_.count;
  for (Step& step : steps_) {
    step.terms.items = own(step.terms.items);
    step.gain = own(step.gain);
    if (step.gain != nullptr) step.gain->strip = own(step.gain->strip);
  }
  end.blocks = other.end.blocks;
  end.covariance = own(other.end.covariance);
  bounds.copy_from(other.bounds);
  is_recorded = other.is_recorded;
  is_solved_by_mean = other.is_solved_by_mean;
  nis_ = other.nis_;
}

double FactoredStage::sum_residuals() const {
  double sum = 0;
  for (const Step& step : steps_) {
    if (step.gain != nullptr) sum += dot(step.gain->residual, step.gain->residual);
  }
  return sum;
}

void FactoredStage::absorb(const Triple* change) {
  for (const Step& step : steps_) {
    if (step.gain != nullptr) add_scaled(step.gain->residual, -1, step.gain->response);
  }
  for (const int block : end.blocks) add_scaled(end.mean[block], 1, change[block]);
  bounds.evaluate(end);
  nis_ = -1;
}

Window::Window(const HorizonSize& size) : capacity_(size.window > 0 ? size.window + 1 : 0) {
  stages_.reserve(capacity_);
  for (std::int64_t i = 0; i < capacity_; ++i) stages_.emplace_back(size);
}

void Window::clear() {
  oldest_slot_ = 0;
  oldest_ = 0;
  newest_ = -1;
  furthest_ = -1;
}

void Window::copy_from(const Window& other) {
  for (std::int64_t i = 0; i < capacity_; ++i) stages_[i].copy_from(other.stages_[i]);
  oldest_slot_ = other.oldest_slot_;
  oldest_ = other.oldest_;
  newest_ = other.newest_;
  furthest_ = other.furthest_;
}

FactoredStage& Window::push() {
  if (full()) {
    oldest_slot_ = slot(oldest_ + 1);
    ++oldest_;
  }
  FactoredStage& stage = (*this)[++newest_];
  stage.clear();
  stage.bounds.clear(/*rewritten=*/newest_ <= furthest_);
  furthest_ = std::max(furthest_, newest_);
  return stage;
}

}  // namespace footing
