#include "core/horizon/horizon.hpp"

namespace footing {
namespace {

Mat3 dense(const Term& term) {
  return term.is_scalar ? Mat3(term.scalar * Mat3::Identity()) : term.matrix;
}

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

Horizon::Horizon(const HorizonSize& size, const Kernels& kernels)
    : kernels_(&kernels),
      mean_(size.blocks),
      covariance_(Belief::tile_count(size.blocks + 1)),
      window_(size),
      spare_({size.blocks, 1, 1}),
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
  kernels_->copy(other.belief_, belief_);
  window_.copy_from(other.window_);
  solver_.copy_from(other.solver_);
}

void Horizon::begin_stage() noexcept {
  if (window_.full() && solver_.absorb_oldest(window_)) {
    const Belief& end = window_[newest()].end;
    for (const int block : end.blocks) mean_[block] = end.mean[block];
  }
  stage_ = &window_.push();
}

inline const Step& Horizon::record(Step::Kind kind, int block, const Rows& rows) {
  FactoredStage* stage = stage_;
  if (stage->full()) {
    solver_.note_overflow(newest());
    spare_.clear();
    stage = &spare_;
  }
  return stage->record(kind, block, rows, belief_.blocks.size());
}

void Horizon::assign(int block, const Rows& rows) noexcept {
  const Step& step = record(Step::Kind::Assign, block, rows);
  kernels_->transition(belief_, step, rows.value.data(), rows.noise.data());
}

void Horizon::increment(int block, const Rows& rows) noexcept {
  // Without terms it leaves the sweeps nothing to do.
  const Step unrecorded{{}, nullptr, block, Step::Kind::Increment};
  const Step& step = rows.term_count == 0 ? unrecorded : record(Step::Kind::Increment, block, rows);
  kernels_->transition(belief_, step, rows.value.data(), rows.noise.data());
}

void Horizon::observe(const Rows& rows) noexcept {
  if (rows.term_count == 0) return;
  const auto observe_three = [this](const Rows& three) {
    const Step& step = record(Step::Kind::Observe, 0, three);
    kernels_->observe(belief_, step, three.value.data(), three.noise.data());
  };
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
  return stage_->bounds.add(bound, belief_.blocks);
}

void Horizon::end_stage() noexcept {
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
  return {rows.value - term.scalar * mean(term.block),
          term.scalar * term.scalar * covariance(term.block, term.block)};
}

Outcome Horizon::solve_newest() noexcept { return solver_.solve_newest(window_); }

Outcome Horizon::solve_window() noexcept { return solver_.solve_window(window_); }

}  // namespace footing
