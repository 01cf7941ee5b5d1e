#include "core/horizon/solver.hpp"

#include <cmath>

#include "core/math/hot.hpp"

namespace footing {
namespace {

// By the Cauchy-Schwarz inequality, later measurements move a value by at most the root of their
// summed NIS, and the multipliers by at most their displacement, both in its standard deviations.
// This is the square of the sum: a bound with more margin needs no sweep to check it.
double reach(double later_nis, double displacement) {
  if (displacement == 0) return later_nis;
  const double distance = std::sqrt(later_nis) + displacement;
  return distance * distance;
}

void set_zero(std::vector<Triple>& vector) { std::fill(vector.begin(), vector.end(), Triple{}); }

}  // namespace

WindowSolver::WindowSolver(const HorizonSize& size, const Kernels& kernels)
    : kernels_(&kernels),
      max_iterations_(size.max_iterations),
      watch_list_(size, kernels),
      shift_(size.blocks),
      adjoint_(size.blocks) {}

void WindowSolver::clear() {
  last_bounded_ = -1;
  last_overflowed_ = -1;
  outcome_ = Outcome::Solved;
}

// The watch list is gathered anew at each solve.
void WindowSolver::copy_from(const WindowSolver& other) {
  last_bounded_ = other.last_bounded_;
  last_overflowed_ = other.last_overflowed_;
  first_shifted_ = other.first_shifted_;
  outcome_ = other.outcome_;
}

Outcome WindowSolver::solve_newest(Window& window) {
  const StageIndex newest = window.newest();
  if (newest < 0) return Outcome::Solved;
  first_shifted_ = newest + 1;
  outcome_ = has_bounds(window) ? solve_bounds(window) : Outcome::Solved;
  if (last_overflowed_ >= window.oldest()) outcome_ = Outcome::Capped;
  FactoredStage& last = window[newest];
  last.is_solved_by_mean = first_shifted_ > newest;
  if (!last.is_solved_by_mean) write_filtered(last, newest);
  return outcome_;
}

Outcome WindowSolver::solve_window(Window& window) {
  const Outcome outcome = solve_newest(window);
  set_zero(adjoint_);
  for (StageIndex index = window.newest(); index >= window.oldest(); --index) {
    FactoredStage& stage = window[index];
    write_filtered(stage, index);
    kernels_->add_product(stage.end, adjoint_.data(), stage.solution);
    if (index > window.oldest()) sweep_back(stage, index);
  }
  return outcome;
}

bool WindowSolver::absorb_oldest(Window& window) {
  FactoredStage& oldest = window[window.oldest()];
  // The multipliers of a failed solve are not worth remembering.
  if (!oldest.bounds.any_watched || outcome_ != Outcome::Solved) return false;
  set_zero(shift_);
  if (!add_pushes(oldest)) return false;
  for (StageIndex index = window.oldest() + 1; index <= window.newest(); ++index) {
    kernels_->sweep_forward(window[index].steps(), shift_.data());
    window[index].absorb(shift_.data());
  }
  return true;
}

Outcome WindowSolver::solve_bounds(Window& window) {
  // The newest stage's bounds need no carrying, so those within a standard deviation come cheap.
  StageBounds& newest = window[window.newest()].bounds;
  for (StoredBound& bound : newest.all()) {
    if (bound.margin < 1) newest.watch(bound);
  }
  int iterations = max_iterations_;
  for (bool first_round = true;; first_round = false) {
    const int before = iterations;
    const Outcome outcome = watch_list_.solve(window, iterations);
    sweep_forward(window);
    if (outcome == Outcome::Capped || !watch_violations(window)) return outcome;
    if (first_round || iterations < before) continue;
    // A round that changed nothing counts too, and with no room left there is no use in another.
    if (watch_list_.overflowed() || --iterations < 0) return Outcome::Capped;
  }
}

// A multiplier adds a linear term to the cost, which shifts its stage's mean.
FOOTING_HOT bool WindowSolver::add_pushes(FactoredStage& stage) {
  bool any = false;
  for (StoredBound& bound : stage.bounds.candidates()) {
    if (bound.multiplier == 0) continue;
    const Triple* const cross = cross_covariance(*kernels_, stage.end, bound);
    for (const int block : stage.end.blocks) {
      add_scaled(shift_[block], bound.multiplier, cross[block]);
    }
    any = true;
  }
  return any;
}

void WindowSolver::sweep_forward(Window& window) {
  first_shifted_ = window.newest() + 1;
  if (watch_list_.displacement() == 0) return;
  set_zero(shift_);
  for (StageIndex index = window.oldest(); index <= window.newest(); ++index) {
    FactoredStage& stage = window[index];
    if (index > first_shifted_) kernels_->sweep_forward(stage.steps(), shift_.data());
    if (add_pushes(stage)) first_shifted_ = std::min(first_shifted_, index);
    if (index < first_shifted_) continue;
    for (const int block : stage.end.blocks) stage.shift[block] = shift_[block];
  }
}

void WindowSolver::sweep_back(FactoredStage& stage, StageIndex index) {
  if (index >= first_shifted_) {
    for (const StoredBound& bound : stage.bounds.candidates()) {
      for (const Weight& weight : bound.weights) {
        add_scaled(adjoint_[weight.block], bound.multiplier, weight.vector);
      }
    }
  }
  kernels_->sweep_back(stage.steps(), index > first_shifted_, adjoint_.data());
}

// The oldest stage with an unwatched bound that could be violated, or beyond the newest.
StageIndex WindowSolver::oldest_in_doubt(Window& window) const {
  StageIndex doubted = window.newest() + 1;
  double later_nis = 0;
  for (StageIndex index = window.newest(); index >= window.oldest(); --index) {
    FactoredStage& stage = window[index];
    const double limit = reach(later_nis, watch_list_.displacement());
    if (stage.bounds.margin <= limit) {
      for (const StoredBound& bound : stage.bounds.all()) {
        if (!bound.watched && bound.margin <= limit) doubted = index;
      }
    }
    later_nis += stage.nis();
  }
  return doubted;
}

bool WindowSolver::watch_violations(Window& window) {
  const StageIndex doubted = oldest_in_doubt(window);
  if (doubted > window.newest()) return false;
  bool found = false;
  int room = watch_list_.spare_room();
  double later_nis = 0;
  set_zero(adjoint_);
  for (StageIndex index = window.newest(); index >= doubted; --index) {
    FactoredStage& stage = window[index];
    const double limit = reach(later_nis, watch_list_.displacement());
    found = watch_violations(stage, index >= first_shifted_, limit, room) || found;
    later_nis += stage.nis();
    if (index > doubted) sweep_back(stage, index);
  }
  return found;
}

FOOTING_HOT bool WindowSolver::watch_violations(FactoredStage& stage, bool shifted, double reach,
                                                int& room) {
  bool found = false;
  for (StoredBound& bound : stage.bounds.all()) {
    if (bound.watched || bound.margin > reach) continue;
    const Triple* const cross = cross_covariance(*kernels_, stage.end, bound);
    Triple later{};  // what the later stages add, axis by axis
    for (const int block : stage.end.blocks) add_products(later, cross[block], adjoint_[block]);
    const double value =
        bound.filtered + (shifted ? bound.dot(stage.shift) : 0) + later[0] + later[1] + later[2];
    if (bound.limits.shortfall(value) != 0) {
      stage.bounds.watch(bound);
      found = true;
    } else if (WatchList::is_near(bound.limits.slack(value), bound.dot(cross)) && room-- > 0) {
      stage.bounds.watch(bound);  // which may save a later step its second round
    }
  }
  return found;
}

// The solution, given the rows and the multipliers up to the stage's end.
void WindowSolver::write_filtered(FactoredStage& stage, StageIndex index) const {
  stage.is_solved_by_mean = false;
  for (const int block : stage.end.blocks) stage.solution[block] = stage.end.mean[block];
  if (index < first_shifted_) return;
  for (const int block : stage.end.blocks) add_scaled(stage.solution[block], 1, stage.shift[block]);
}

}  // namespace footing
