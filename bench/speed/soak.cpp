// soak HOURS [KEY=VALUE]...: a simulated quadruped at 1 kHz, judged in 24 equal parts. It fails
// unless the estimate stays finite, its covariance positive semi-definite, and its errors level.
#include <Eigen/Cholesky>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "core/math/rotation.hpp"
#include "core/math/time.hpp"
#include "footing/estimator.hpp"
#include "tools/sim/simulation.hpp"

namespace footing::bench {
namespace {

constexpr int kParts = 24;
constexpr int kJudgeEvery = 37;  // samples; a prime, so as not to keep step with gait or stages
constexpr double kSettling = 5;  // s
constexpr double kWorsening = 1.5;

bool is_finite(const State& s) {
  return std::isfinite(s.p_WB.sum() + s.R_WB.sum() + s.v_WB_B.sum() + s.gyro_bias.sum() +
                       s.accel_bias.sum() + s.covariance.sum());
}

// Scaled to a unit diagonal, so that the huge variance of position hides nothing.
bool is_semi_definite(const Eigen::Matrix<double, 9, 9>& covariance) {
  if (covariance.diagonal().minCoeff() < 0) return false;
  const Eigen::Matrix<double, 9, 1> scale = covariance.diagonal().array().max(1e-30).rsqrt();
  Eigen::Matrix<double, 9, 9> correlation = scale.asDiagonal() * covariance * scale.asDiagonal();
  correlation.diagonal().array() += 1e-9;
  return correlation.llt().info() == Eigen::Success;
}

struct Part {
  void judge(const State& state, const State& truth) {
    ++count;
    velocity_sum += (state.v_WB_B - truth.v_WB_B).squaredNorm();
    tilt_sum += (state.R_WB.row(2) - truth.R_WB.row(2)).squaredNorm();
    indefinite += is_semi_definite(state.covariance) ? 0 : 1;
    untrusted += state.health.trusted() ? 0 : 1;
  }
  double velocity() const { return std::sqrt(velocity_sum / count); }
  double tilt() const { return std::sqrt(tilt_sum / count); }

  int count = 0;
  double velocity_sum = 0;
  double tilt_sum = 0;
  int not_finite = 0;
  int indefinite = 0;
  int untrusted = 0;
};

Part run_until(Time end, Simulation& simulation, Estimator& estimator) {
  Part part;
  const State& state = estimator.state();
  long samples = 0;
  for (Arrival arrival; state.t < end && simulation.next(arrival);) {
    std::visit([&](const auto& sample) { estimator.add(sample); }, arrival.sample);
    if (!std::holds_alternative<ImuSample>(arrival.sample)) continue;
    part.not_finite += is_finite(state) ? 0 : 1;
    if (++samples % kJudgeEvery == 0) part.judge(state, simulation.truth(state.t));
  }
  return part;
}

bool soak(double hours, const std::vector<std::string>& overrides) {
  SimOptions options;
  options.rate = 1000;
  options.vision_rate = 0;
  options.duration = kSettling + 3600 * hours + 1;
  Simulation simulation(options);
  Config config = simulation.config();
  for (const std::string& text : overrides) {
    const std::size_t equals = text.find('=');
    config.set(text.substr(0, equals), equals == std::string::npos ? "" : text.substr(equals + 1));
  }
  Estimator estimator(config);
  bool passed = run_until(to_nanoseconds(kSettling), simulation, estimator).not_finite == 0;

  std::printf("hours velocity tilt position_sigma not_finite indefinite untrusted\n");
  Part first;
  for (int i = 1; i <= kParts; ++i) {
    const double until = hours * i / kParts;
    const Part part = run_until(to_nanoseconds(kSettling + 3600 * until), simulation, estimator);
    if (i == 1) first = part;
    std::printf("%g %.5f %.5f %.3g %d %d %d\n", until, part.velocity(), part.tilt(),
                std::sqrt(estimator.state().covariance.topLeftCorner<3, 3>().trace()),
                part.not_finite, part.indefinite, part.untrusted);
    std::fflush(stdout);
    passed = passed && part.not_finite + part.indefinite + part.untrusted == 0 &&
             part.velocity() < kWorsening * first.velocity() &&
             part.tilt() < kWorsening * first.tilt();
  }
  return passed;
}

}  // namespace
}  // namespace footing::bench

int main(int argc, char** argv) try {
  const double hours = argc > 1 ? std::strtod(argv[1], nullptr) : 0;
  if (!(hours > 0)) {
    std::fprintf(stderr, "usage: soak HOURS [KEY=VALUE]...\n");
    return 2;
  }
  const bool passed = footing::bench::soak(hours, {argv + 2, argv + argc});
  std::fprintf(stderr, "soak: %s\n", passed ? "passed" : "FAILED");
  return passed ? 0 : 1;
} catch (const footing::Error& error) {
  std::fprintf(stderr, "soak: %s\n", error.what());
  return 1;
}
