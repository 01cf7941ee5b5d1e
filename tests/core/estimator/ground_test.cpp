// Height and heading over ground of a known shape.
#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "core/estimator/scenario.hpp"
#include "core/math/rotation.hpp"

namespace footing {
namespace {

using Profile = std::function<double(double)>;

// A level body that trots along x at 0.5 m/s, over ground whose height is `profile`. Its stance
// feet sink at `sinking` m/s, which makes the odometry climb. Returns the error of the last height.
double height_error(const Profile& profile, double duration, double sinking,
                    const char* memory = "true") {
  constexpr double kSpeed = 0.5;
  constexpr double kStride = 0.6;  // s
  constexpr double kDuty = 0.6;
  constexpr double kDt = 0.005;
  // The profile, smoothed.
  const auto body = [&](double t) {
    double sum = 0;
    double total = 0;
    for (int i = -80; i <= 80; ++i) {
      const double x = 0.01 * (std::round(100 * kSpeed * t) + i);
      const double weight = std::exp(-std::pow((x - kSpeed * t) / 0.15, 2));
      sum += weight * profile(x);
      total += weight;
    }
    return 0.4 + sum / total;
  };
  Config config;
  config.set("robot.feet", "[a, b, c, d]");
  config.set("ground.memory", memory);
  Estimator estimator(config);
  double first = 0;
  std::array<double, 3> z{0, body(-kDt), body(0)};
  for (int k = 0; k * kDt <= duration; ++k) {
    const double t = k * kDt;
    z = {z[1], z[2], body(t + kDt)};
    FeetSample feet{k * seconds(kDt), Eigen::Matrix<double, 12, 1>::Zero()};
    ContactSample flags{feet.t, {0, 0, 0, 0}};
    for (int i = 0; i < 4; ++i) {
      const double cycles = t / kStride + (i == 0 || i == 3 ? 0 : 0.5);
      const double phase = cycles - std::floor(cycles);
      const double from = kSpeed * (t + (kDuty / 2 - phase) * kStride) + (i < 2 ? 0.2 : -0.2);
      const double to = from + kSpeed * kStride;
      const double swing = std::max(phase - kDuty, 0.0) / (1 - kDuty);
      const double way = 0.5 - 0.5 * std::cos(M_PI * swing);
      const double sunk = sinking * kStride * std::min(phase, kDuty);
      flags.contact[i] = swing == 0 ? 1 : 0;
      feet.p_IF[3 * i] = from + way * (to - from) - kSpeed * t;
      feet.p_IF[3 * i + 1] = i % 2 == 0 ? 0.12 : -0.12;
      feet.p_IF[3 * i + 2] = (1 - way) * (profile(from) - sunk) + way * profile(to) +
                             0.08 * std::sin(M_PI * swing) - z[1];
    }
    estimator.add(feet);
    estimator.add(flags);
    estimator.add(ImuSample{
        feet.t, Vec3::Zero(), {1e-6 * (k % 2), 0, 9.81 + (z[0] - 2 * z[1] + z[2]) / (kDt * kDt)}});
    if (k == 200) first = estimator.state().p_WB.z() - z[1];
  }
  return estimator.state().p_WB.z() - z[1] - first;
}

// A flight of steps that starts at `from`.
double steps(double x, double from, double run, double rise, int count) {
  return rise * std::clamp(std::ceil((x - from + 1e-4) / run), 0.0, static_cast<double>(count));
}

TEST(Ground, ALevelFloorHoldsItsHeightThoughFeetSink) {
  const Profile level = [](double /*x*/) { return 0.0; };
  EXPECT_GT(height_error(level, 30, 0.01, "false"), 0.2);
  EXPECT_LT(std::abs(height_error(level, 30, 0.01)), 0.01);
}

TEST(Ground, RampsFromFourDegreesAreFollowed) {
  for (const double slope : {0.07, -0.07, 0.2}) {
    const Profile ramp = [slope](double x) { return slope * std::clamp(x - 2, 0.0, 10.0); };
    EXPECT_LT(std::abs(height_error(ramp, 28, 0)), 0.02 * 10 * std::abs(slope)) << slope;
  }
}

TEST(Ground, LowStepsAreFollowed) {
  EXPECT_LT(std::abs(height_error([](double x) { return steps(x, 2, 1.7, 0.04, 3); }, 15, 0)),
            0.005);
}

TEST(Ground, StairsUpAndDownEndWhereTheyBegan) {
  const Profile stairs = [](double x) {
    return steps(x, 2, 0.3, 0.1, 3) - steps(x, 3, 0.3, 0.1, 3);
  };
  EXPECT_LT(std::abs(height_error(stairs, 14, 0.003)), 0.005);
}

// The legs' errors of shape would otherwise be learnt as a bias of the gyro.
TEST(Heading, IsNoWorseThanTheGyrosOnFeetThatCreep) {
  SimOptions options = walking("quadruped", 20);
  options.start_in_motion = true;
  options.noise.gyro_bias = 0;
  Scenario scenario(options);
  for (Link& link : scenario.config.model.links) {
    if (link.name.find("left") != std::string::npos) link.xyz[2] *= 1.03;
  }
  const auto drift = [&] {
    double first = 0;
    double last = 0;
    scenario.run(1, [&](const State& state) {
      last = log_rotation(scenario.simulation.truth(state.t).R_WB * state.R_WB.transpose()).z();
      if (state.t <= seconds(1)) first = last;
    });
    return std::abs(last - first);
  };
  EXPECT_LT(drift(), 0.01);
  scenario.config.set("contact.slip", 0);  // which says that the feet do not creep
  EXPECT_GT(drift(), 0.05);
}

// The accelerometer alone cannot tell a bias from a tilt.
TEST(LevelSoles, GiveTheTiltWhateverTheAccelerometersBias) {
  Scenario scenario(walking("biped", 6));
  scenario.each<ImuSample>(0, 6, [](ImuSample& imu) { imu.accel += Vec3(0.25, -0.15, 0); });
  EXPECT_GT(scenario.run(2).tilt, 0.015);
  scenario.config.set("ground.level_soles", "true");
  const Errors errors = scenario.run(2);
  EXPECT_LT(errors.tilt, 0.004);
  EXPECT_TRUE(errors.last.health.trusted());
}

TEST(LevelSoles, AreRefusedWhereTheyCouldDoNothing) {
  for (const auto& [kind, coupling] : {std::pair{"quadruped", "coupled"}, {"biped", "decoupled"}}) {
    Config config = Simulation(walking(kind)).config();
    config.set("estimator.coupling", coupling);
    config.set("ground.level_soles", "true");
    EXPECT_THROW(Estimator{config}, Error) << kind;
  }
}

}  // namespace
}  // namespace footing
