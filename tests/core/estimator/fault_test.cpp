// Streams that go wrong: the estimate must survive, and health must say so.
#include <gtest/gtest.h>

#include <limits>
#include <optional>
#include <random>

#include "core/estimator/scenario.hpp"

namespace footing {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

TEST(Faults, EachBadSampleGetsItsStatus) {
  Estimator estimator(Simulation(walking("quadruped")).config());
  const Eigen::Vector3d still = Eigen::Vector3d::Zero();
  const Eigen::Vector3d up(0, 0, 9.81);
  const Time t = seconds(100);
  EXPECT_EQ(estimator.add(ImuSample{t, still, up}), Status::Ok);
  EXPECT_EQ(estimator.add(ImuSample{t, still, up}), Status::Repeated);
  EXPECT_EQ(estimator.add(ImuSample{t - 1, still, up}), Status::TooOld);
  EXPECT_EQ(estimator.add(ImuSample{t + 1, {kNaN, 0, 0}, up}), Status::NotFinite);
  EXPECT_EQ(estimator.add(ImuSample{t + 1, {500, 0, 0}, up}), Status::Implausible);
  EXPECT_EQ(estimator.add(ImuSample{std::numeric_limits<Time>::min(), still, up}),
            Status::Implausible);

  std::vector<double> q(12, 0.0);
  EXPECT_EQ(estimator.add(JointSample{t + 1, q}), Status::Ok);
  EXPECT_EQ(estimator.add(JointSample{t + 1, q}), Status::Repeated);
  EXPECT_EQ(estimator.add(JointSample{t + 2, {0, 0}}), Status::WrongSize);
  EXPECT_EQ(estimator.add(JointSample{t + 2, std::vector<double>(1000)}), Status::WrongSize);
  EXPECT_EQ(estimator.add(JointSample{t + 2, q, std::vector<double>(12, 500)}),
            Status::Implausible);
  q[3] = 2.5;  // at 500 rad/s
  EXPECT_EQ(estimator.add(JointSample{t + seconds(0.005), q}), Status::Implausible);
  EXPECT_EQ(estimator.add(JointSample{t + seconds(0.1), q}), Status::Ok);

  EXPECT_EQ(estimator.add(ContactSample{t + seconds(50), {1, 1, 1, 1}}), Status::Implausible);
  EXPECT_EQ(estimator.add(ContactSample{t + 1, {1, 1, 1, 200}}), Status::Implausible);
  EXPECT_EQ(estimator.add(PoseSample{t + 1, still, Eigen::Matrix3d::Zero()}), Status::Implausible);
  EXPECT_EQ(estimator.add(RangeSample{t + 1, -1}), Status::Implausible);
  EXPECT_EQ(estimator.add(AttitudeSample{t + 1}), Status::Unexpected);
  EXPECT_EQ(estimator.add(FeetSample{t + 1, q}), Status::Unexpected);
}

void expect_flagged_then_recovered(const Scenario& scenario, Condition condition) {
  EXPECT_TRUE(scenario.run().saw(condition));
  const Errors later = scenario.run(5.5);
  EXPECT_TRUE(later.is_finite);
  EXPECT_LT(later.velocity, 0.03);
  EXPECT_LT(later.tilt, 0.02);
  EXPECT_TRUE(later.last.health.trusted());
}

TEST(Faults, AGapInTheImu) {
  for (const double gap : {0.05, 0.5}) {
    Scenario scenario(walking("quadruped", 7));
    scenario.remove<ImuSample>(3, 3 + gap);
    expect_flagged_then_recovered(scenario, Condition::ImuGap);
  }
}

TEST(Faults, AClockThatJumps) {
  for (const double jump : {-1000.0, -0.5, 2.0, 4294967.296}) {
    SCOPED_TRACE(jump);
    Scenario scenario(with_camera(walking("quadruped", 7)));
    for (Arrival& arrival : scenario.arrivals) {
      if (stamp(arrival.sample) < seconds(3)) continue;
      std::visit([jump](auto& sample) { sample.t += seconds(jump); }, arrival.sample);
    }
    expect_flagged_then_recovered(scenario, Condition::ClockJump);
  }
}

TEST(Faults, AnAccelerometerThatClipsBelowItsStatedRange) {
  Scenario scenario(walking("hopper", 7));
  scenario.each<ImuSample>(
      0, 4, [](ImuSample& sample) { sample.accel = sample.accel.cwiseMin(19.6).cwiseMax(-19.6); });
  expect_flagged_then_recovered(scenario, Condition::ImuSaturated);
}

TEST(Faults, JointsThatStop) {
  Scenario scenario(walking("biped", 7));
  scenario.remove<JointSample>(2, 4);
  EXPECT_TRUE(scenario.run().saw(Condition::JointsSilent));
  expect_flagged_then_recovered(scenario, Condition::Unaided);
}

// From `from` to `to` seconds, each sample of one kind keeps its stamp and takes the first's
// values.
template <class Kind>
void freeze(Scenario& scenario, double from, double to) {
  std::optional<Kind> first;
  scenario.each<Kind>(from, to, [&](Kind& sample) {
    if (!first) first = sample;
    first->t = sample.t;
    sample = *first;
  });
}

TEST(Faults, JointsThatAreSentFasterThanTheyAreRead) {
  for (const char* kind : {"quadruped", "hopper"}) {
    Scenario scenario(walking(kind, 4));
    const double clean = scenario.run().velocity;
    for (int i = 0; i < 400; ++i) freeze<JointSample>(scenario, 0.01 * i, 0.01 * (i + 1));
    const Errors errors = scenario.run();
    EXPECT_LT(errors.velocity, 2 * clean) << kind;
    EXPECT_FALSE(errors.saw(Condition::SampleRefused));
  }
}

TEST(Faults, JointsThatFreeze) {
  Scenario scenario(walking("quadruped", 7));
  freeze<JointSample>(scenario, 2, 4.5);
  EXPECT_TRUE(scenario.run().saw(Condition::JointsSilent));
  expect_flagged_then_recovered(scenario, Condition::Unaided);
  scenario.run(1, [&](const State& state) {
    if (!state.health.trusted()) return;
    ASSERT_LT((state.v_WB_B - scenario.simulation.truth(state.t).v_WB_B).norm(), 0.15) << state.t;
  });
}

TEST(Faults, JointsThatKeepEveryDigitAtRestAreNotFrozen) {
  SimOptions options = walking("quadruped", 4);
  options.rest = 5;
  options.noise.joint_position = 0;
  const Errors errors = Scenario(options).run();
  EXPECT_EQ(errors.conditions, 0U);
  EXPECT_LT(errors.velocity, 0.01);
}

TEST(Faults, AnImuThatFreezes) {
  Scenario scenario(walking("quadruped", 7));
  freeze<ImuSample>(scenario, 3, 3.8);
  expect_flagged_then_recovered(scenario, Condition::ImuGap);
  scenario.run(1, [&](const State& state) {
    if (state.t < seconds(3.1) || state.t > seconds(3.8)) return;
    ASSERT_FALSE(state.health.trusted()) << state.t;
  });
}

TEST(Faults, AConstantTurnWithoutNoiseIsNotAFrozenImu) {
  Estimator estimator{Config()};
  for (int i = 0; i <= 400; ++i) {
    estimator.add(ImuSample{i * seconds(0.005), {0, 0, i > 200 ? 1.0 : 0.0}, {0, 0, 9.81}});
  }
  EXPECT_FALSE(estimator.state().health.has(Condition::ImuGap));
  EXPECT_NEAR(estimator.state().R_WB(1, 0), std::sin(1), 0.01);
}

TEST(Faults, NoisyEncodersAreWeighedDown) {
  SimOptions options = walking("biped", 5);
  options.noise.joint_position = 0.002;
  Scenario scenario(options);
  const double adapted = scenario.run().velocity;
  scenario.config.set("legs.adaptive", "false");
  EXPECT_LT(adapted, 0.5 * scenario.run().velocity);
}

TEST(Faults, AGyroThatTurnsTheEstimateOver) {
  Scenario scenario(walking("quadruped", 12));
  scenario.each<ImuSample>(2, 2.2, [](ImuSample& sample) { sample.gyro.x() += 15; });
  const Errors errors = scenario.run(10);
  EXPECT_LT(errors.tilt, 0.02);
  EXPECT_LT(errors.velocity, 0.03);
  scenario.run(1, [&](const State& state) {
    const double cosine = state.R_WB.row(2).dot(scenario.simulation.truth(state.t).R_WB.row(2));
    if (state.t > seconds(2.6) && cosine < 0.9) {
      ASSERT_FALSE(state.health.trusted()) << state.t;
    }
  });
}

TEST(Faults, NoStreamOfNonsenseMakesTheOutputNonFinite) {
  std::mt19937 random(6);
  const auto wild = [&random] {
    constexpr std::array<double, 8> kSizes = {0, 1e-300, 1e-3, 1, 30, 1e3, 1e6, kNaN};
    return kSizes[random() % kSizes.size()] * (random() % 2 == 0 ? 1 : -1);
  };
  for (int round = 0; round < 12; ++round) {
    Scenario scenario(with_camera(walking(round % 3 == 0 ? "hopper" : "biped", 4)));
    scenario.config.set("estimator.coupling", round % 2 == 0 ? "coupled" : "decoupled");
    scenario.config.set("vision.form", round % 4 < 2 ? "relative" : "bezier");
    const auto often = [&] { return random() % 4 == 0; };
    scenario.each<ImuSample>(1, 4, [&](ImuSample& s) {
      if (often()) s.gyro = {wild(), wild(), wild()};
      if (often()) s.accel = {wild(), wild(), wild()};
    });
    scenario.each<JointSample>(1, 4,
                               [&](JointSample& s) { s.position[0] += often() ? wild() : 0; });
    scenario.each<PoseSample>(1, 4, [&](PoseSample& s) { s.p_VC.x() += often() ? wild() : 0; });
    scenario.each<RangeSample>(1, 4, [&](RangeSample& s) { s.range += often() ? wild() : 0; });
    for (Arrival& arrival : scenario.arrivals) {
      const Time slip = random() % 50 == 0 ? static_cast<Time>(random()) - (Time{1} << 31) : 0;
      std::visit([slip](auto& sample) { sample.t += slip; }, arrival.sample);
    }
    const Errors errors = scenario.run();
    EXPECT_TRUE(errors.is_finite) << round;
    EXPECT_FALSE(errors.last.health.trusted()) << round;
  }
}

}  // namespace
}  // namespace footing
