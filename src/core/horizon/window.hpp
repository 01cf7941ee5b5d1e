// The ring of stages, and what each keeps of the rows that were written into it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "core/horizon/factor.hpp"
#include "core/horizon/rows.hpp"
#include "core/horizon/stage_bounds.hpp"
#include "core/memory/arena.hpp"

namespace footing {

using StageIndex = std::int64_t;

struct HorizonSize {
  int blocks = 1;  // at most 32
  int window = 1;
  int rows_per_stage = 1;  // calls of assign, increment, drop and observe
  int bounds_per_stage = 0;
  int max_iterations = 50;  // of one solve with bounds
};

inline Vec3 to_vector(const Triple& v) { return {v[0], v[1], v[2]}; }

inline Mat3 covariance_in(const Belief& belief, int row_block, int column_block) {
  using Transposed = Eigen::Map<const Mat3, Eigen::Aligned16, Eigen::OuterStride<4>>;
  if (!belief.blocks.has(row_block) || !belief.blocks.has(column_block)) return Mat3::Zero();
  const int i = belief.blocks.of(row_block);
  const int j = belief.blocks.of(column_block);
  if (i <= j) return Transposed(belief.row(j)[i][0].lanes.data());
  return Transposed(belief.row(i)[j][0].lanes.data()).transpose();
}

class FactoredStage {
 public:
  explicit FactoredStage(const HorizonSize& size);

  void clear();
  void copy_from(const FactoredStage& other);
  bool full() const { return steps_.count == room_; }
  // There must be room.
  void record(const Step& step) {
    Term* const terms = memory_.take<Term>(step.terms.count);
    for (int i = 0; i < step.terms.count; ++i) {
      const Term& term = step.terms.items[i];
      std::memcpy(&terms[i], &term, offsetof(Term, numbers) + sizeof(double));
      if (!term.is_scalar) terms[i].numbers = term.numbers;
    }
    steps_.items[steps_.count++] = {{terms, step.terms.count}, step.gain, step.block, step.kind};
  }
  // For a measurement that is about to be recorded.
  Gain* make_gain(int slot_count) {
    Gain* const gain = memory_.take<Gain>(1);
    gain->strip = memory_.take<Tile>(slot_count);
    return gain;
  }
  Span<const Step> steps() const { return {steps_.items, steps_.count}; }
  // Gives `end` room for a covariance of this many blocks. Call it once, after the last row.
  void make_room_for_end(int slot_count) {
    end.covariance = memory_.take<Tile>(Belief::tile_count(slot_count));
  }

  // The sum of its measurements' squared residuals, in standard deviations.
  double nis() {
    if (nis_ < 0) nis_ = sum_residuals();
    return nis_;
  }
  // Makes the last forward sweep, which ended at `change`, part of the factor.
  void absorb(const Triple* change);

  Belief end;
  StageBounds bounds;
  Triple* shift;  // of the mean, by the multipliers of the bounds so far
  Triple* solution;
  bool is_recorded = false;        // steps() has its rows
  bool is_solved_by_mean = false;  // `solution` would equal end.mean, and has not been written

 private:
  double sum_residuals() const;

  Arena memory_;
  std::size_t fixed_;  // the bytes of it that clear() keeps
  int room_;
  Span<Step> steps_;
  double nis_ = -1;  // negative until it is asked for
};

class Window {
 public:
  explicit Window(const HorizonSize& size);

  StageIndex oldest() const { return oldest_; }
  StageIndex newest() const { return newest_; }
  bool full() const { return newest_ - oldest_ + 1 == capacity_; }
  FactoredStage& operator[](StageIndex stage) { return stages_[slot(stage)]; }
  const FactoredStage& operator[](StageIndex stage) const { return stages_[slot(stage)]; }

  void clear();
  void copy_from(const Window& other);
  // Adds an empty stage, in place of the oldest if the window is full.
  FactoredStage& push();
  void forget_from(StageIndex stage) { newest_ = stage - 1; }

 private:
  std::int64_t slot(StageIndex stage) const {
    const std::int64_t unwrapped = oldest_slot_ + (stage - oldest_);
    return unwrapped < capacity_ ? unwrapped : unwrapped - capacity_;
  }

  std::vector<FactoredStage> stages_;
  std::int64_t capacity_;
  std::int64_t oldest_slot_ = 0;
  StageIndex oldest_ = 0;
  StageIndex newest_ = -1;
  StageIndex furthest_ = -1;  // the newest before any rewind
};

}  // namespace footing
