// Stamps that are late, early or taken on arrival, and streams that are slow.
#include <gtest/gtest.h>

#include "core/estimator/scenario.hpp"

namespace footing {
namespace {

void delay_joints(Scenario& scenario, double delay) {
  for (Arrival& arrival : scenario.arrivals) {
    if (auto* joints = std::get_if<JointSample>(&arrival.sample))
      arrival.arrived = joints->t += seconds(delay);
    if (auto* flags = std::get_if<ContactSample>(&arrival.sample))
      arrival.arrived = flags->t += seconds(delay);
  }
  scenario.sort_by_arrival();
}

template <class Kind>
void keep_every(Scenario& scenario, int step) {
  int count = 0;
  scenario.remove_if([&](const Sample& sample) {
    return std::holds_alternative<Kind>(sample) && count++ % step != 0;
  });
}

TEST(Timing, JointsThatAreLateAreFoundOutOrCanBeStated) {
  for (const char* kind : {"quadruped", "biped"}) {
    Scenario scenario(walking(kind, 10));
    const double on_time = scenario.run(6).velocity;
    delay_joints(scenario, 0.03);
    const Errors learnt = scenario.run(6);
    EXPECT_NEAR(learnt.last.joint_delay, -0.03, 0.003) << kind;
    EXPECT_LT(learnt.velocity, 2 * on_time) << kind;
    EXPECT_LT(scenario.run().worst_velocity, 0.15) << kind;
    scenario.config.set("imu.delay", -0.03);
    EXPECT_LT(scenario.run(6).velocity, 2 * on_time) << kind;
  }
}

TEST(Timing, ABoundThatIsNeverActiveChangesNothingWithALateImu) {
  Scenario scenario(walking("quadruped", 3));
  scenario.config.set("imu.delay", 0.02);
  const State free = scenario.run().last;
  scenario.config.set("constraints.max_velocity", "[10, 10, 10]");
  EXPECT_LT((scenario.run().last.v_WB_B - free.v_WB_B).norm(), 1e-12);
}

TEST(Timing, SamplesThatAreStampedInBurstsGetTheirTimesBack) {
  Scenario scenario(walking("quadruped", 8));
  const State even = scenario.run().last;
  // From 2 to 7 s, the samples of each first 60 ms in 100 are held back.
  for (Arrival& arrival : scenario.arrivals) {
    const Time phase = arrival.arrived % seconds(0.1);
    if (arrival.arrived < seconds(2) || arrival.arrived >= seconds(7) || phase >= seconds(0.06))
      continue;
    arrival.arrived += seconds(0.059) - phase + phase / 100;
    std::visit([&](auto& sample) { sample.t = arrival.arrived; }, arrival.sample);
  }
  const Errors errors = scenario.run(7.2);
  EXPECT_LT((errors.last.p_WB - even.p_WB).norm(), 0.01);
  EXPECT_LT((errors.last.R_WB - even.R_WB).norm(), 0.003);
  EXPECT_TRUE(Health{errors.conditions}.trusted());
}

TEST(Timing, LegsAtTenHertzServe) {
  Scenario scenario(walking("quadruped", 8));
  keep_every<JointSample>(scenario, 20);
  const Errors errors = scenario.run(2);
  EXPECT_LT(errors.velocity, 0.03);
  EXPECT_TRUE(Health{errors.conditions}.trusted());
}

TEST(Timing, PosesAtOneHertzServe) {
  Scenario scenario(with_camera(walking("quadruped", 14)));
  scenario.config.set("robot.feet", "[]");
  scenario.remove<JointSample>();
  scenario.remove<ContactSample>();
  keep_every<PoseSample>(scenario, 30);
  const Errors errors = scenario.run(7);
  EXPECT_LT(errors.velocity, 0.06);
  EXPECT_EQ(errors.conditions, 0U);
}

TEST(UnusedStreams, PosesWithALargeCovarianceAreUsed) {
  Scenario scenario(with_camera(walking("quadruped", 3)));
  scenario.remove<JointSample>();
  scenario.each<PoseSample>(0, 3, [](PoseSample& pose) { pose.position_covariance.setIdentity(); });
  const Errors with = scenario.run();
  EXPECT_FALSE(with.saw(Condition::VisionRejected));
  scenario.remove<PoseSample>();
  EXPECT_LT(with.last.covariance(6, 6), 0.7 * scenario.run().last.covariance(6, 6));
}

TEST(UnusedStreams, ARangeThatNeverFindsTheGroundIsReported) {
  Scenario scenario(walking("hopper", 3));
  EXPECT_FALSE(scenario.run().saw(Condition::RangeUnused));
  scenario.config.set("range.direction", "[1, 0, 0]");
  EXPECT_TRUE(scenario.run().last.health.has(Condition::RangeUnused));
}

TEST(UnusedStreams, ForcesThatStayZeroAreReportedAndDoneWithout) {
  Scenario scenario(walking("quadruped", 6));
  for (Arrival& arrival : scenario.arrivals) {
    if (std::holds_alternative<ContactSample>(arrival.sample))
      arrival.sample = ForceSample{stamp(arrival.sample), {0, 0, 0, 0}};
  }
  const Errors errors = scenario.run();
  EXPECT_TRUE(errors.last.health.has(Condition::ContactUnused));
  EXPECT_TRUE(errors.last.health.trusted());
  EXPECT_LT(errors.velocity, 0.03);
}

}  // namespace
}  // namespace footing
