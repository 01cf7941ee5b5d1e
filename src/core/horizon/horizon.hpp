// The moving horizon: a linear QP over a window of stages. It knows nothing about robots.
//
// A stage is an ordered list of rows, each factored as it is written, so that the newest stage's
// mean and covariance are always those of the whole problem without its bounds. A stage's state is
// what its blocks hold when it ends. Stages are numbered from 0 since clear(). The window holds the
// newest `window` stages and the one before them, whose mean and covariance are the arrival cost.
// With a window of 0 it is a plain filter: it keeps no stage, and can neither go back nor bound.
#pragma once

#include <cstdint>
#include <vector>

#include "core/horizon/kernels.hpp"
#include "core/horizon/rows.hpp"
#include "core/horizon/solver.hpp"
#include "core/horizon/window.hpp"
#include "core/memory/heap.hpp"
#include "core/memory/prefetcher.hpp"

namespace footing {

// How a measurement differs from what the horizon expects.
struct Innovation {
  Vec3 residual;    // value - terms
  Mat3 covariance;  // of the terms alone, without the rows' noise
};

class Horizon {
 public:
  explicit Horizon(const HorizonSize& size, const Kernels& kernels = fastest_kernels(),
                   Heap heap = usual_heap());

  // Forgets every stage. No block is in use.
  void clear() noexcept;
  // Between stages, from a horizon of the same size.
  void copy_from(const Horizon& other) noexcept;
  // From now on it lets this prefetcher work between rows.
  void prefetch_meanwhile(Prefetcher& prefetcher) noexcept { meanwhile_ = &prefetcher; }
  // Queues the mean and the covariance.
  void prefetch(Prefetcher& prefetcher) const noexcept;

  // To record the rows for the sweeps takes time. With `all` false, only those that follow a bound
  // are recorded, and solve_window() needs the stages from first_unrecorded() written again.
  void record_all(bool all) noexcept { records_all_ = all; }
  // After oldest(), and beyond newest() if there is none.
  StageIndex first_unrecorded() const noexcept;

  // Starts the next stage as a copy of the newest, and lets the oldest go if the window is full.
  // The multipliers of its active bounds stay in the arrival cost, which shifts every later mean.
  void begin_stage() noexcept;
  // block = terms + value + noise. It enters the block if need be. No term may be on the block.
  void assign(int block, const Rows& rows) noexcept { transition(Step::Kind::Assign, block, rows); }
  // block += terms + value + noise. No term may be on the block.
  void increment(int block, const Rows& rows) noexcept {
    transition(Step::Kind::Increment, block, rows);
  }
  // block += noise, which leaves the sweeps nothing to do.
  void add_noise(int block, const Mat3& covariance) noexcept {
    Tile& variance = belief_.variance(block);
    for (int i = 0; i < 3; ++i) {  // from one triangle, so that it stays exactly symmetric
      for (int j = 0; j <= i; ++j) variance[j][i] = variance[i][j] += covariance(i, j);
    }
  }
  // Marginalises the block out; it costs nothing until it is assigned again.
  void drop(int block) noexcept {
    if (has(block)) kernels_->drop(belief_, block);
  }
  // value = terms + noise. A row that is already known exactly is passed over.
  void observe(const Rows& rows) noexcept;
  // Moves the origin of every block to its mean, for a caller that keeps errors around its own
  // estimate and has just corrected that estimate.
  void recentre() noexcept;
  // A bound on the stage's final state, so write it after recentre(). False if there is no room.
  bool bound(const Bound& bound) noexcept;
  void end_stage() noexcept;

  // Forgets `stage` and all after it, so that they can be written again. oldest() < stage.
  // Going forward again does not move oldest() until the window overflows.
  void rewind(StageIndex stage) noexcept;

  StageIndex oldest() const noexcept { return window_.oldest(); }
  StageIndex newest() const noexcept { return window_.newest(); }  // -1 before the first stage

  // The newest stage as written so far, without bounds. A block that is not in use reads as zero.
  bool has(int block) const noexcept { return belief_.blocks.has(block); }
  Vec3 mean(int block) const noexcept {
    return has(block) ? to_vector(belief_.mean[block]) : Vec3::Zero();
  }
  Mat3 covariance(int row_block, int column_block) const noexcept {
    return covariance_in(belief_, row_block, column_block);
  }
  // The diagonal of covariance(block, block).
  Vec3 variances(int block) const noexcept {
    if (!has(block)) return Vec3::Zero();
    const Tile& tile = belief_.variance(block);
    return {tile[0][0], tile[1][1], tile[2][2]};
  }
  Innovation innovation(const Rows& rows) const noexcept;

  // The same for an ended stage, given the rows up to its end.
  Vec3 mean_at(StageIndex stage, int block) const noexcept {
    const Belief& end = end_of(stage);
    return end.blocks.has(block) ? to_vector(end.mean[block]) : Vec3::Zero();
  }
  Mat3 covariance_at(StageIndex stage, int row_block, int column_block) const noexcept {
    return covariance_in(end_of(stage), row_block, column_block);
  }

  // Solves the QP with its bounds, for solution() at the newest stage, or at every stage.
  // Infeasible leaves out the bounds that contradict the others. Capped meets only some of them.
  Outcome solve_newest() noexcept;
  Outcome solve_window() noexcept;
  // Whether neither bounds nor later stages have moved the solution from mean_at().
  bool is_solved_by_mean(StageIndex stage) const noexcept {
    return is_filter_ || window_[stage].is_solved_by_mean;
  }
  Vec3 solution(StageIndex stage, int block) const noexcept {
    if (is_solved_by_mean(stage)) return mean_at(stage, block);
    const FactoredStage& solved = window_[stage];
    return solved.end.blocks.has(block) ? to_vector(solved.solution[block]) : Vec3::Zero();
  }

 private:
  const Belief& end_of(StageIndex stage) const noexcept {
    return is_filter_ ? belief_ : window_[stage].end;
  }
  bool can_record() noexcept;
  void transition(Step::Kind kind, int block, const Rows& rows) noexcept;
  void observe_three(const Rows& rows) noexcept;

  const Kernels* kernels_;
  bool is_filter_;
  bool records_all_ = true;
  Prefetcher* meanwhile_ = nullptr;
  std::pmr::vector<Triple> mean_;
  std::pmr::vector<Tile> covariance_;
  Belief belief_;
  Window window_;
  FactoredStage* stage_ = nullptr;  // the one being written
  WindowSolver solver_;
};

}  // namespace footing
