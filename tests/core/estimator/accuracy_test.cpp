// Each way of running the estimator, against the simulator's exact truth.
#include <gtest/gtest.h>

#include "core/estimator/scenario.hpp"
#include "core/kinematics/kinematics.hpp"

namespace footing {
namespace {

const std::array<const char*, 3> kKinds = {"quadruped", "biped", "hopper"};

TEST(Accuracy, PerfectSensorsGiveTheTruth) {
  for (const char* kind : kKinds) {
    SimOptions options = walking(kind);
    options.rate = 1000;
    options.noise = SimNoise::none();
    Scenario scenario(options);
    // Rest is told by thresholds, so it lasts a moment into a gentle start.
    scenario.config.set("estimator.standstill", "false");
    const Errors errors = scenario.run();
    EXPECT_LT(errors.velocity, 1e-3) << kind;
    EXPECT_LT(errors.tilt, 1e-3) << kind;
    EXPECT_EQ(errors.conditions, 0U) << kind;
  }
}

TEST(Accuracy, BothCouplingsWorkWithBothLegModelsWithOrWithoutJointVelocities) {
  for (const char* kind : kKinds) {
    Scenario scenario(walking(kind));
    for (const bool has_velocities : {true, false}) {
      if (!has_velocities)
        scenario.each<JointSample>(0, 9, [](JointSample& s) { s.velocity = {}; });
      for (const char* model : {"position", "velocity"}) {
        scenario.config.set("legs.model", model);
        scenario.config.set("estimator.coupling", "coupled");
        EXPECT_LT(scenario.run().velocity, 0.03) << kind << " " << model << " " << has_velocities;
        scenario.config.set("estimator.coupling", "decoupled");
        EXPECT_LT(scenario.run().velocity, 0.06) << kind << " " << model << " " << has_velocities;
      }
    }
  }
}

TEST(Accuracy, FootPositionsServeInsteadOfJoints) {
  Scenario scenario(walking("biped"));
  Config& config = scenario.config;
  const Kinematics kinematics(config);
  for (Arrival& arrival : scenario.arrivals) {
    const JointSample* joints = std::get_if<JointSample>(&arrival.sample);
    if (joints == nullptr) continue;
    std::array<LinkMotion, 2> feet;
    for (int i = 0; i < 2; ++i) kinematics.to_foot(i).evaluate(*joints, feet[i]);
    const Vec3 a = feet[0].p_IL;
    const Vec3 b = feet[1].p_IL;
    arrival.sample = FeetSample{joints->t, {a.x(), a.y(), a.z(), b.x(), b.y(), b.z()}};
  }
  config = Config();
  config.set("robot.feet", "[left, right]");
  // The base is now the IMU, so compare something that both share.
  Vec3 start = Vec3::Zero();
  const Errors errors = scenario.run(1, [&](const State& state) {
    if (state.t == seconds(0.9)) start = state.p_WB;
  });
  const Vec3 walked =
      scenario.simulation.truth(errors.last.t).p_WB - scenario.simulation.truth(0).p_WB;
  ASSERT_GT(walked.norm(), 0.5);
  EXPECT_NEAR((errors.last.p_WB - start).norm(), walked.norm(), 0.05);
  EXPECT_TRUE(errors.last.health.trusted());
}

TEST(Accuracy, TheRobotsOwnAttitudeIsUsedWhileItLasts) {
  Scenario scenario(walking("quadruped"));
  scenario.config.set("attitude.source", "external");
  LinkMotion base;
  Kinematics(scenario.config).to_base().evaluate({}, base);
  const Mat3 heading = exp_rotation(2 * Vec3::UnitZ());
  for (Time t = 0; t < seconds(4); t += seconds(0.02)) {
    const Mat3 R_WI = heading * scenario.simulation.truth(t).R_WB * base.R_IL.transpose();
    scenario.arrivals.push_back({t - 1, AttitudeSample{t, R_WI}});
  }
  scenario.sort_by_arrival();
  const Errors errors = scenario.run(1, [&](const State& state) {
    if (state.t >= seconds(4)) return;
    ASSERT_LT((state.R_WB - heading * scenario.simulation.truth(state.t).R_WB).norm(), 2e-3);
  });
  EXPECT_LT(errors.velocity, 0.02);
}

TEST(Accuracy, TheRangeSensorGivesTheHeightAndShrugsOffOutliers) {
  Scenario scenario(walking("hopper"));
  scenario.each<RangeSample>(3, 3.1, [](RangeSample& sample) { sample.range += 2; });
  scenario.run(1, [&](const State& state) {
    if (state.t < seconds(0.5)) return;
    ASSERT_NEAR(state.p_WB.z(), scenario.simulation.truth(state.t).p_WB.z(), 0.015);
  });
}

TEST(Accuracy, ARangeSensorAloneDoesNotUpsetTheTilt) {
  SimOptions options = walking("hopper", 2);
  options.rest = 2;
  options.noise.range = 0.03;
  Scenario scenario(options);
  scenario.remove<JointSample>();
  scenario.remove<ContactSample>();
  EXPECT_LT(scenario.run(0).tilt, 0.04);
}

TEST(Accuracy, LearnsThatTheImuIsLate) {
  SimOptions options = walking("biped", 8);
  options.rate = 1000;
  options.noise = SimNoise::none();
  Scenario scenario(options);
  for (Arrival& arrival : scenario.arrivals) {
    if (auto* imu = std::get_if<ImuSample>(&arrival.sample))
      arrival.arrived = imu->t += seconds(0.008);
  }
  scenario.sort_by_arrival();
  const double learnt = scenario.run(4).velocity;
  scenario.config.set("imu.delay", 0.008);
  const double told = scenario.run(4).velocity;
  scenario.config.set("imu.delay", 0);
  EXPECT_LT(std::max(learnt, told), 0.3 * scenario.run(4).velocity);
}

TEST(Start, InFullStride) {
  for (const char* kind : kKinds) {
    for (unsigned seed = 1; seed <= 5; ++seed) {
      SimOptions options = walking(kind, 4);
      options.start_in_motion = true;
      options.seed = seed;
      const Errors errors = Scenario(options).run(2);
      EXPECT_LT(errors.velocity, 0.04) << kind << seed;
      EXPECT_LT(errors.tilt, 0.02) << kind << seed;
      EXPECT_TRUE(Health{errors.conditions}.trusted()) << kind << seed;
    }
  }
}

TEST(Start, InAnyAttitudeEvenFromFreeFall) {
  for (const char* coupling : {"coupled", "decoupled"}) {
    for (const Vec3& up : {Vec3(0, 0, 1), Vec3(0, 0, -1), Vec3(1, 0, 0), Vec3(-0.6, 0.64, -0.48)}) {
      for (const int falling : {0, 40}) {
        Config config;
        config.set("estimator.coupling", coupling);
        Estimator estimator(config);
        for (int k = 0; k < 200; ++k) {
          estimator.add(ImuSample{k * seconds(0.005), Vec3::Zero(), (k < falling ? 0 : 9.81) * up});
        }
        EXPECT_LT((estimator.state().R_WB * up - Vec3::UnitZ()).norm(), 0.02) << up.transpose();
      }
    }
  }
}

TEST(Start, WithEightFeet) {
  Config config;
  config.set("robot.feet", "[a, b, c, d, e, f, g, h]");
  Estimator estimator(config);
  for (Time t = 0; t < seconds(1); t += seconds(0.005)) {
    FeetSample feet{t, Eigen::Matrix<double, 24, 1>::Constant(-0.3)};
    for (int i = 0; i < 8; ++i) feet.p_IF[3 * i] = 0.1 * i - 0.2e-9 * static_cast<double>(t);
    ASSERT_EQ(estimator.add(feet), Status::Ok);
    estimator.add(ImuSample{t, Vec3::Zero(), {0, 0, 9.81}});
  }
  EXPECT_LT((estimator.state().v_WB_B - Vec3(0.2, 0, 0)).norm(), 0.005);
  EXPECT_TRUE(estimator.state().feet[7].contact);
}

TEST(Standstill, LearnsTheGyroBiasAndDoesNotDriftOnAnAccelerometerThatReadsLow) {
  for (const char* coupling : {"coupled", "decoupled"}) {
    SimOptions options = walking("quadruped", 60);
    options.rest = 100;
    options.noise.gyro_bias = 0.01;
    Scenario scenario(options);
    scenario.config.set("estimator.coupling", coupling);
    scenario.each<ImuSample>(0, 60, [](ImuSample& sample) { sample.accel *= 9.44 / 9.81; });
    State early;
    const Errors errors = scenario.run(2, [&](const State& state) {
      if (state.t == seconds(2)) early = state;
    });
    EXPECT_LT(errors.velocity, 0.005) << coupling;
    EXPECT_LT((errors.last.p_WB - early.p_WB).norm(), 0.003) << coupling;
    EXPECT_LT(std::abs(log_rotation(errors.last.R_WB * early.R_WB.transpose()).z()), 0.004)
        << coupling;
    const Vec3 bias = scenario.simulation.truth(errors.last.t).gyro_bias;
    EXPECT_LT((errors.last.gyro_bias - bias).norm(), 5e-4) << coupling;
  }
}

}  // namespace
}  // namespace footing
