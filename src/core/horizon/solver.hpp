// Solves the window on its cached factors.
//
// With bounds it goes in rounds: solve the dual problem of the watched bounds, sweep the result
// through the window, and watch any other bound that is then violated. One round is usual.
#pragma once

#include <algorithm>
#include <vector>

#include "core/horizon/watch_list.hpp"

namespace footing {

class WindowSolver {
 public:
  WindowSolver(const HorizonSize& size, const Kernels& kernels);

  void clear();
  void copy_from(const WindowSolver& other);
  void note_bounds(StageIndex stage) { last_bounded_ = std::max(last_bounded_, stage); }
  bool has_bounds(const Window& window) const { return last_bounded_ >= window.oldest(); }
  // The stage had more rows than it could record, so no sweep through it is right.
  void note_overflow(StageIndex stage) { last_overflowed_ = std::max(last_overflowed_, stage); }

  // Both leave their result in the stages' `solution`.
  Outcome solve_newest(Window& window);
  Outcome solve_window(Window& window);

  // Adds the oldest stage's active bounds, at their last multipliers, to the cost of the next, so
  // that the solution stays where it is when that stage goes. False if there was nothing to add.
  bool absorb_oldest(Window& window);

 private:
  Outcome solve_bounds(Window& window);
  bool add_pushes(FactoredStage& stage);
  void sweep_forward(Window& window);
  void sweep_back(FactoredStage& stage, StageIndex index);
  StageIndex oldest_in_doubt(Window& window) const;
  bool watch_violations(Window& window);
  bool watch_violations(FactoredStage& stage, bool shifted, double reach, int& room);
  void write_filtered(FactoredStage& stage, StageIndex index) const;

  const Kernels* kernels_;
  int max_iterations_;
  WatchList watch_list_;
  std::vector<Triple> shift_;
  std::vector<Triple> adjoint_;
  StageIndex last_bounded_ = -1;  // no later stage has a bound
  StageIndex last_overflowed_ = -1;
  StageIndex first_shifted_ = 0;  // the first stage with an active bound, or beyond the newest
  Outcome outcome_ = Outcome::Solved;
};

}  // namespace footing
