// The horizon with bounds. test_bounds_against_osqp.py compares it with another solver.
#include <gtest/gtest.h>

#include "core/horizon/random_problem.hpp"

namespace footing::test {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

HorizonSize random_size(int window) {
  return {kBlocks, window, RandomProblem::kRowsPerStage, RandomProblem::kBoundsPerStage};
}

void expect_same_solution(const Horizon& a, const Horizon& b, StageIndex from, StageIndex to) {
  for (StageIndex stage = from; stage <= to; ++stage) {
    for (int i = 0; i < kBlocks; ++i) {
      EXPECT_LT((a.solution(stage, i) - b.solution(stage, i)).norm(), 1e-7) << stage;
    }
  }
}

Bound on_x(double lower, double upper, double sigma = 0) {
  Bound bound;
  bound.add(0, Vec3::UnitX());
  bound.lower = lower;
  bound.upper = upper;
  bound.sigma = sigma;
  return bound;
}

// One block that starts at zero, and whose variance grows by `variance` at each stage.
void walk(Horizon& horizon, double variance, const std::vector<Bound>& bounds) {
  Rows rows;
  rows.noise = variance * Mat3::Identity();
  horizon.begin_stage();
  if (horizon.has(0)) {
    horizon.increment(0, rows);
  } else {
    horizon.assign(0, rows);
  }
  for (const Bound& bound : bounds) EXPECT_TRUE(horizon.bound(bound));
  horizon.end_stage();
}

double newest_x(const Horizon& horizon) { return horizon.solution(horizon.newest(), 0).x(); }

TEST(Bounds, EveryInstructionSetAgreesAndMeetsTheHardBounds) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    for (const Kernels* kernels : available_kernels()) {
      SCOPED_TRACE(testing::Message() << kernels->name << ", seed " << seed);
      RandomProblem problem(seed);
      RandomProblem twin(seed);
      Horizon horizon(random_size(8), *kernels);
      Horizon portable(random_size(8), portable_kernels());
      for (int step = 0; step < 20; ++step) {
        advance_bounded(horizon, problem);
        advance_bounded(portable, twin);
        ASSERT_EQ(horizon.solve_newest(), Outcome::Solved);
        ASSERT_EQ(portable.solve_window(), Outcome::Solved);
        expect_same_solution(horizon, portable, step, step);
      }
      horizon.solve_window();
      expect_same_solution(horizon, portable, horizon.oldest(), horizon.newest());
      for (StageIndex stage = horizon.oldest(); stage <= horizon.newest(); ++stage) {
        for (const Bound& bound : problem.stages[stage].bounds) {
          double value = 0;
          for (int i = 0; i < bound.term_count; ++i) {
            value += bound.weights[i].dot(horizon.solution(stage, bound.blocks[i]));
          }
          if (bound.sigma > 0) continue;
          EXPECT_GT(value, bound.lower - 1e-7);
          EXPECT_LT(value, bound.upper + 1e-7);
        }
      }
    }
  }
}

TEST(Bounds, TheSolutionStaysWhenAnActiveBoundLeavesTheWindow) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    RandomProblem problem(seed);
    Horizon sliding(random_size(4));
    Horizon whole(random_size(4));
    for (int stage = 0; stage < 5; ++stage) {
      write_stage(sliding, problem.grow_bounded());
      write_stage(whole, problem.stages.back());
    }
    whole.solve_window();
    sliding.solve_newest();
    while (sliding.oldest() < 4) {
      write_stage(sliding, {});
      ASSERT_EQ(sliding.solve_window(), Outcome::Solved);
      expect_same_solution(sliding, whole, sliding.oldest(), 4);
    }
  }
}

TEST(Bounds, TheArrivalCostKeepsThePushOfABoundAndNotItsCertainty) {
  Horizon horizon({1, 2, 1, 1});
  walk(horizon, 1, {on_x(2, kInfinity)});
  for (int stage = 0; stage < 4; ++stage) {
    horizon.solve_newest();
    walk(horizon, 0, {});
  }
  EXPECT_NEAR(horizon.mean(0).x(), 2, 1e-12);
  EXPECT_EQ(horizon.covariance(0, 0)(0, 0), 1);
}

TEST(Bounds, ALaterMeasurementActivatesAnOldBound) {
  Horizon horizon({1, 10, 2, 1});
  walk(horizon, 1, {on_x(-kInfinity, 6)});
  for (int stage = 0; stage < 5; ++stage) walk(horizon, 0, {});
  Rows far;
  far.add(0, 1.0).value.x() = 14;
  far.noise.setIdentity();
  horizon.begin_stage();
  horizon.observe(far);
  horizon.end_stage();
  EXPECT_EQ(horizon.solve_newest(), Outcome::Solved);
  EXPECT_NEAR(horizon.mean(0).x(), 7, 1e-12);
  EXPECT_NEAR(newest_x(horizon), 6, 1e-12);
}

