#include "tools/sim/simulation.hpp"

#include <gtest/gtest.h>

#include <limits>

#include "core/kinematics/kinematics.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

constexpr Time kNudge = 2000;
const Vec3 kUp = Vec3::UnitZ();

SimOptions exact(const std::string& kind, double duration) {
  SimOptions options;
  options.kind = kind;
  options.duration = duration;
  options.rate = 97;  // so that samples fall all over the stride
  options.noise = SimNoise::none();
  return options;
}

template <class Kind>
std::vector<Kind> samples_of(const SimOptions& options) {
  Simulation simulation(options);
  std::vector<Kind> samples;
  for (Arrival arrival; simulation.next(arrival);) {
    if (const auto* sample = std::get_if<Kind>(&arrival.sample)) samples.push_back(*sample);
  }
  return samples;
}

struct Pose {
  Mat3 R;
  Vec3 p;
};

Pose imu_pose(const Simulation& simulation, const Kinematics& kinematics, Time t) {
  LinkMotion base;
  kinematics.to_base().evaluate({}, base);
  const State truth = simulation.truth(t);
  const Mat3 R_WI = truth.R_WB * base.R_IL.transpose();
  return {R_WI, truth.p_WB - R_WI * base.p_IL};
}

Vec3 vector_of(const Config& config, const char* key) { return Vec3(config.numbers(key).data()); }

class EachRobot : public testing::TestWithParam<const char*> {
 protected:
  SimOptions options = exact(GetParam(), 42);  // a whole lap
  Simulation simulation{options};
  Kinematics kinematics{simulation.config()};

  Pose imu_at(Time t) const { return imu_pose(simulation, kinematics, t); }
};

TEST_P(EachRobot, ImuAndVelocityAreTheDerivativesOfThePose) {
  const Time step = 20 * kNudge;
  const double h = to_seconds(step);
  for (const ImuSample& imu : samples_of<ImuSample>(options)) {
    const Pose before = imu_at(imu.t - step);
    const Pose now = imu_at(imu.t);
    const Pose after = imu_at(imu.t + step);
    const Vec3 a = (before.p - 2 * now.p + after.p) / (h * h);
    ASSERT_LT((now.R * imu.accel - a - 9.81 * kUp).norm(), 2e-4) << imu.t;
    ASSERT_LT((imu.gyro - log_rotation(before.R.transpose() * after.R) / (2 * h)).norm(), 1e-6);
    const Vec3 moved = simulation.truth(imu.t + step).p_WB - simulation.truth(imu.t - step).p_WB;
    ASSERT_LT((simulation.truth(imu.t).v_WB_W - moved / (2 * h)).norm(), 1e-6);
  }
}

TEST_P(EachRobot, JointsPutTheFeetWhereTheTruthSaysAndStanceFeetNeverSlip) {
  const double radius = simulation.config().number("robot.foot_radius");
  const bool flat = kinematics.to_foot(0).joint_count() == 6;
  double fastest_centre = 0;
  for (const JointSample& joints : samples_of<JointSample>(options)) {
    const State truth = simulation.truth(joints.t);
    const Pose imu = imu_at(joints.t);
    const Vec3 w_W = truth.R_WB * truth.w_WB_B;
    for (int foot = 0; foot < truth.foot_count; ++foot) {
      LinkMotion link;
      kinematics.to_foot(foot).evaluate(joints, link);
      const Vec3 p_WF = imu.p + imu.R * link.p_IL;
      const Vec3 v_WF = truth.v_WB_W + w_W.cross(p_WF - truth.p_WB) + imu.R * link.v_IL;
      const Vec3 w_WF = w_W + imu.R * link.w_IL;
      const Vec3 moved = simulation.truth(joints.t + kNudge).feet[foot].p_WF -
                         simulation.truth(joints.t - kNudge).feet[foot].p_WF;
      ASSERT_LT((p_WF - truth.feet[foot].p_WF).norm(), 1e-12);
      ASSERT_LT((v_WF - moved / to_seconds(2 * kNudge)).norm(), 1e-4);
      ASSERT_GT(p_WF.z(), radius - 1e-12);
      if (!truth.feet[foot].contact) continue;
      ASSERT_NEAR(p_WF.z(), radius, 1e-12);
      ASSERT_LT((v_WF - w_WF.cross(radius * kUp)).norm(), radius > 0 ? 1e-6 : 1e-12);
      ASSERT_LT(flat ? w_WF.norm() : 0, 1e-12);
      fastest_centre = std::max(fastest_centre, v_WF.norm());
    }
  }
  EXPECT_GE(fastest_centre, radius);  // a ball turns at more than 1 rad/s
}

TEST_P(EachRobot, StartsAtRestOnAllItsFeetUnlessToldOtherwise) {
  const State resting = simulation.truth(to_nanoseconds(0.99));
  EXPECT_EQ(resting.v_WB_W.norm() + resting.w_WB_B.norm(), 0);
  for (int foot = 0; foot < resting.foot_count; ++foot) EXPECT_TRUE(resting.feet[foot].contact);
  options.start_in_motion = true;
  EXPECT_GT(Simulation(options).truth(0).v_WB_W.head<2>().norm(), 0.15);
}

