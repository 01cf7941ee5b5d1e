// Contact input that is early, raw, missing or wrong, and feet that slip.
#include <gtest/gtest.h>

#include <random>

#include "core/estimator/scenario.hpp"

namespace footing {
namespace {

// The share of the time, from 2 s on, in which a foot's reported contact is right.
double contact_agreement(const Scenario& scenario) {
  double right = 0;
  double count = 0;
  scenario.run(2, [&](const State& state) {
    if (state.t < seconds(2)) return;
    const State truth = scenario.simulation.truth(state.t);
    for (int i = 0; i < state.foot_count; ++i) {
      right += state.feet[i].contact == truth.feet[i].contact ? 1 : 0;
      count += 1;
    }
  });
  return right / count;
}

double height_drift(const Scenario& scenario) {
  const State last = scenario.run().last;
  const Simulation& simulation = scenario.simulation;
  return std::abs(last.p_WB.z() - simulation.truth(last.t).p_WB.z() + simulation.truth(0).p_WB.z());
}

TEST(Contact, FlagsThatRiseEarlyDoLittleHarm) {
  Scenario scenario(walking("quadruped", 10));
  scenario.each<ContactSample>(0, 10, [&](ContactSample& sample) {
    const State soon = scenario.simulation.truth(sample.t + seconds(0.05));
    for (int i = 0; i < 4; ++i) {
      if (soon.feet[i].contact) sample.contact[i] = 1;
    }
  });
  EXPECT_LT(scenario.run().velocity, 0.015);
  EXPECT_LT(height_drift(scenario), 0.04);
  scenario.config.set("contact.slip_gain", 0);
  EXPECT_GT(height_drift(scenario), 0.1);
}

TEST(Contact, RawCountsWithDriftingOffsetsFindTheirThresholds) {
  for (const char* kind : {"quadruped", "biped", "hopper"}) {
    Scenario scenario(walking(kind, 20));
    std::mt19937 random(3);
    for (Arrival& arrival : scenario.arrivals) {
      const ContactSample* flags = std::get_if<ContactSample>(&arrival.sample);
      if (flags == nullptr) continue;
      ForceSample forces{flags->t, flags->contact};
      const double t = 1e-9 * static_cast<double>(flags->t);
      for (int i = 0; i < forces.force.size(); ++i) {
        // Each offset drifts by twice the whole load, some up and some down.
        const double offset = 100 * i - 80 + (i % 2 == 0 ? 2.5 : -2.5) * t;
        forces.force[i] = offset + 25 * forces.force[i] + static_cast<double>(random() % 3);
      }
      arrival.sample = forces;
    }
    EXPECT_GT(contact_agreement(scenario), 0.95) << kind;
    EXPECT_LT(scenario.run().velocity, 0.025) << kind;
  }
}

TEST(Contact, IsInferredFromKinematicsWhenThereIsNoInput) {
  for (const char* kind : {"quadruped", "biped", "hopper"}) {
    Scenario scenario(walking(kind, 8));
    scenario.remove<ContactSample>();
    EXPECT_GT(contact_agreement(scenario), 0.8) << kind;
    EXPECT_LT(scenario.run().velocity, 0.03) << kind;
  }
}

TEST(Contact, AStreamThatStopsIsReportedAndDoneWithout) {
  Scenario scenario(walking("quadruped"));
  scenario.remove<ContactSample>(3);
  const Errors errors = scenario.run();
  EXPECT_TRUE(errors.last.health.has(Condition::ContactSilent));
  EXPECT_LT(errors.velocity, 0.02);
}

TEST(Contact, BallFeetRoll) {
  Scenario scenario(walking("quadruped"));
  const double rolling = scenario.run(2).velocity;
  scenario.config.set("robot.foot_radius", 0);
  EXPECT_GT(scenario.run(2).velocity, 2 * rolling);
}

TEST(Contact, FlatFeetHoldTheHeadingAgainstAPoorGyro) {
  SimOptions options = walking("biped", 10);
  options.start_in_motion = true;
  Scenario scenario(options);
  scenario.each<ImuSample>(0, 10, [](ImuSample& sample) { sample.gyro.array() += 0.01; });
  const auto heading_variance = [&] { return scenario.run().last.covariance(5, 5); };
  const double flat = heading_variance();
  scenario.config.set("robot.foot_shape", "point");
  EXPECT_LT(flat, 0.7 * heading_variance());
}

TEST(Contact, DeadLoadsDoNotOverruleFlags) {
  Scenario sound(walking("quadruped"));
  for (Link& link : sound.config.model.links) link.mass = link.parent.empty() ? 10 : 0.01;
  const double velocity = sound.run().velocity;
  const auto expect_unharmed = [&](const Scenario& scenario) {
    const Errors errors = scenario.run();
    EXPECT_LT(errors.velocity, 1.2 * velocity);
    EXPECT_TRUE(Health{errors.conditions}.trusted());
    return errors;
  };
  sound.each<JointSample>(0, 5, [](JointSample& joints) {
    joints.effort = joints.position;
    for (int i = 0; i < joints.effort.size(); ++i) joints.effort[i] *= 0.02;
  });
  EXPECT_TRUE(expect_unharmed(sound).saw(Condition::ContactUnused));

  Scenario dying(walking("quadruped"));
  std::vector<Arrival> forces;
  dying.each<ContactSample>(0, 5, [&](const ContactSample& flags) {
    forces.push_back(
        {flags.t,
         ForceSample{flags.t, flags.t < seconds(3) ? flags.contact : FootValues{0, 0, 0, 0}}});
  });
  dying.arrivals.insert(dying.arrivals.begin(), forces.begin(), forces.end());
  dying.sort_by_arrival();
  EXPECT_TRUE(Health{dying.run().conditions}.trusted());
  dying.config.set("contact.force_threshold", 1000);
  expect_unharmed(dying);
}

// A robot that stands on four feet, given as positions, which a test can slide as it likes.
class Slip : public ::testing::Test {
 protected:
  static Config four_feet() {
    Config config;
    config.set("robot.feet", "[a, b, c, d]");
    return config;
  }