TEST(Bounds, ASoftBoundWeighsAsMuchAsAMeasurement) {
  Horizon horizon({1, 2, 1, 1});
  walk(horizon, 1, {on_x(5, 9, 2)});
  EXPECT_EQ(horizon.solve_newest(), Outcome::Solved);
  EXPECT_NEAR(newest_x(horizon), 1, 1e-12);
}

TEST(Bounds, AContradictionIsLeftOutAndThenForgotten) {
  Horizon horizon({1, 2, 1, 3});
  Bound other;
  other.add(0, Vec3::UnitY()).lower = 0.5;
  walk(horizon, 1, {on_x(2, kInfinity), on_x(-kInfinity, 1), other});
  for (int stage = 0; stage < 3; ++stage) {
    EXPECT_EQ(horizon.solve_newest(), Outcome::Infeasible);
    EXPECT_NEAR(newest_x(horizon), 2, 1e-12);
    EXPECT_NEAR(horizon.solution(horizon.newest(), 0).y(), 0.5, 1e-12);
    walk(horizon, 1, {});
  }
  EXPECT_EQ(horizon.solve_newest(), Outcome::Solved);
  EXPECT_EQ(newest_x(horizon), 0);
}

TEST(Bounds, ABoundOnWhatIsKnownExactlyIsMetOrInfeasible) {
  Horizon horizon({1, 2, 1, 1});
  walk(horizon, 0, {on_x(0, 0)});
  EXPECT_EQ(horizon.solve_newest(), Outcome::Solved);
  walk(horizon, 0, {on_x(1, 2)});
  EXPECT_EQ(horizon.solve_newest(), Outcome::Infeasible);
  EXPECT_EQ(newest_x(horizon), 0);
}

TEST(Bounds, RandomContradictionsAreFoundAndLeaveAModerateSolution) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    RandomProblem problem(seed);
    Horizon horizon({kBlocks, 6, RandomProblem::kRowsPerStage, 8, 200});
    for (int index = 0; index < 7; ++index) {
      StageCalls& stage = problem.grow_bounded();
      Bound bound;
      const int block = problem.any_of(stage.blocks);
      bound.add(block, problem.vector());
      bound.lower = bound.upper = bound.weights[0].dot(stage.truth[block]);
      stage.bounds.push_back(bound);
      bound.lower += 0.01;
      bound.upper = kInfinity;
      if (index == 3) stage.bounds.push_back(bound);
      write_stage(horizon, stage);
      ASSERT_EQ(horizon.solve_newest(), index < 3 ? Outcome::Solved : Outcome::Infeasible) << seed;
      EXPECT_LT((horizon.solution(index, block) - stage.truth[block]).norm(), 100) << seed;
    }
  }
}

TEST(Bounds, ACappedSolveGoesOnWhereItStopped) {
  Horizon horizon({1, 5, 1, 1, /*max_iterations=*/2});
  // A concave floor touches the solution at every stage.
  for (int stage = 1; stage <= 5; ++stage) walk(horizon, 1, {on_x(std::sqrt(stage), kInfinity)});
  EXPECT_EQ(horizon.solve_window(), Outcome::Capped);
  EXPECT_GT(newest_x(horizon), 1);
  EXPECT_EQ(horizon.solve_window(), Outcome::Capped);
  EXPECT_EQ(horizon.solve_window(), Outcome::Solved);
  for (int stage = 0; stage < 5; ++stage) {
    EXPECT_NEAR(horizon.solution(stage, 0).x(), std::sqrt(stage + 1), 1e-12);
  }

  // With the multipliers as a guess, the same stages written again need no iteration.
  horizon.rewind(1);
  for (int stage = 2; stage <= 5; ++stage) walk(horizon, 1, {on_x(std::sqrt(stage), kInfinity)});
  EXPECT_EQ(horizon.solve_newest(), Outcome::Solved);
}

TEST(Bounds, ManyViolatedBoundsAreSolvedIfFewAreActive) {
  Horizon horizon({1, 400, 1, 1});
  for (int stage = 0; stage < 400; ++stage) {
    walk(horizon, 1, {on_x(stage == 5 ? 3 : 1, kInfinity)});
  }
  EXPECT_EQ(horizon.solve_window(), Outcome::Solved);
  EXPECT_NEAR(horizon.solution(0, 0).x(), 1, 1e-9);
  EXPECT_NEAR(newest_x(horizon), 3, 1e-9);
}

TEST(Bounds, MoreActiveBoundsThanThereIsRoomForAreCapped) {
  Horizon horizon({1, 200, 1, 1, 1000});
  for (int stage = 1; stage <= 200; ++stage) walk(horizon, 1, {on_x(std::sqrt(stage), kInfinity)});
  EXPECT_EQ(horizon.solve_newest(), Outcome::Capped);
  EXPECT_NEAR(newest_x(horizon), std::sqrt(200), 1e-9);
}

TEST(Bounds, AFullStageRefusesABound) {
  Horizon horizon({1, 2, 1, 1});
  horizon.begin_stage();
  horizon.assign(0, Rows());
  EXPECT_TRUE(horizon.bound(on_x(0, 1)));
  EXPECT_FALSE(horizon.bound(on_x(0, 1)));
}

}  // namespace
}  // namespace footing::test
