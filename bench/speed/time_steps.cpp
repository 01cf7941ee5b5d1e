// time_steps LOG: one round of every case, as lines of JSON for bench/speed/compare.py.
// time_steps LOG CASE PASSES: that case alone and untimed, for a profiler.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "core/horizon/kernels.hpp"
#include "speed/cases.hpp"
#include "speed/paper_qp.hpp"

namespace footing::bench {
namespace {

// The cases take turns, so that a change in the machine's speed reaches them all alike.
constexpr int kTurn = 600;    // steps
constexpr int kWarmUp = 250;  // steps, to fill the longest window
constexpr int kQpEvery = 200;

template <class Work>
double microseconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start)
      .count();
}

struct Result {
  void add(double time, const Vec3& velocity_error) {
    times.push_back(time);
    squared_error += velocity_error.squaredNorm();
  }
  void print(const std::string& name) const {
    const double count = std::max(1.0, static_cast<double>(times.size()));
    std::printf(R"({"case": "%s", "velocity_error": %g, "times": [)", name.c_str(),
                std::sqrt(squared_error / count));
    for (const double& time : times) std::printf("%s%.3f", &time == times.data() ? "" : ", ", time);
    std::printf("]}\n");
  }

  std::vector<double> times;
  double squared_error = 0;
};

void time_cases(const Recording& recording) {
  const std::vector<Case> cases = make_cases(recording);
  std::vector<Result> results(cases.size());
  const int count = static_cast<int>(recording.ticks.size());
  for (int first = 0; first < count; first += kTurn) {
    for (std::size_t c = 0; c < cases.size(); ++c) {
      for (int i = first; i < std::min(first + kTurn, count); ++i) {
        const Tick tick = recording.ticks[i];
        const double time = microseconds([&] { cases[c].step(tick, i); });
        if (i < kWarmUp || !cases[c].counts(i)) continue;
        results[c].add(time, cases[c].velocity() - tick.v_WI);
      }
    }
  }
  for (std::size_t c = 0; c < cases.size(); ++c) results[c].print(cases[c].name);
}

void time_windows(const Recording& recording) {
  DenseFilter filter(false, &recording.kinematics, recording.ticks[0]);
  Result ldlt;
  for (int i = 0; i + kWindow <= static_cast<int>(recording.ticks.size()); ++i) {
    if (i > kWarmUp && i % kQpEvery == 0) {
      DenseFilter copy = filter;
      const PaperQp qp(copy, &recording.ticks[i], kWindow);
      qp.print();
      Vec3 velocity = qp.solve_by_ldlt();  // once to warm the cache, as in a loop
      const double time = microseconds([&] { velocity = qp.solve_by_ldlt(); });
      ldlt.add(time, velocity - qp.expected_velocity);
    }
    filter.step(recording.ticks[i]);
  }
  ldlt.print("ldlt");
}

// Its name tells a profiler where the steps are.
__attribute__((noinline)) void profiled_step(const Case& profiled, const Tick& tick, int index) {
  profiled.step(tick, index);
  asm volatile("");  // a tail call would leave the stack
}

void profile(const Recording& recording, const std::string& name, long passes) {
  int steps = 0;
  for (const Case& candidate : make_cases(recording)) {
    for (long pass = 0; pass < passes && candidate.name == name; ++pass) {
      candidate.reset();
      for (int i = 0; i < static_cast<int>(recording.ticks.size()); ++i, ++steps) {
        profiled_step(candidate, Tick(recording.ticks[i]), i);
      }
    }
  }
  if (steps == 0) throw Error("there is no case '" + name + "'; bench/speed/cases.cpp has them");
  std::printf("{\"steps\": %d}\n", steps);
}

}  // namespace
}  // namespace footing::bench

int main(int argc, char** argv) try {
  if (argc != 2 && argc != 4) {
    std::fprintf(stderr, "usage: time_steps LOG [CASE PASSES]\n");
    return 2;
  }
#if defined(__x86_64__)
  if (footing::avx2_kernels() == nullptr)
    throw footing::Error("the dense filter needs AVX2 and FMA");
#endif
  const footing::bench::Recording recording(argv[1]);
  if (argc == 4) {
    footing::bench::profile(recording, argv[2], std::strtol(argv[3], nullptr, 10));
    return 0;
  }
  footing::bench::time_cases(recording);
  footing::bench::time_windows(recording);
  std::printf("{\"kernels\": \"%s\", \"peak_gflops\": %g}\n", footing::fastest_kernels().name,
              footing::bench::peak_gflops());
} catch (const footing::Error& error) {
  std::fprintf(stderr, "time_steps: %s\n", error.what());
  return 1;
}
