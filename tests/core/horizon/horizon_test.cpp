// The horizon without bounds, on every instruction set that this processor has.
#include <gtest/gtest.h>

#include "core/horizon/dense_problem.hpp"

namespace footing::test {
namespace {

constexpr double kTolerance = 1e-8;

HorizonSize size_with_window(int window) { return {kBlocks, window, RandomProblem::kRowsPerStage}; }

double distance(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) { return (a - b).norm(); }

void expect_belief(const Horizon& horizon, StageIndex stage, const DenseProblem& dense) {
  const Eigen::VectorXd mean = dense.mean(stage);
  const Eigen::MatrixXd covariance = dense.covariance(stage);
  for (int i = 0; i < kBlocks; ++i) {
    EXPECT_LT(distance(horizon.mean_at(stage, i), mean.segment<3>(3L * i)), kTolerance);
    for (int j = 0; j < kBlocks; ++j) {
      const Mat3 tile = horizon.covariance_at(stage, i, j);
      EXPECT_LT(distance(tile, covariance.block<3, 3>(3L * i, 3L * j)), kTolerance);
      EXPECT_TRUE(tile == horizon.covariance_at(stage, j, i).transpose());
    }
  }
}

void expect_solution(Horizon& horizon, const DenseProblem& dense) {
  ASSERT_EQ(horizon.solve_window(), Outcome::Solved);
  for (StageIndex stage = horizon.oldest(); stage <= horizon.newest(); ++stage) {
    const Eigen::VectorXd mean = dense.mean(stage);
    for (int i = 0; i < kBlocks; ++i) {
      EXPECT_LT(distance(horizon.solution(stage, i), mean.segment<3>(3L * i)), kTolerance);
    }
  }
}

Rows noise_of(double variance) {
  Rows rows;
  rows.noise = variance * Mat3::Identity();
  return rows;
}

TEST(Horizon, SolutionAndArrivalCostEqualADenseKktSolve) {
  constexpr int kStages = 7;
  for (unsigned seed = 0; seed < 24; ++seed) {
    RandomProblem problem(seed);
    for (int i = 0; i < kStages; ++i) problem.grow();
    const int window = 1 + static_cast<int>(seed % 8);
    const StageIndex oldest = std::max(0, kStages - 1 - window);
    const DenseProblem whole(problem.stages, kStages);
    const DenseProblem past(problem.stages, oldest + 1);

    for (const Kernels* kernels : available_kernels()) {
      SCOPED_TRACE(testing::Message() << kernels->name << ", seed " << seed);
      Horizon horizon(size_with_window(window), *kernels);
      for (const StageCalls& stage : problem.stages) write_stage(horizon, stage);
      ASSERT_EQ(horizon.oldest(), oldest);
      expect_belief(horizon, oldest, past);
      expect_belief(horizon, horizon.newest(), whole);
      expect_solution(horizon, whole);
    }
  }
}

TEST(Horizon, RewrittenStagesReplaceThoseThatWereThere) {
  for (unsigned seed = 100; seed < 108; ++seed) {
    for (const Kernels* kernels : available_kernels()) {
      SCOPED_TRACE(testing::Message() << kernels->name << ", seed " << seed);
      RandomProblem problem(seed);
      Horizon horizon(size_with_window(3), *kernels);
      while (horizon.newest() < 6) {
        write_stage(horizon, problem.grow());
        const StageIndex oldest = horizon.oldest();
        const StageIndex newest = horizon.newest();
        if (newest == 0) continue;
        const StageIndex from = newest - problem.below(static_cast<int>(newest - oldest));
        horizon.rewind(from);
        problem.stages.resize(from);
        while (horizon.newest() < newest) write_stage(horizon, problem.grow());
        ASSERT_EQ(horizon.oldest(), oldest);
      }
      expect_solution(horizon, DenseProblem(problem.stages, 7));
    }
  }
}

TEST(Horizon, RecentringOnlyMovesTheOrigin) {
  RandomProblem problem(7);
  Horizon horizon(size_with_window(6));
  std::vector<Vec3> origin(kBlocks, Vec3::Zero());
  std::vector<std::vector<Vec3>> origins;
  for (int s = 0; s < 6; ++s) {
    StageCalls stage = problem.grow();
    for (Call& call : stage.calls) {
      if (call.kind == Call::Kind::Assign) origin[call.block].setZero();
      const double sign = call.kind == Call::Kind::Observe ? -1 : 1;
      for (int i = 0; i < call.rows.term_count; ++i) {
        call.rows.value += sign * dense(call.rows.terms[i]) * origin[call.rows.terms[i].block];
      }
    }
    horizon.begin_stage();
    write_rows(horizon, stage);
    for (int i = 0; i < kBlocks; ++i) origin[i] += horizon.mean(i);
    horizon.recentre();
    horizon.end_stage();
    origins.push_back(origin);
  }
  horizon.solve_window();
  const DenseProblem whole(problem.stages, 6);
  for (int s = 0; s < 6; ++s) {
    for (const int i : problem.stages[s].blocks) {
      EXPECT_TRUE(horizon.mean_at(s, i).isZero(0));
      const Vec3 solution = origins[s][i] + horizon.solution(s, i);
      EXPECT_LT(distance(solution, whole.mean(s).segment<3>(3L * i)), kTolerance);
    }
  }
}

TEST(Horizon, InnovationEqualsTheDenseOne) {
  RandomProblem problem(3);
  Horizon horizon(size_with_window(2));
  for (int s = 0; s < 3; ++s) write_stage(horizon, problem.grow());
  const DenseProblem whole(problem.stages, 3);
  for (int trial = 0; trial < 6; ++trial) {
    Rows rows;
    rows.count = trial < 3 ? 3 : 1;
    rows.value = problem.vector();
    rows.add(problem.any_of(problem.stages.back().blocks), 0.7);
    while (rows.term_count <= trial % 3) {
      rows.add(problem.any_of(problem.stages.back().blocks), skew(problem.vector()));
    }
    Eigen::MatrixXd h = Eigen::MatrixXd::Zero(3, 3L * kBlocks);
    for (int i = 0; i < rows.term_count; ++i) {
      h.middleCols<3>(3L * rows.terms[i].block) += dense(rows.terms[i]);
    }
    const Vec3 residual = rows.value - h.lazyProduct(whole.mean(2));
    const Mat3 covariance = h.lazyProduct(whole.covariance(2)).lazyProduct(h.transpose());
    const Innovation innovation = horizon.innovation(rows);
    const int n = rows.count;
    EXPECT_LT(distance(innovation.residual.head(n), residual.head(n)), kTolerance);
    EXPECT_LT(distance(innovation.covariance.topLeftCorner(n, n), covariance.topLeftCorner(n, n)),
              kTolerance);
  }
}

TEST(Horizon, AnExactRowThatContradictsAnEarlierOneIsPassedOver) {
  for (unsigned seed = 0; seed < 50; ++seed) {
    RandomProblem problem(seed);
    Horizon horizon(size_with_window(2));
    write_stage(horizon, problem.grow());
    horizon.begin_stage();
    Rows rows;
    rows.add(problem.any_of(problem.stages[0].blocks), Mat3::Identity() + skew(problem.vector()));
    rows.count = seed % 2 == 0 ? 3 : 1;
    horizon.observe(rows);
    std::vector<Vec3> before(kBlocks);
    for (int i = 0; i < kBlocks; ++i) before[i] = horizon.mean(i);
    rows.value = problem.vector();
    horizon.observe(rows);
    for (int i = 0; i < kBlocks; ++i) EXPECT_TRUE(horizon.mean(i) == before[i]) << seed;
  }
}

// As the position does in a long run, beside a velocity and a foot that stay well known.
TEST(Horizon, AHugeVarianceDoesNotDisturbSmallOnes) {
  const auto run = [](double position_variance) {
    Horizon horizon({3, 5, 8});
    horizon.begin_stage();
    horizon.assign(0, noise_of(position_variance));
    horizon.assign(1, noise_of(1));
    horizon.assign(2, noise_of(1e-6));
    horizon.end_stage();
    for (int s = 0; s < 200; ++s) {
      horizon.begin_stage();
      horizon.increment(0, Rows().add(1, 1e-3));
      horizon.increment(2, Rows().add(1, -1e-3));
      horizon.increment(1, noise_of(1e-7));
      Rows foot = noise_of(1e-6).add(2, 1.0);
      foot.value.x() = -1e-3 * s;
      horizon.observe(foot);
      horizon.end_stage();
    }
    return horizon;
  };
  const Horizon near = run(1e-6);
  const Horizon far = run(1e12);
  EXPECT_NEAR(far.mean(1).x(), 1, 1e-3);
  EXPECT_TRUE(far.mean(1) == near.mean(1));
  EXPECT_TRUE(far.covariance(1, 2) == near.covariance(1, 2));
}

TEST(Horizon, UsesTheProcessorsVectorInstructions) {
#if defined(__aarch64__)
  EXPECT_STREQ(fastest_kernels().name, "neon");
#elif defined(__x86_64__)
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  EXPECT_STREQ(fastest_kernels().name, has_avx2 ? "avx2" : "portable");
#else
  EXPECT_STREQ(fastest_kernels().name, "portable");
#endif
}

TEST(Horizon, TooManyRowsStillFilterAndAreReported) {
  Horizon horizon({1, 2, 2});
  horizon.begin_stage();
  horizon.assign(0, noise_of(1));
  for (int i = 0; i < 3; ++i) horizon.observe(noise_of(1).add(0, 1.0));
  horizon.end_stage();
  EXPECT_NEAR(horizon.covariance(0, 0)(0, 0), 0.25, 1e-15);
  EXPECT_EQ(horizon.solve_window(), Outcome::Capped);
}

TEST(Horizon, ClearForgetsEvenANaN) {
  RandomProblem problem(11);
  Horizon horizon(size_with_window(2));
  for (int s = 0; s < 4; ++s) {
    horizon.begin_stage();
    for (int i = 0; i < kBlocks; ++i) horizon.assign(i, noise_of(std::nan("")));
    horizon.observe(noise_of(1).add(0, std::nan("")).add(1, 1.0));
    horizon.end_stage();
    horizon.solve_window();
  }
  horizon.clear();
  EXPECT_EQ(horizon.newest(), -1);
  EXPECT_FALSE(horizon.has(0));
  for (int s = 0; s < 4; ++s) write_stage(horizon, problem.grow());
  expect_solution(horizon, DenseProblem(problem.stages, 4));
}

}  // namespace
}  // namespace footing::test
