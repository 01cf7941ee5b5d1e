// The C++ side of bench/python_speed.py. Prints the seconds that a log held in memory takes,
// first keeping every state, as footing.run does, and then keeping none.
#include <fmt/format.h>

#include <chrono>
#include <cstdio>
#include <string>
#include <vector>

#include "footing/footing.hpp"
#include "io/log/log_source.hpp"

namespace footing {
namespace {

std::vector<Sample> read_samples(const std::string& log, const Config& config) {
  const Estimator estimator(config);
  const auto source = open_log(log, config, names_of(estimator, config));
  std::vector<Sample> samples;
  for (Arrival arrival; source->next(arrival);) samples.push_back(arrival.sample);
  return samples;
}

double time_run(const Config& config, const std::vector<Sample>& samples, bool keep_states) {
  const auto start = std::chrono::steady_clock::now();
  Estimator estimator(config);
  std::vector<State> states;
  if (keep_states) states.reserve(samples.size());
  for (const Sample& sample : samples) {
    std::visit([&estimator](const auto& held) { estimator.add(held); }, sample);
    if (!std::holds_alternative<ImuSample>(sample)) continue;
    const State& state = estimator.state();
    if (keep_states) states.push_back(state);
  }
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace
}  // namespace footing

int main(int argc, char** argv) try {
  using namespace footing;
  if (argc != 2) {
    fmt::print(stderr, "usage: python_baseline LOG\n");
    return 2;
  }
  const std::string log = argv[1];
  const Config config = load_config(log + "/robot.yaml");
  const std::vector<Sample> samples = read_samples(log, config);
  time_run(config, samples, true);  // warms the caches, as Python's earlier rounds do
  const double keeping = time_run(config, samples, true);
  fmt::print("{} {}\n", keeping, time_run(config, samples, false));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
