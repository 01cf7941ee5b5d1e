// Whether the covariance is as large as the errors are: the normalised estimation error squared.
#include <gtest/gtest.h>

#include <iostream>
#include <random>

#include "core/estimator/scenario.hpp"
#include "core/math/rotation.hpp"
#include "core/math/scalar.hpp"

namespace footing {
namespace {

Errors mean_over_seeds(const std::string& kind, bool tell_of_feet, double rate = 200,
                       int runs = 100) {
  Errors mean;
  for (int seed = 1; seed <= runs; ++seed) {
    SimOptions options = walking(kind, 3);
    options.seed = seed;
    options.rest = 0.3;
    options.rate = rate;
    Scenario scenario(options);
    if (tell_of_feet) {  // simulated legs do not creep, rock or flex, as the defaults expect of
                         // real ones
      scenario.config.set("contact.slip", 0);
      scenario.config.set("contact.slip_gain", 0);
      scenario.config.set("contact.rock", 0);
      scenario.config.set("legs.foot_noise", 1e-8);
      scenario.config.set("legs.joint_noise",
                          options.noise.joint_position / std::sqrt(options.rate));
    }
    const Errors errors = scenario.run();
    mean.velocity_nees += errors.velocity_nees / runs;
    mean.tilt_nees += errors.tilt_nees / runs;
  }
  std::cout << kind << " at " << rate << " Hz" << (tell_of_feet ? ", feet that hold" : ", defaults")
            << ": NEES of velocity " << mean.velocity_nees << ", of tilt " << mean.tilt_nees
            << '\n';
  return mean;
}

TEST(Consistency, NeesMatchesItsDimensionWhenTheModelIsRight) {
  for (const char* kind : {"quadruped", "biped", "hopper"}) {
    const Errors mean = mean_over_seeds(kind, true);
    for (const double nees : {mean.velocity_nees, mean.tilt_nees}) {
      EXPECT_GT(nees, 0.7) << kind;
      EXPECT_LT(nees, 1.4) << kind;
    }
  }
}

TEST(Consistency, NeesMatchesItsDimensionAtAnyRate) {
  for (const double rate : {100.0, 500.0, 2000.0}) {
    const Errors mean = mean_over_seeds("quadruped", true, rate, 30);
    EXPECT_GT(mean.velocity_nees, 0.7) << rate;
    EXPECT_LT(mean.velocity_nees, 1.4) << rate;
  }
}

// The model has wrong link lengths and joint zeros, and its IMU is tilted on its mount.
TEST(Consistency, HeightAndHeadingAreCoveredOnAnImperfectRobot) {
  constexpr int kRuns = 10;
  std::mt19937 random(8);
  std::normal_distribution<double> normal;
  for (const char* kind : {"quadruped", "biped"}) {
    for (const char* memory : {"true", "false"}) {
      double height = 0;
      double heading = 0;
      double horizontal = 0;
      for (int seed = 1; seed <= kRuns; ++seed) {
        SimOptions options = walking(kind, 12);
        options.seed = seed;
        options.start_in_motion = seed % 2 == 0;
        Scenario scenario(options);
        scenario.config.set("ground.memory", memory);
        for (Link& link : scenario.config.model.links) {
          if (link.type == JointType::Fixed) continue;
          link.xyz[2] *= 1 + 0.01 * normal(random);
          link.rpy[1] += 0.01 * normal(random);
        }
        const Mat3 mount = exp_rotation({0.01 * normal(random), 0.01 * normal(random), 0});
        scenario.each<ImuSample>(
            0, 12, [&](ImuSample& imu) { imu = {imu.t, mount * imu.gyro, mount * imu.accel}; });

        State first;
        const State last =
            scenario
                .run(1, [&](const State& state) { first = state.t <= seconds(1) ? state : first; })
                .last;
        const auto [p_first, p_last] =
            std::pair{scenario.simulation.truth(first.t), scenario.simulation.truth(last.t)};
        const auto yaw_error = [](const State& state, const State& truth) {
          return log_rotation(truth.R_WB * state.R_WB.transpose()).z();
        };
        const Mat3 aligned = exp_rotation(yaw_error(first, p_first) * Vec3::UnitZ());
        const Vec3 error = aligned * (last.p_WB - first.p_WB) - (p_last.p_WB - p_first.p_WB);
        height += square(error.z()) / last.covariance(2, 2) / kRuns;
        horizontal +=
            error.head<2>().squaredNorm() / last.covariance.diagonal().head<2>().sum() / kRuns;
        heading += square(yaw_error(last, p_last) - yaw_error(first, p_first)) /
                   last.covariance(5, 5) / kRuns;
      }
      std::cout << kind << ", ground.memory " << memory << ": NEES of height " << height
                << ", of horizontal position " << horizontal << ", of heading " << heading << '\n';
      EXPECT_LT(std::max({height, horizontal, heading}), 2) << kind << " " << memory;
    }
  }
}

TEST(Consistency, TheDefaultsAreNotOverconfident) {
  const Errors mean = mean_over_seeds("quadruped", false);
  EXPECT_LT(mean.velocity_nees, 1.4);
  EXPECT_LT(mean.tilt_nees, 1.4);
}

}  // namespace
}  // namespace footing