TEST_P(EachRobot, CameraPosesAreTheTruthSeenFromTheFirst) {
  const Mat3 R_IC = from_rpy(vector_of(simulation.config(), "vision.camera_in_imu.rpy"));
  const Vec3 p_IC = vector_of(simulation.config(), "vision.camera_in_imu.xyz");
  const Pose first = imu_at(0);
  const Mat3 R_WV = first.R * R_IC;
  for (const PoseSample& pose : samples_of<PoseSample>(options)) {
    const Pose imu = imu_at(pose.t);
    ASSERT_LT((R_WV * pose.R_VC - imu.R * R_IC).norm(), 1e-10);
    ASSERT_LT((first.p + first.R * p_IC + R_WV * pose.p_VC - imu.p - imu.R * p_IC).norm(), 1e-10);
  }
}

INSTANTIATE_TEST_SUITE_P(Simulation, EachRobot, testing::Values("quadruped", "biped", "hopper"),
                         [](const auto& robot) { return robot.param; });

TEST(Simulation, HopperFallsFreelyMostOfTheTimeAndItsRayEndsOnTheGround) {
  const SimOptions options = exact("hopper", 20);
  const Simulation simulation(options);
  const Kinematics kinematics(simulation.config());
  const std::vector<ImuSample> imu = samples_of<ImuSample>(options);
  std::size_t airborne = 0;
  for (const ImuSample& sample : imu) {
    if (simulation.truth(sample.t).feet[0].contact) continue;
    ++airborne;
    ASSERT_LT(sample.accel.norm(), 0.7);
  }
  EXPECT_GT(airborne, imu.size() / 2);

  const std::vector<RangeSample> ranges = samples_of<RangeSample>(options);
  ASSERT_EQ(ranges.size(), imu.size());
  for (const RangeSample& sample : ranges) {
    const Pose pose = imu_pose(simulation, kinematics, sample.t);
    const Vec3 end = vector_of(simulation.config(), "range.origin") - sample.range * kUp;
    ASSERT_NEAR((pose.p + pose.R * end).z(), 0, 1e-12);
  }
}

TEST(Simulation, SamplesComeInOrderWithLatePosesAndTheImuLast) {
  SimOptions options = exact("hopper", 2);
  options.vision_latency = 0.07;
  Simulation simulation(options);
  Time latest = -1;
  Time latest_imu = -1;
  for (Arrival arrival; simulation.next(arrival); latest = arrival.arrived) {
    ASSERT_GE(arrival.arrived, latest);
    ASSERT_GT(arrival.arrived, latest_imu);
    const bool late = std::holds_alternative<PoseSample>(arrival.sample);
    ASSERT_EQ(arrival.arrived - stamp(arrival.sample), late ? 70'000'000 : 0);
    if (std::holds_alternative<ImuSample>(arrival.sample)) latest_imu = arrival.arrived;
  }
  EXPECT_EQ(latest_imu, 2'000'000'000);
  EXPECT_EQ(simulation.progress(), 1);
}

TEST(Simulation, NoiseHasItsDensityAtAnyRateAboutTheTrueBias) {
  for (const double rate : {100.0, 1000.0}) {
    SimOptions options;
    options.rate = rate;
    options.duration = options.rest = 4000 / rate;
    Simulation simulation(options);
    double sum = 0;
    for (Arrival arrival; simulation.next(arrival);) {
      const auto* imu = std::get_if<ImuSample>(&arrival.sample);
      if (imu != nullptr) sum += (imu->gyro - simulation.truth(imu->t).gyro_bias).squaredNorm();
    }
    EXPECT_NEAR(std::sqrt(sum / (3 * 4001) / rate) / options.noise.gyro, 1, 0.03);
  }
}

TEST(Simulation, TheSeedAloneDecidesTheImuNoise) {
  SimOptions options;
  options.duration = 0.2;
  const Vec3 first = samples_of<ImuSample>(options).back().gyro;
  options.vision_rate = 0;
  EXPECT_EQ(samples_of<ImuSample>(options).back().gyro, first);
  options.seed = 2;
  EXPECT_NE(samples_of<ImuSample>(options).back().gyro, first);
}

TEST(Simulation, StaysOnItsCourseForDays) {
  const Simulation simulation(exact("quadruped", std::numeric_limits<double>::infinity()));
  const State late = simulation.truth(to_nanoseconds(5e5));
  EXPECT_LT(late.p_WB.norm(), 7);
  EXPECT_LT((late.feet[0].p_WF - late.p_WB).norm(), 0.5);
}

TEST(Simulation, RefusesWhatItCannotSimulate) {
  EXPECT_THROW(Simulation(exact("hoper", 1)), Error);
  EXPECT_THROW(Simulation(exact("hopper", 0)), Error);
}

}  // namespace
}  // namespace footing