  const State& stand(double duration, const std::array<double, 4>& slide, double false_push = 0) {
    for (const Time end = t + seconds(duration); t < end; t += seconds(0.005)) {
      for (int i = 0; i < 4; ++i) feet[3 * i] += 0.005 * slide[i];
      estimator.add(FeetSample{t, feet});
      estimator.add(ContactSample{t, {1, 1, 1, 1}});
      estimator.add(ImuSample{t, {0, 0, 0}, {false_push, 0, 9.81}});
    }
    return estimator.state();
  }

  Estimator estimator{four_feet()};
  Values<24> feet{0.2, 0.1, -0.3, 0.2, -0.1, -0.3, -0.2, 0.1, -0.3, -0.2, -0.1, -0.3};
  Time t = 0;
};

TEST_F(Slip, OfOneFootIsReportedAndWeighedDown) {
  stand(2, {});
  const State& state = stand(0.3, {0, 0.5, 0, 0});
  EXPECT_TRUE(state.feet[1].slipping);
  EXPECT_FALSE(state.feet[0].slipping);
  EXPECT_TRUE(state.health.has(Condition::Slipping));
  EXPECT_LT(state.v_WB_B.norm(), 0.005);
}

TEST_F(Slip, OfEveryFootForAMomentIsRiddenOutOnTheImu) {
  stand(2, {});
  EXPECT_LT(stand(0.15, {0.5, 0.5, 0.5, 0.5}).v_WB_B.norm(), 0.05);
}

TEST_F(Slip, ThatLastsMovesTheVelocityNoFasterThanTheImuCanDrift) {
  stand(2, {});
  for (int step = 1; step <= 20; ++step) {
    const State& state = stand(0.05, {3, 3, 3, 3});
    EXPECT_LT(state.v_WB_B.norm(), 0.05) << step;
    EXPECT_TRUE(step < 6 || !state.health.trusted()) << step;
  }
}

TEST_F(Slip, LegsThatPointAtTheSkyAreNotTrusted) {
  EXPECT_TRUE(stand(2, {}).health.trusted());
  estimator.reset();
  for (int i = 0; i < 4; ++i) feet[3 * i + 2] = 0.3;
  EXPECT_FALSE(stand(2, {}).health.trusted());
}

TEST_F(Slip, CannotLockTheLegsOut) {
  stand(2, {});
  // A smooth error, which nothing in the IMU's own signal gives away.
  for (int i = -20; i <= 20; ++i) stand(0.005, {}, 30 * (1 + std::cos(M_PI * i / 20)) / 2);
  ASSERT_GT(estimator.state().v_WB_B.norm(), 1);
  EXPECT_FALSE(stand(0.5, {}).health.trusted());
  EXPECT_LT(stand(0.5, {}).v_WB_B.norm(), 0.05);
  EXPECT_TRUE(stand(2, {}).health.trusted());
}

}  // namespace
}  // namespace footing
