#include "core/horizon/random_problem.hpp"

#include <cmath>

namespace footing::test {

int RandomProblem::any_of(BlockSet blocks) {
  for (int skipped = below(blocks.size()); skipped > 0; --skipped) ++blocks;
  return *blocks;
}

Mat3 RandomProblem::matrix() {
  Mat3 m;
  for (int i = 0; i < 9; ++i) m(i) = 0.4 * normal();
  return m;
}

// Both return what they add to the truth.
Vec3 RandomProblem::add_terms(Rows& rows, BlockSet from, int count, const StageCalls& stage) {
  Vec3 sum = Vec3::Zero();
  for (int i = 0; i < count && from.size() > 0; ++i) {
    const int block = any_of(from);
    if (below(2) == 0) {
      rows.add(block, matrix());
    } else {
      rows.add(block, below(2) == 0 ? 1.0 : 0.5 * normal());
    }
    sum += dense(rows.terms[i]) * stage.truth[block];
  }
  return sum;
}

Vec3 RandomProblem::add_noise(Call& call, int rank) {
  Mat3 root = Mat3::Identity() + 0.5 * matrix();
  for (int i = rank; i < 3; ++i) root.col(i).setZero();
  call.noise_root = root;
  call.rows.noise = root * root.transpose();
  return root * vector();
}

void RandomProblem::transition(StageCalls& stage, Call::Kind kind, int block, int noise_rank) {
  Call call{kind, block, {}};
  call.rows.value = vector();
  Vec3 sum = call.rows.value + add_noise(call, noise_rank);
  sum += add_terms(call.rows, stage.blocks.without(block), below(4), stage);
  stage.truth[block] = kind == Call::Kind::Assign ? sum : Vec3(stage.truth[block] + sum);
  stage.blocks = stage.blocks.with(block);
  stage.calls.push_back(call);
}

void RandomProblem::measurement(StageCalls& stage) {
  Call call{Call::Kind::Observe, 0, {}};
  const bool exact = below(5) == 0;
  call.rows.count = below(3) == 0 ? 1 : 3;
  call.rows.value = add_noise(call, exact ? below(call.rows.count) : 3);
  call.rows.value += add_terms(call.rows, stage.blocks, 1 + below(3), stage);
  stage.calls.push_back(call);
  if (call.rows.noise.isZero() && below(2) == 0) stage.calls.push_back(call);
}

StageCalls& RandomProblem::grow() {
  StageCalls stage;
  stage.truth.assign(kBlocks, Vec3::Zero());
  if (stages.empty()) {
    for (int block = 0; block < 3; ++block) transition(stage, Call::Kind::Assign, block, 3);
  } else {
    stage.blocks = stages.back().blocks;
    stage.truth = stages.back().truth;
  }
  transition(stage, Call::Kind::Increment, any_of(stage.blocks), 3);
  for (int i = 0; i < 5; ++i) {
    const int block = below(kBlocks);
    const int choice = below(8);
    if (!stage.blocks.has(block) || choice == 0) {
      transition(stage, Call::Kind::Assign, block, below(4));
    } else if (choice == 1 && stage.blocks.size() > 2) {
      stage.calls.push_back({Call::Kind::Drop, block, {}});
      stage.blocks = stage.blocks.without(block);
    } else if (choice < 5) {
      transition(stage, Call::Kind::Increment, block, below(4));
    } else {
      measurement(stage);
    }
  }
  measurement(stage);
  return stages.emplace_back(stage);
}

Bound RandomProblem::fresh_bound(const StageCalls& stage) {
  Bound bound;
  double truth = 0;
  for (int terms = 1 + below(3); terms > 0; --terms) {
    const int block = any_of(stage.blocks);
    bound.add(block, below(2) == 0 ? vector() : Vec3::Unit(below(3)));
    truth += bound.weights[bound.term_count - 1].dot(stage.truth[block]);
  }
  if (below(4) == 0) {
    bound.sigma = 0.01 + std::abs(normal());
    truth += normal();
  }
  const int shape = below(8);
  const double slack = shape == 0 ? 0 : std::pow(10.0, 1 - below(4));
  if (shape < 6) bound.lower = truth - slack * std::abs(normal());
  if (shape < 3 || shape > 5) bound.upper = truth + slack * std::abs(normal());
  return bound;
}

Bound RandomProblem::redundant_bound(const StageCalls& stage) {
  const int count = static_cast<int>(stage.bounds.size());
  Bound bound = stage.bounds[below(count)];
  const Bound& other = stage.bounds[below(count)];
  const int choice = below(3);
  if (choice == 0) {
    for (int i = 0; i < bound.term_count; ++i) bound.weights[i] *= -3;
    std::swap(bound.lower *= -3, bound.upper *= -3);
  } else if (choice == 1 && bound.term_count + other.term_count <= Bound::kMaxTerms) {
    for (int i = 0; i < other.term_count; ++i) bound.add(other.blocks[i], other.weights[i]);
    bound.lower += other.lower;
    bound.upper += other.upper;
    bound.sigma += other.sigma;
  }
  return bound;
}

StageCalls& RandomProblem::grow_bounded() {
  StageCalls& stage = grow();
  for (int count = below(kBoundsPerStage + 1); count > 0; --count) {
    const bool redundant = !stage.bounds.empty() && below(3) == 0;
    stage.bounds.push_back(redundant ? redundant_bound(stage) : fresh_bound(stage));
  }
  return stage;
}

void advance_bounded(Horizon& horizon, RandomProblem& problem) {
  const StageIndex newest = horizon.newest();
  if (newest > 0 && problem.below(4) == 0) {
    const StageIndex from = newest - problem.below(static_cast<int>(newest - horizon.oldest()));
    horizon.rewind(from);
    problem.stages.resize(from);
  }
  while (horizon.newest() <= newest) write_stage(horizon, problem.grow_bounded());
}

void write_rows(Horizon& horizon, const StageCalls& stage) {
  for (const Call& call : stage.calls) {
    switch (call.kind) {
      case Call::Kind::Assign:
        horizon.assign(call.block, call.rows);
        break;
      case Call::Kind::Increment:
        horizon.increment(call.block, call.rows);
        break;
      case Call::Kind::Drop:
        horizon.drop(call.block);
        break;
      case Call::Kind::Observe:
        horizon.observe(call.rows);
        break;
    }
  }
  for (const Bound& bound : stage.bounds) horizon.bound(bound);
}

void write_stage(Horizon& horizon, const StageCalls& stage) {
  horizon.begin_stage();
  write_rows(horizon, stage);
  horizon.end_stage();
}

std::vector<const Kernels*> available_kernels() {
  std::vector<const Kernels*> available;
  for (const Kernels* kernels : {&portable_kernels(), avx2_kernels(), neon_kernels()}) {
    if (kernels != nullptr) available.push_back(kernels);
  }
  return available;
}

}  // namespace footing::test
