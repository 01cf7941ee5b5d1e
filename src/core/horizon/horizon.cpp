#include "core/horizon/horizon.hpp"

namespace footing {
namespace {

// The same measurement as three rows, of which those beyond `count` say nothing.
Rows padded(const Rows& rows) {
  Rows full;
  full.noise.setIdentity();
  for (int i = 0; i < rows.count; ++i) {
    full.value[i] = rows.value[i];
    for (int j = 0; j < rows.count; ++j) full.noise(i, j) = rows.noise(i, j);
  }
  for (int k = 0; k < rows.term_count; ++k) {
    Mat3 matrix = dense(rows.terms[k]);
    for (int i = rows.count; i < 3; ++i) matrix.row(i).setZero();
    full.add(rows.terms[k].block, matrix);
  }
  return full;
}

Innovation innovation_of(const Horizon& horizon, const Rows& rows) {
  Innovation result{rows.value, Mat3::Zero()};
  for (int i = 0; i < rows.term_count; ++i) {
    const int block = rows.terms[i].block;
    Mat3 cross = Mat3::Zero();
    for (int j = 0; j < rows.term_count; ++j) {
      const Term& term = rows.terms[j];
      cross += dense(term).lazyProduct(horizon.covariance(term.block, block));
    }
    const Mat3 matrix = dense(rows.terms[i]);
    result.residual -= matrix * horizon.mean(block);
    result.covariance += cross.lazyProduct(matrix.transpose());
  }
  return result;
}

}  // namespace

Horizon::Horizon(const HorizonSize& size, const Kernels& kernels, Heap heap)
    : kernels_(&kernels),
      is_filter_(size.window == 0),
      mean_(size.blocks, heap),
      covariance_(Belief::tile_count(size.blocks + 1), heap),
      window_(size),
      solver_(size, kernels) {
  belief_.mean = mean_.data();
  belief_.covariance = covariance_.data();
}

void Horizon::clear() noexcept {
  window_.clear();
  solver_.clear();
  belief_.blocks.clear();
}

void Horizon::copy_from(const Horizon& other) noexcept {
  records_all_ = other.records_all_;
  kernels_->copy(other.belief_, belief_);
  window_.copy_from(other.window_);
  solver_.copy_from(other.solver_);
}

void Horizon::prefetch(Prefetcher& prefetcher) const noexcept {
  prefetcher.add(mean_.data(), mean_.size() * sizeof(Triple));
  prefetcher.add(covariance_.data(), Belief::tile_count(belief_.blocks.size() + 2) * sizeof(Tile));
}

void Horizon::begin_stage() noexcept {
  if (is_filter_) return;
  if (window_.full() && solver_.absorb_oldest(window_)) {
    const Belief& end = window_[newest()].end;
    for (const int block : end.blocks) mean_[block] = end.mean[block];
  }
  stage_ = &window_.push();
  stage_->is_recorded = records_all_ || solver_.has_bounds(window_);
}

StageIndex Horizon::first_unrecorded() const noexcept {
  StageIndex stage = oldest() + 1;
  while (stage <= newest() && window_[stage].is_recorded) ++stage;
  return stage;
}

inline bool Horizon::can_record() noexcept {
  if (is_filter_ || !stage_->is_recorded) return false;
  if (stage_->full()) solver_.note_overflow(newest());
  return !stage_->full();
}

void Horizon::transition(Step::Kind kind, int block, const Rows& rows) noexcept {
  if (meanwhile_ != nullptr) meanwhile_->before_short_work();
  const Step step{{rows.terms.data(), rows.term_count}, nullptr, block, kind};
  const bool is_plain = rows.noise.isZero(0) && rows.value.isZero(0);
  kernels_->transition(belief_, step, is_plain ? nullptr : rows.value.data(), rows.noise.data());
  // An increment without terms leaves the sweeps nothing to do.
  if ((kind == Step::Kind::Assign || rows.term_count > 0) && can_record()) stage_->record(step);
}

void Horizon::observe_three(const Rows& rows) noexcept {
  if (meanwhile_ != nullptr) meanwhile_->before_long_work();
  std::array<Tile, Slots::kCapacity> strip;
  Gain unrecorded;
  unrecorded.strip = strip.data();
  const bool is_recorded = can_record();
  const Step step{{rows.terms.data(), rows.term_count},
                  is_recorded ? stage_->make_gain(belief_.blocks.size()) : &unrecorded,
                  0,
                  Step::Kind::Observe};
  kernels_->observe(belief_, step, rows.value.data(), rows.noise.data());
  if (is_recorded) stage_->record(step);
  if (meanwhile_ != nullptr) meanwhile_->before_short_work();
}

void Horizon::observe(const Rows& rows) noexcept {
  if (rows.term_count == 0) return;
  if (rows.count == 3) {
    observe_three(rows);
  } else {
    observe_three(padded(rows));
  }
}

void Horizon::recentre() noexcept {
  for (const int block : belief_.blocks) mean_[block] = {};
}

bool Horizon::bound(const Bound& bound) noexcept {
  return !is_filter_ && stage_->bounds.add(bound, belief_.blocks);
}

void Horizon::end_stage() noexcept {
  if (is_filter_) return;
  stage_->make_room_for_end(belief_.blocks.size());
  kernels_->copy(belief_, stage_->end);
  if (stage_->bounds.all().count > 0) {
    stage_->bounds.find_scales(stage_->end);
    stage_->bounds.evaluate(stage_->end);
    stage_->bounds.watch_violated();
    solver_.note_bounds(newest());
  }
}

void Horizon::rewind(StageIndex stage) noexcept {
  if (stage > newest()) return;
  window_.forget_from(stage);
  kernels_->copy(window_[stage - 1].end, belief_);
}

Innovation Horizon::innovation(const Rows& rows) const noexcept {
  if (rows.count < 3) return innovation_of(*this, padded(rows));
  const Term& term = rows.terms[0];
  if (rows.term_count != 1 || !term.is_scalar) return innovation_of(*this, rows);
  return {rows.value - term.scalar() * mean(term.block),
          term.scalar() * term.scalar() * covariance(term.block, term.block)};
}

Outcome Horizon::solve_newest() noexcept { return solver_.solve_newest(window_); }

Outcome Horizon::solve_window() noexcept { return solver_.solve_window(window_); }

}  // namespace footing
