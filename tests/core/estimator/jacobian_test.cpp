// The rows that the sensors write, against finite differences of the nonlinear model.
#include <gtest/gtest.h>

#include <random>

#include "core/estimator/scenario.hpp"
#include "core/estimator/timeline.hpp"

namespace footing {
namespace {

constexpr double kStep = 1e-6;
constexpr double kPrior = 1e-4;  // the variance of every block
const std::array<int, 7> kBlocks = {block::kPosition,     block::kVelocity, block::kAccelBias,
                                    block::kAttitude,     block::kGyroBias, block::anchor_point(0),
                                    block::anchor_turn(0)};
using BlockErrors = std::array<Vec3, block::anchor_turn(0) + 1>;

// The errors that take `estimate` to `truth`, by the definitions in stage.hpp.
BlockErrors errors_between(const Body& estimate, const Body& truth) {
  const Mat3 E = truth.R_WI * estimate.R_WI.transpose();
  BlockErrors errors;
  errors.fill(Vec3::Zero());
  errors[block::kPosition] = truth.p_WI - estimate.p_WI;
  errors[block::kVelocity] = E.transpose() * truth.v_WI - estimate.v_WI;
  errors[block::kAccelBias] = truth.accel_bias - estimate.accel_bias;
  errors[block::kAttitude] = log_rotation(E);
  errors[block::kGyroBias] = truth.gyro_bias - estimate.gyro_bias;
  const Anchor& guess = estimate.anchors[0];
  const Anchor& real = truth.anchors[0];
  errors[block::anchor_point(0)] = E.transpose() * real.p_IA_W - guess.p_IA_W;
  errors[block::anchor_turn(0)] = log_rotation(E.transpose() * real.R_WA * guess.R_WA.transpose());
  return errors;
}

// An estimate, a truth very near it, and a horizon whose mean is the difference.
class Jacobians : public ::testing::Test {
 protected:
  void SetUp() override {
    estimate.R_WI = exp_rotation(draw(0.2));
    estimate.v_WI = draw(1);
    estimate.p_WI = draw(1) + Vec3(0, 0, 5);
    estimate.anchors = {Anchor{true, true, draw(0.5), exp_rotation(draw(1))}};
    estimate.knows_height = true;
    truth = estimate;
    const Mat3 E = correct(truth, true,
                           [&](int b) { return b == block::kDelay ? Vec3::Zero() : draw(kStep); });
    truth.anchors[0].p_IA_W = E * truth.anchors[0].p_IA_W + draw(kStep);
    truth.anchors[0].R_WA = exp_rotation(draw(kStep)) * truth.anchors[0].R_WA;

    imu.dt = 0.001;
    imu.gyro = draw(1);
    imu.accel = draw(3) + Vec3(0, 0, 9.81);
    imu.turn = imu.dt * imu.gyro;
    imu.push = imu.dt * imu.accel;

    horizon.begin_stage();
    const BlockErrors errors = errors_between(estimate, truth);
    for (const int b : kBlocks) {
      Rows rows;
      rows.value = errors[b];
      rows.noise = kPrior * Mat3::Identity();
      horizon.assign(b, rows);
    }
  }

  Vec3 draw(double sigma) {
    return sigma * Vec3::NullaryExpr([&] { return normal(random); });
  }

  void expect_mean_is_the_error(double tolerance) {
    const BlockErrors errors = errors_between(estimate, truth);
    for (const int b : kBlocks) {
      EXPECT_LT((horizon.mean(b) - errors[b]).norm(), tolerance * kStep) << "block " << b;
    }
  }

