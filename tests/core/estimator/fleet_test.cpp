// A fleet keeps no window and shares its set-up, and must still give each robot an Estimator's
// numbers.
#include "core/estimator/fleet.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "core/estimator/scenario.hpp"

namespace footing {
namespace {

std::vector<double> numbers_of(const State& state) {
  std::vector<double> numbers(state.covariance.data(), state.covariance.data() + 81);
  numbers.insert(numbers.end(), state.R_WB.data(), state.R_WB.data() + 9);
  for (const Vec3& v : {state.p_WB, state.v_WB_B, state.w_WB_B, state.accel_bias, state.p_WG,
                        state.feet[0].p_WF, state.feet[0].force_W, state.external_force_W}) {
    numbers.insert(numbers.end(), v.data(), v.data() + 3);
  }
  numbers.insert(numbers.end(),
                 {state.height_above_feet, state.joint_delay, state.external_torque[0],
                  static_cast<double>(state.t), static_cast<double>(state.health.conditions)});
  return numbers;
}

// The joints run 12 ms ahead, so that stages wait for the IMU and reach back into the history.
std::vector<Fleet::Samples> steps_of(const Scenario& scenario, double rate) {
  std::vector<Fleet::Samples> steps;
  Fleet::Samples latest;
  for (const Arrival& arrival : scenario.arrivals) {
    if (const auto* joints = std::get_if<JointSample>(&arrival.sample)) latest.joints = *joints;
    if (const auto* flags = std::get_if<ContactSample>(&arrival.sample)) latest.contacts = *flags;
    if (const auto* imu = std::get_if<ImuSample>(&arrival.sample)) {
      latest.imu = *imu;
      latest.joints.effort = latest.joints.position;
      steps.push_back(latest);
    }
  }
  const auto lead = static_cast<std::size_t>(0.012 * rate);
  for (std::size_t i = 0; i + lead < steps.size(); ++i) steps[i].joints = steps[i + lead].joints;
  steps.resize(steps.size() - lead);
  return steps;
}

// Robot 0 is sound. The others have uneven times, gaps and values that are not numbers.
Fleet::Samples spoilt(Fleet::Samples samples, std::size_t robot, std::size_t step, double rate,
                      std::mt19937& random) {
  if (robot == 1) samples.imu.t += seconds(0.9 / rate * static_cast<double>(random() % 100) / 100);
  if (robot == 2) samples.imu.t += seconds(0.03) * (step / 70) + seconds(2) * (step / 300);
  if (robot == 3 && step % 100 < 8) samples.imu.gyro.x() = std::nan("");
  if (robot == 3 && step % 130 > 120) samples.joints.position[0] = std::nan("");
  samples.joints.t = samples.imu.t;
  if (samples.contacts) samples.contacts->t = samples.imu.t;
  return samples;
}

void expect_equal_to_estimators(const Config& config, const Scenario& scenario, double rate) {
  constexpr std::size_t kRobots = 4;
  Fleet fleet(config, kRobots);
  std::vector<Estimator> alone;
  alone.reserve(kRobots);
  for (std::size_t i = 0; i < kRobots; ++i) alone.emplace_back(config);
  std::vector<State> states(kRobots);
  std::mt19937 random(3);
  const std::vector<Fleet::Samples> steps = steps_of(scenario, rate);
  for (std::size_t step = 0; step < steps.size(); ++step) {
    if (step == 200) {
      const InitialState initial{{1, 2, 3}};
      fleet.reset(3, initial);
      alone[3].reset_to(initial);
    }
    const auto fill = [&](std::size_t robot, Fleet::Samples& samples) {
      samples = spoilt(steps[step], robot, step, rate, random);
      alone[robot].add(samples.joints);
      if (samples.contacts) alone[robot].add(*samples.contacts);
      alone[robot].add(samples.imu);
    };
    fleet.step(fill, states.data());
    for (std::size_t robot = 0; robot < kRobots; ++robot) {
      ASSERT_EQ(numbers_of(states[robot]), numbers_of(alone[robot].state()))
          << "robot " << robot << ", step " << step;
    }
  }
  EXPECT_GT(states[0].v_WB_B.norm(), 0.1);
}

TEST(Fleet, EachRobotEqualsAnEstimatorOfItsOwn) {
  const std::vector<std::pair<const char*, const char*>> variations = {
      {"robot.centre_of_mass", "true"},
      {"estimator.coupling", "decoupled"},
      {"imu.delay", "0.08"},
      {"constraints.max_velocity", "[0.3, 1, 1]"},
      {"estimator.arrival_cost", "none"},
      {"contact.delay", "0.02"}};
  for (const auto& [kind, rate] : {std::pair{"quadruped", 200.0}, std::pair{"biped", 500.0}}) {
    SimOptions options = walking(kind, 2.5);
    options.rate = rate;
    const Scenario scenario(options);
    for (const auto& [key, value] : variations) {
      SCOPED_TRACE(std::string(kind) + ", " + key);
      Config config = scenario.config;
      config.set(key, value);
      for (Link& link : config.model.links) link.mass = 0.01;
      expect_equal_to_estimators(config, scenario, rate);
    }
  }
}

}  // namespace
}  // namespace footing
