// Vision alone, so that nothing else can hide what a bad pose does.
#include <gtest/gtest.h>

#include <random>

#include "core/estimator/scenario.hpp"
#include "core/math/rotation.hpp"

namespace footing {
namespace {

class VisionOnly : public Scenario {
 public:
  explicit VisionOnly(double latency = 0.04, double rate = 200) : Scenario(options(latency, rate)) {
    remove<JointSample>();
    remove<ContactSample>();
    config.set("robot.feet", "[]");
  }

 private:
  static SimOptions options(double latency, double rate) {
    SimOptions options = with_camera(walking("quadruped", 8));
    options.vision_latency = latency;
    options.rate = rate;
    return options;
  }
};

constexpr double kJolt = 0.06;  // m/s; about twice the worst error of an undisturbed run

TEST(Vision, BothFormsWorkAndTheRelativeOneIsBetter) {
  VisionOnly scenario;
  const Errors relative = scenario.run(3);
  scenario.config.set("vision.form", "bezier");
  const Errors bezier = scenario.run(3);
  EXPECT_LT(relative.worst_velocity, kJolt);
  EXPECT_LT(relative.velocity, bezier.velocity);
  EXPECT_LT(bezier.velocity, 0.05);
  EXPECT_TRUE(relative.last.health.trusted());
}

TEST(Vision, OutliersAreRejected) {
  VisionOnly scenario;
  std::mt19937 random(4);
  scenario.each<PoseSample>(4, 8, [&](PoseSample& pose) {
    if (random() % 8 == 0) pose.p_VC[static_cast<int>(random() % 3)] += 0.3;
  });
  const Errors errors = scenario.run(3);
  EXPECT_LT(errors.worst_velocity, kJolt);
  EXPECT_TRUE(errors.saw(Condition::VisionRejected));
}

TEST(Vision, JumpsOfAnySizeDoNotJolt) {
  for (const double size : {0.01, 0.03, 0.1, 1.0}) {
    VisionOnly scenario;
    const Mat3 turn = exp_rotation(size * Vec3(0.1, 0.2, -0.1));
    scenario.each<PoseSample>(5, 8, [&](PoseSample& pose) {
      pose.p_VC = turn * pose.p_VC + size * Vec3(1, 0, 0);
      pose.R_VC = turn * pose.R_VC;
    });
    EXPECT_LT(scenario.run(3).worst_velocity, kJolt) << size;
  }
}

TEST(Vision, AResetToTheOriginDoesNotJoltEvenAfterAGap) {
  for (const char* coupling : {"coupled", "decoupled"}) {
    for (const double gap : {0.0, 0.3, 0.8}) {
      VisionOnly scenario;
      scenario.config.set("estimator.coupling", coupling);
      scenario.remove<PoseSample>(5 - gap, 5);
      const double undisturbed = scenario.run(3).worst_velocity;
      std::optional<PoseSample> origin;
      scenario.each<PoseSample>(5, 8, [&](PoseSample& pose) {
        if (!origin) origin = pose;
        pose.p_VC = origin->R_VC.transpose() * (pose.p_VC - origin->p_VC);
        pose.R_VC = origin->R_VC.transpose() * pose.R_VC;
      });
      EXPECT_LT(scenario.run(3).worst_velocity, undisturbed + 0.02) << coupling << gap;
    }
  }
}

TEST(Vision, ATrackerThatFreezesIsNotFollowed) {
  VisionOnly scenario;
  std::optional<PoseSample> frozen;
  scenario.each<PoseSample>(5, 5.8, [&](PoseSample& pose) {
    if (!frozen) frozen = pose;
    pose.p_VC = frozen->p_VC;
    pose.R_VC = frozen->R_VC;
  });
  EXPECT_LT(scenario.run(3).worst_velocity, 1.5 * kJolt);
}

TEST(Vision, PosesOlderThanTheWindowStillCount) {
  const Errors errors = VisionOnly(0.4).run(3);
  EXPECT_LT(errors.velocity, 0.06);
  EXPECT_TRUE(errors.last.health.trusted());
}

TEST(Vision, PosesTooOldToUseLeaveTheEstimateUntrusted) {
  const Errors errors = VisionOnly(1.5).run(3);
  EXPECT_TRUE(errors.last.health.has(Condition::Unaided));
  EXPECT_TRUE(errors.saw(Condition::SampleRefused));
}

TEST(Vision, TheDefaultWindowHoldsOrdinaryLatencyAtAnyImuRate) {
  for (const double rate : {100.0, 200.0, 1000.0, 4000.0}) {
    VisionOnly scenario(0.09, rate);
    const State usual = scenario.run().last;
    scenario.config.set("estimator.window", 100);
    EXPECT_LT((scenario.run().last.v_WB_B - usual.v_WB_B).norm(), 1e-12) << rate;
  }
}

TEST(Vision, CannotBeLockedOutByAWrongVelocity) {
  for (const char* coupling : {"coupled", "decoupled"}) {
    VisionOnly scenario;
    scenario.config.set("estimator.coupling", coupling);
    scenario.config.set("imu.vibration_gain", 0);
    scenario.config.set("imu.accel_noise", 0.01);
    scenario.each<ImuSample>(3, 3.1, [](ImuSample& sample) { sample.accel.z() += 20; });
    EXPECT_LT(scenario.run(6).velocity, 0.1) << coupling;
  }
}

TEST(Vision, ANoisySourceIsWeighedAsSuch) {
  VisionOnly scenario;
  std::mt19937 random(5);
  std::normal_distribution<double> noise(0, 0.02);
  scenario.each<PoseSample>(0, 8, [&](PoseSample& pose) {
    pose.p_VC += Vec3::NullaryExpr([&] { return noise(random); });
  });
  const double adaptive = scenario.run(5).velocity;
  scenario.config.set("vision.adaptive", "false");
  EXPECT_LT(adaptive, 0.1);
  EXPECT_LT(adaptive, 0.7 * scenario.run(5).velocity);
}

}  // namespace
}  // namespace footing
