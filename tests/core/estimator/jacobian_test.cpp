// The rows that the sensors write, against finite differences of the nonlinear model.
#include <gtest/gtest.h>

#include <random>
#include <utility>

#include "core/estimator/scenario.hpp"
#include "core/estimator/timeline.hpp"

namespace footing {
namespace {

constexpr Time kNow = seconds(1);
constexpr double kStep = 1e-6;
constexpr double kPrior = 1e-4;  // the variance of every block
const std::array<int, 8> kBlocks = {
    block::kPosition, block::kVelocity, block::kAccelBias,      block::kAttitude,
    block::kGyroBias, block::kDelay,    block::anchor_point(0), block::anchor_rotation(0)};
using BlockErrors = std::array<Vec3, block::anchor_rotation(0) + 1>;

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
  errors[block::kDelay] = truth.delay - estimate.delay;
  const Anchor& guess = estimate.anchors[0];
  const Anchor& real = truth.anchors[0];
  errors[block::anchor_point(0)] = E.transpose() * real.p_IA_W - guess.p_IA_W;
  errors[block::anchor_rotation(0)] =
      log_rotation(E.transpose() * real.R_WA * guess.R_WA.transpose());
  return errors;
}

// An estimate, a truth very near it, and a horizon whose mean is the difference.
class Jacobians : public ::testing::Test {
 protected:
  void SetUp() override {
    estimate.R_WI = exp_rotation(draw(0.2));
    estimate.v_WI = draw(1);
    estimate.p_WI = draw(1) + Vec3(0, 0, 5);
    estimate.anchors[0] = Anchor{true, true, draw(0.5), exp_rotation(draw(1))};
    estimate.knows_height = true;
    estimate.delay = {-0.002, 0.001, 0};
    bodies.assign(1, estimate);
    const Mat3 E = correct(truth, true, [&](int /*block*/) { return draw(kStep); });
    truth.anchors[0].p_IA_W = E * truth.anchors[0].p_IA_W + draw(kStep);
    truth.anchors[0].R_WA = exp_rotation(draw(kStep)) * truth.anchors[0].R_WA;

    imu.dt = 0.001;
    imu.gyro = draw(1);
    imu.accel = draw(3) + Vec3(0, 0, 9.81);
    imu.delta_theta = imu.dt * imu.gyro;
    imu.delta_v = imu.dt * (imu.accel + 0.5 * imu.delta_theta.cross(imu.accel));
    for (int k = 0; k <= 100; ++k) history.append(kNow + seconds(imu.dt) * (k - 100), imu);

    horizon.begin_stage();
    const BlockErrors errors = errors_between(estimate, truth);
    for (const int b : kBlocks) {
      Rows rows;
      rows.value = errors[b];
      rows.noise = kPrior * Mat3::Identity();
      horizon.assign(b, rows);
    }
  }