  std::mt19937 random{7};
  std::normal_distribution<double> normal;
  Body estimate;
  Body truth;
  ImuIncrement imu;
  Horizon horizon{HorizonSize{block::anchor_point(1), 1, 64}};
  Stage stage{horizon, estimate, imu, 1, 9.81, true};
};

TEST_F(Jacobians, OfThePrediction) {
  // Over many steps, so that every term has an effect far above the tolerance.
  const Inertial inertial{Config()};
  for (int k = 0; k < 300; ++k) {
    horizon.end_stage();
    horizon.begin_stage();
    inertial.predict(stage, {});
    Inertial::finish(stage);
    const Vec3 before = truth.p_WI;
    advance(truth, imu, 9.81);
    truth.anchors[0].p_IA_W -= truth.p_WI - before;
  }
  expect_mean_is_the_error(0.01);
}

// A reading made from the truth holds no news for a horizon whose mean is already the truth.
TEST_F(Jacobians, OfTheRangeSensor) {
  Config config;
  config.set("range.origin", "[0.1, 0.2, -0.1]");
  config.set("range.noise", 1e-4);
  RangeReading reading;
  const Vec3 origin = truth.p_WI + truth.R_WI * Vec3(0.1, 0.2, -0.1);
  reading.range = origin.z() / truth.R_WI(2, 2);
  RangeSensor::Memory memory;
  RangeSensor(config).write(stage, reading, memory);
  EXPECT_LT(horizon.covariance(block::kPosition, block::kPosition)(2, 2), 0.9 * kPrior);
  expect_mean_is_the_error(1e-3);
}

TEST_F(Jacobians, OfALatePose) {
  Config config;
  config.set("vision.camera_in_imu.xyz", "[0.02, 0, 0.01]");
  PoseReading reading;
  reading.then = {0.05, 0.05 * imu.gyro, 0.5 * 0.05 * 0.05 * imu.accel};
  const Stage real{horizon, truth, imu, 1, 9.81, true};
  // The camera's world is the true anchor's frame.
  const Anchor& anchor = truth.anchors[0];
  const Mat3 R_WC = real.attitude_at(reading.then);
  const Vec3 p_IC_W = real.offset_at(reading.then) + R_WC * Vec3(0.02, 0, 0.01);
  reading.pose.p_VC = anchor.R_WA.transpose() * (p_IC_W - anchor.p_IA_W);
  reading.pose.R_VC = anchor.R_WA.transpose() * R_WC;
  Vision::Memory memory;
  memory.seen_at = 0.9;
  Vision(config).write(stage, reading, memory);
  ASSERT_EQ(memory.aided_at, stage.t);
  truth.anchors[0].p_IA_W = p_IC_W;
  truth.anchors[0].R_WA = R_WC;
  expect_mean_is_the_error(0.01);
}

// If a start with unknown heading and position changes no estimate and leaves both as unknown as
// they were, then nothing was learnt about them.
TEST(Observability, LegsAndVisionSayNothingOfHeadingOrPosition) {
  const Scenario scenario(with_camera(walking("biped", 4)));
  const Kinematics kinematics(scenario.config);
  std::array<Snapshot, 2> ends{Snapshot(2, {}), Snapshot(2, {})};
  std::array<Vec3, 2> variances;
  for (const int is_lost : {0, 1}) {
    const StageWriter writer(scenario.config, kinematics);
    Horizon horizon(writer.horizon_size());
    Readings readings(2);
    for (const Arrival& arrival : scenario.arrivals) {
      if (const auto* joints = std::get_if<JointSample>(&arrival.sample)) {
        readings.legs.is_present = true;
        for (int i = 0; i < 2; ++i) kinematics.to_foot(i).evaluate(*joints, readings.legs.feet[i]);
      }
      if (const auto* pose = std::get_if<PoseSample>(&arrival.sample))
        readings.camera = {{}, *pose};
      const auto* imu = std::get_if<ImuSample>(&arrival.sample);
      if (imu == nullptr) continue;
      readings.t = imu->t;
      readings.imu = {0.005,
                      0.005 * imu->gyro,
                      0.005 * imu->accel,
                      Vec3::Constant(1e-9),
                      Vec3::Constant(1e-6),
                      imu->gyro,
                      imu->accel};
      writer.write(readings, horizon, ends[is_lost]);
      readings.clear();
      if (is_lost == 0 || imu->t != seconds(0.5)) continue;
      horizon.begin_stage();
      Stage stage{horizon, ends[1].body, readings.imu, 0.5, 9.81, true};
      stage.horizon.add_noise(block::kAttitude, Vec3(0, 0, 1).asDiagonal());
      stage.horizon.add_noise(block::kPosition, Mat3::Identity());
      horizon.end_stage();
    }
    variances[is_lost] = {horizon.covariance(block::kAttitude, block::kAttitude)(2, 2),
                          horizon.covariance(block::kPosition, block::kPosition)(2, 2), 0};
  }
  ASSERT_GT(ends[0].body.p_WI.norm(), 0.3);
  EXPECT_LT((ends[1].body.R_WI - ends[0].body.R_WI).norm(), 1e-9);
  EXPECT_LT((ends[1].body.p_WI - ends[0].body.p_WI).norm(), 1e-9);
  EXPECT_LT((variances[1] - variances[0] - Vec3(1, 1, 0)).norm(), 1e-9);
}

}  // namespace
}  // namespace footing
