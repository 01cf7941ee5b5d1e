// print_windows SEED: runs a random problem with bounds, and after each stage prints the window and
// the horizon's solution of it as a line of JSON.
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "core/horizon/random_problem.hpp"

namespace footing::test {
namespace {

using State = Eigen::Matrix<double, 3 * kBlocks, 1>;

// Column by column, and with a comma after it.
void print(const char* key, const double* numbers, Eigen::Index count) {
  std::printf("\"%s\": [", key);
  for (Eigen::Index i = 0; i < count; ++i) std::printf("%s%.17g", i > 0 ? ", " : "", numbers[i]);
  std::printf("], ");
}

template <class Matrix>
void print(const char* key, const Matrix& matrix) {
  print(key, matrix.data(), matrix.size());
}

void print_call(const Call& call) {
  Eigen::Matrix<double, 3, 3 * kBlocks> terms = Eigen::Matrix<double, 3, 3 * kBlocks>::Zero();
  for (int i = 0; i < call.rows.term_count; ++i) {
    terms.middleCols<3>(3 * call.rows.terms[i].block) += dense(call.rows.terms[i]);
  }
  std::printf("{");
  print("terms", terms);
  print("value", call.rows.value);
  print("noise_root", call.noise_root);
  constexpr std::array<const char*, 4> kKinds{"assign", "increment", "drop", "observe"};
  std::printf(R"("kind": "%s", "block": %d, "count": %d})", kKinds[static_cast<int>(call.kind)],
              call.block, call.rows.count);
}

void print_bound(const Bound& bound) {
  State weights = State::Zero();
  for (int i = 0; i < bound.term_count; ++i) {
    weights.segment<3>(3 * bound.blocks[i]) += bound.weights[i];
  }
  std::printf("{");
  print("weights", weights);
  if (std::isfinite(bound.lower)) std::printf("\"lower\": %.17g, ", bound.lower);
  if (std::isfinite(bound.upper)) std::printf("\"upper\": %.17g, ", bound.upper);
  std::printf("\"sigma\": %.17g}", bound.sigma);
}

template <class Item>
void print_list(const char* key, const std::vector<Item>& items, void (*print_item)(const Item&)) {
  std::printf("\"%s\": [", key);
  for (const Item& item : items) {
    if (&item != items.data()) std::printf(", ");
    print_item(item);
  }
  std::printf("]");
}

void print_window(const Horizon& horizon, const RandomProblem& problem, Outcome outcome) {
  State mean;
  Eigen::Matrix<double, 3 * kBlocks, 3 * kBlocks> covariance;
  for (int i = 0; i < kBlocks; ++i) {
    mean.segment<3>(3 * i) = horizon.mean_at(horizon.oldest(), i);
    for (int j = 0; j < kBlocks; ++j) {
      covariance.block<3, 3>(3 * i, 3 * j) = horizon.covariance_at(horizon.oldest(), i, j);
    }
  }
  std::printf(R"({"solved": %s, )", outcome == Outcome::Solved ? "true" : "false");
  print("arrival_mean", mean);
  print("arrival_covariance", covariance);
  std::printf("\"stages\": [");
  for (StageIndex stage = horizon.oldest(); stage <= horizon.newest(); ++stage) {
    State solution;
    for (int i = 0; i < kBlocks; ++i) solution.segment<3>(3 * i) = horizon.solution(stage, i);
    std::printf(stage == horizon.oldest() ? "{" : ", {");
    print("solution", solution);
    print_list("calls", problem.stages[stage].calls, print_call);
    std::printf(", ");
    print_list("bounds", problem.stages[stage].bounds, print_bound);
    std::printf("}");
  }
  std::printf("]}\n");
}

void run(unsigned seed) {
  RandomProblem problem(seed);
  const int window = 1 + static_cast<int>(seed % 10);
  Horizon horizon({kBlocks, window, RandomProblem::kRowsPerStage, RandomProblem::kBoundsPerStage});
  for (int stage = 0; stage < window + 6; ++stage) {
    advance_bounded(horizon, problem);
    const Outcome outcome = horizon.solve_window();
    print_window(horizon, problem, outcome);
  }
}

}  // namespace
}  // namespace footing::test

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  footing::test::run(static_cast<unsigned>(std::strtoul(argv[1], nullptr, 10)));
}