  Stage stage_of(Body& body) {
    return {horizon, body, history, history.newest(), read_parameters(config)};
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
  Records<Body> bodies{usual_heap(), 2, /*anchor_count=*/1};
  Body& estimate = bodies[0];
  Body& truth = bodies[1];
  ImuIncrement imu;
  Horizon horizon{HorizonSize{block::anchor_point(1), 1, 64}};
  Config config;
  History history{read_parameters(config), {1, 6}};
};

TEST_F(Jacobians, OfThePrediction) {
  // Over many steps, so that every term has an effect far above the tolerance.
  const Inertial inertial(read_parameters(config));
  Stage stage = stage_of(estimate);
  for (int k = 0; k < 300; ++k) {
    horizon.end_stage();
    horizon.begin_stage();
    inertial.predict(stage, {});
    Inertial::carry_anchors(stage);
    const Vec3 before = truth.p_WI;
    advance(truth, imu, 9.81);
    truth.anchors[0].p_IA_W -= truth.p_WI - before;
  }
  expect_mean_is_the_error(0.01);
}

// A reading made from the truth holds no news for a horizon whose mean is already the truth.
TEST_F(Jacobians, OfTheRangeSensor) {
  config.set("range.origin", "[0.1, 0.2, -0.1]");
  config.set("range.noise", 1e-4);
  RangeReading reading{1, kNow};
  const Vec3 origin = truth.p_WI + truth.R_WI * Vec3(0.1, 0.2, -0.1);
  reading.range = origin.z() / truth.R_WI(2, 2);
  RangeSensor::Memory memory;
  Stage stage = stage_of(estimate);
  RangeSensor(read_parameters(config)).write(stage, reading, memory);
  EXPECT_LT(horizon.covariance(block::kPosition, block::kPosition)(2, 2), 0.9 * kPrior);
  expect_mean_is_the_error(1e-3);
}

TEST_F(Jacobians, OfALatePose) {
  config.set("vision.camera_in_imu.xyz", "[0.02, 0, 0.01]");
  PoseSample pose{kNow - seconds(0.05)};
  const Stage real = stage_of(truth);
  const Lookback then = real.since(pose.t, kCamera);
  // The camera's world is the true anchor's frame.
  const Anchor& anchor = truth.anchors[0];
  const Mat3 R_WC = real.attitude_at(then);
  const Vec3 p_IC_W = real.offset_at(then) + R_WC * Vec3(0.02, 0, 0.01);
  pose.p_VC = anchor.R_WA.transpose() * (p_IC_W - anchor.p_IA_W);
  pose.R_VC = anchor.R_WA.transpose() * R_WC;
  Vision::Memory memory;
  memory.seen_at = 0.9;
  memory.continuity.follows({seconds(0.9)});
  Stage stage = stage_of(estimate);
  ASSERT_GT(Vision(read_parameters(config).vision, 0, kCamera).write(stage, pose, memory).duration,
            0);
  ASSERT_FALSE(memory.was_rejected);
  truth.anchors[0].p_IA_W = p_IC_W;
  truth.anchors[0].R_WA = R_WC;
  expect_mean_is_the_error(0.01);
}

// A flat foot that stands on the true anchor, read by joints that are late.
class LegJacobians : public Jacobians {
 protected:
  void write_leg() {
    config = Simulation(walking("biped")).config();
    config.set_list("robot.feet", {config.list("robot.feet")[0]});
    config.set("contact.slip_gain", 0);
    config.set("contact.rock", 0);
    const Kinematics kinematics(config);
    const Stage real = stage_of(truth);
    const Lookback then = real.since(kNow, kJoints);
    const Mat3 R_IW = real.attitude_at(then).transpose();
    Readings& readings = history[history.newest()];
    readings.contacts = ContactSample{kNow, {1}};
    readings.legs.count = 1;
    readings.legs.first_t = kNow;
    LinkMotion& foot = readings.legs.feet[0];
    foot.p_IL = R_IW * (truth.anchors[0].p_IA_W - real.offset_at(then));
    foot.R_IL = R_IW * truth.anchors[0].R_WA;

    Records<Legs::Memory> memories(usual_heap(), 1, /*foot_count=*/1);
    Legs::Memory& memory = memories[0];
    memory.taken = history.newest() - 1;
    memory.tracked.read_at = 0.995;
    memory.tracked.feet[0].R_IF = foot.R_IL;
    Stage stage = stage_of(estimate);
    Legs(read_parameters(config), kinematics).write(stage, memory);
  }
};

TEST_F(LegJacobians, OfAFootThatStands) {
  write_leg();
  for (const int informed : {block::anchor_point(0), block::anchor_rotation(0), block::kDelay}) {
    EXPECT_LT(horizon.variances(informed).sum(), 2.9 * kPrior) << informed;
  }
  expect_mean_is_the_error(0.01);
}

TEST_F(LegJacobians, OfAFootThatLands) {
  horizon.drop(block::anchor_point(0));
  horizon.drop(block::anchor_rotation(0));
  estimate.anchors[0] = {};
  write_leg();
  ASSERT_TRUE(estimate.anchors[0].has_point && estimate.anchors[0].has_rotation);
  expect_mean_is_the_error(0.01);
}

// If a start with unknown heading and position changes no estimate and leaves both as unknown as
// they were, then nothing was learnt about them.
TEST(Observability, LegsAndVisionSayNothingOfHeadingOrPosition) {
  Scenario scenario(with_camera(walking("biped", 4)));
  scenario.config.set("ground.memory", "false");
  const Kinematics kinematics(scenario.config);
  const Parameters parameters = read_parameters(scenario.config);
  Records<Snapshot> ends(usual_heap(), 2, StageWriter(parameters, kinematics).snapshot_sizes());
  std::array<Vec3, 2> variances;
  for (const int is_lost : {0, 1}) {
    StageWriter writer(parameters, kinematics);
    Horizon horizon(writer.horizon_size());
    History history(parameters, {2});
    const JointSample* joints = nullptr;
    std::optional<PoseSample> camera;
    for (const Arrival& arrival : scenario.arrivals) {
      if (const auto* read = std::get_if<JointSample>(&arrival.sample)) joints = read;
      if (const auto* pose = std::get_if<PoseSample>(&arrival.sample)) camera = *pose;
      const auto* imu = std::get_if<ImuSample>(&arrival.sample);
      if (imu == nullptr) continue;
      Readings& stage = history.append(
          imu->t, {0.005, 0.005 * imu->gyro, 0.005 * imu->accel, Vec3::Constant(1e-9),
                   Vec3::Constant(1e-6), imu->gyro, imu->accel});
      if (joints != nullptr) {
        stage.legs.count = 1;
        stage.legs.first_t = joints->t;
        kinematics.evaluate_feet(*std::exchange(joints, nullptr), stage.legs.feet.begin());
      }
      stage.camera = std::exchange(camera, std::nullopt);
      writer.write(history, history.newest(), horizon, ends[is_lost]);
      if (is_lost == 0 || imu->t != seconds(0.5)) continue;
      horizon.begin_stage();
      horizon.add_noise(block::kAttitude, Vec3(0, 0, 1).asDiagonal());
      horizon.add_noise(block::kPosition, Mat3::Identity());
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
