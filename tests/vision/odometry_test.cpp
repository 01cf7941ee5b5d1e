// The odometry on rendered images, whose true poses are known exactly.
#include "vision/odometry.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/math/rotation.hpp"
#include "vision/scene.hpp"

namespace footing::test {
namespace {

using Pose = Eigen::Isometry3d;
constexpr Time kPeriod = 50'000'000;

StereoCalibration ideal_pair() {
  StereoCalibration calibration;
  calibration.left = calibration.right = {320, 240, 220, 220, 159.5, 119.5};
  calibration.p_LR = {0.1, 0, 0};
  return calibration;
}

// Unlike lenses, mounted askew, so that rectified and unrectified poses differ by 0.1 rad.
StereoCalibration crooked_pair(Lens lens) {
  StereoCalibration calibration;
  calibration.left = {320, 240, 230, 228, 155, 124, lens, {-0.28, 0.07, 0.001, -0.002}};
  calibration.right = {320, 240, 226, 225, 166, 117, lens, {-0.26, 0.06, -0.001, 0.001}};
  if (lens == Lens::Equidistant) {
    calibration.left.distortion = calibration.right.distortion = {0.02, -0.01, 0.003, 0};
    calibration.left.fx = calibration.left.fy = calibration.right.fx = calibration.right.fy = 160;
  }
  calibration.p_LR = {0.11, 0.008, -0.008};
  calibration.R_LR = exp_rotation({0.02, -0.03, 0.015});
  return calibration;
}

// About 0.6 m/s and 0.5 rad/s.
Pose stroll(int frame) {
  const double t = 0.05 * frame;
  return looking({-0.5 + 0.5 * t, 0.3 * std::sin(t), 0.8 + 0.05 * std::sin(5 * t)}, 0.5 * t,
                 0.4 + 0.1 * std::sin(3 * t));
}

// Bounces every 0.4 s, from 2 m/s downwards to 2 m/s upwards at once.
Pose hop(int frame) {
  const double t = 0.05 * frame;
  const double phase = std::fmod(t + 0.13, 0.4);
  return looking({-1 + 0.4 * t, -0.5, 0.45 + 4.9 * phase * (0.4 - phase)}, 0.1 * std::sin(4 * t),
                 0.7 + 0.15 * std::sin(9 * t));
}

// The scene and the odometry together, keeping score.
struct Rig {
  explicit Rig(const StereoCalibration& calibration = ideal_pair(), unsigned seed = 1)
      : scene(calibration, seed), odometry(calibration) {}

  std::optional<PoseSample> show(const Pair& pair) {
    return odometry.track(kPeriod * ++frames, pair.left.view(), pair.right.view());
  }

  // The pair seen from `T_WL` must give a pose. Its error is against the first such pair.
  PoseSample visit(const Pose& T_WL) {
    const std::optional<PoseSample> pose = show(scene.render(T_WL));
    EXPECT_TRUE(pose) << "frame " << frames << " is " << to_string(odometry.tracking());
    if (!pose) return {};
    if (!T_VW) {
      Pose T_VL(pose->R_VC);
      T_VL.translation() = pose->p_VC;
      T_VW = T_VL * T_WL.inverse();
    }
    const Pose truth = *T_VW * T_WL;
    position_error = pose->R_VC.transpose() * (pose->p_VC - truth.translation());
    orientation_error = log_rotation(truth.linear().transpose() * pose->R_VC);
    worst_position = std::max(worst_position, position_error.norm());
    worst_orientation = std::max(worst_orientation, orientation_error.norm());
    return *pose;
  }

  void follow(Pose (*path)(int), int first, int end) {
    for (int frame = first; frame < end; ++frame) visit(path(frame));
  }

  void expect_within(double metres, double radians) const {
    EXPECT_LT(worst_position, metres);
    EXPECT_LT(worst_orientation, radians);
    EXPECT_EQ(odometry.restarts(), 0);
  }

  void expect_lost(const Pair& pair, const std::string& why) {
    EXPECT_FALSE(show(pair));
    EXPECT_EQ(to_string(odometry.tracking()), why);
  }

  Scene scene;
  StereoOdometry odometry;
  int frames = 0;
  std::optional<Pose> T_VW;
  Vec3 position_error = Vec3::Zero();
  Vec3 orientation_error = Vec3::Zero();
  double worst_position = 0;
  double worst_orientation = 0;
};

TEST(StereoOdometry, StartsAtTheIdentityOnTheImusClock) {
  StereoCalibration calibration = crooked_pair(Lens::RadialTangential);
  calibration.clock_offset = -7;
  const PoseSample first = Rig(calibration).visit(stroll(0));
  EXPECT_EQ(first.t, kPeriod - 7);
  EXPECT_LT(first.p_VC.norm(), 1e-12);
  EXPECT_LT((first.R_VC - Mat3::Identity()).norm(), 1e-12);
  EXPECT_GT(first.position_covariance.determinant(), 0);
}

TEST(StereoOdometry, FollowsTheUnrectifiedCameraThroughEitherLens) {
  for (const Lens lens : {Lens::RadialTangential, Lens::Equidistant}) {
    Rig rig(crooked_pair(lens));
    rig.follow(stroll, 0, 30);
    rig.expect_within(0.002, 0.001);
  }
}

TEST(StereoOdometry, KeepsTrackingWithAPoorCalibration) {
  StereoCalibration believed = crooked_pair(Lens::RadialTangential);
  Rig rig(believed);
  believed.left.distortion[0] = believed.right.distortion[0] = -0.2;
  believed.R_LR *= exp_rotation({0.003, 0, 0});
  rig.odometry = StereoOdometry(believed);
  for (int frame = 0; frame < 40; frame += 2) rig.visit(stroll(frame));
  // That k1 bends the rays at each side by 0.08 * 0.75³ rad, and the turn sweeps the whole view.
  rig.expect_within(0.1, 1.5 * 2 * 0.08 * std::pow(0.75, 3));
}

TEST(StereoOdometry, TakesABaselineInAnyDirection) {
  for (const Vec3& baseline : {Vec3(-0.1, 0, 0), Vec3(0, 0.1, 0)}) {
    StereoCalibration calibration = ideal_pair();
    calibration.p_LR = baseline;
    Rig rig(calibration);
    rig.follow(stroll, 0, 6);
    rig.expect_within(0.002, 0.001);
  }
}

TEST(StereoOdometry, TakesLargeImages) {
  StereoCalibration calibration = ideal_pair();
  calibration.left = calibration.right = {1200, 400, 700, 700, 590, 205};
  Rig rig(calibration);
  rig.visit(stroll(0));
  rig.visit(stroll(2));
  rig.expect_within(0.001, 0.001);
}

TEST(StereoOdometry, KeepsUpWithAHopper) {
  Rig rig;
  rig.follow(hop, 0, 40);
  rig.expect_within(0.001, 0.001);
}

TEST(StereoOdometry, SurvivesASuddenSwing) {
  Rig rig;
  for (const double yaw : {0.0, 0.0, 0.45, 0.45, 0.0}) rig.visit(looking({0, 0, 0.8}, yaw, 0.2));
  rig.expect_within(0.001, 0.001);
}

TEST(StereoOdometry, FindsItsMapAfterALongStep) {
  Rig rig;
  rig.visit(looking({-1, 0, 0.8}, 0, 0.2));
  rig.visit(looking({-0.8, -0.6, 0.9}, -0.2, 0.25));
  rig.expect_within(0.003, 0.001);
}

TEST(StereoOdometry, IgnoresAMovingObjectAndChangingExposure) {
  Rig rig;
  for (int frame = 0; frame < 20; ++frame) {
    rig.scene.crate = {1.1, 0.6 - 0.03 * frame, 0.3};
    rig.scene.gain = frame % 3 == 2 ? 0.5 : 1.1;
    rig.visit(stroll(frame / 2));
  }
  rig.expect_within(0.001, 0.001);
}

// A consistent covariance gives a mean normalised squared error of 1 on each axis.
TEST(StereoOdometry, CovarianceMatchesTheErrorAgainstTheMap) {
  for (const double noise : {1.0, 8.0}) {
    double position = 0;
    double orientation = 0;
    constexpr int kScenes = 6;
    constexpr int kFrames = 4;
    for (int seed = 0; seed < kScenes; ++seed) {
      Rig rig(ideal_pair(), seed + 1);
      rig.scene.noise = noise;
      const auto path = seed % 2 == 0 ? stroll : hop;
      rig.visit(path(5 * seed));
      for (int frame = 1; frame <= kFrames; ++frame) {
        const PoseSample pose = rig.visit(path(5 * seed + frame));
        position += rig.position_error.dot(pose.position_covariance.inverse() * rig.position_error);
        orientation += rig.orientation_error.dot(pose.orientation_covariance.inverse() *
                                                 rig.orientation_error);
      }
    }
    for (const double sum : {position, orientation}) {
      const double mean = sum / (3 * kScenes * kFrames);
      EXPECT_GT(mean, 0.4) << "noise " << noise;
      EXPECT_LT(mean, 2) << "noise " << noise;
    }
  }
}

TEST(StereoOdometry, IsLostOnBadImagesAndFindsItsMapAgain) {
  Rig rig;
  rig.follow(stroll, 0, 3);

  rig.scene.gain = 0.02;
  rig.expect_lost(rig.scene.render(stroll(3)), "dark");
  rig.scene.gain = 30;
  rig.expect_lost(rig.scene.render(stroll(4)), "blank");
  rig.scene.gain = 1;
  const Pair sharp = rig.scene.render(stroll(5));
  const auto blur = [](const GreyImage& image) { return blurred(blurred(image, 5, 5), 5, 5); };
  rig.expect_lost({blur(sharp.left), blur(sharp.right)}, "blurred");
  rig.expect_lost({blurred(sharp.left, 15, 0), blurred(sharp.right, 15, 0)}, "blurred");
  rig.scene.gain = 0;
  rig.scene.noise = 40;
  rig.expect_lost(rig.scene.render(stroll(7)), "no_depth");

  rig.scene.gain = 1;
  rig.scene.noise = 2;
  rig.follow(stroll, 8, 11);
  rig.expect_within(0.001, 0.001);
}

TEST(StereoOdometry, ClaimsNoMotionAcrossANewMap) {
  Rig rig;
  rig.follow(stroll, 0, 2);
  const PoseSample before = rig.visit(stroll(2));

  // Views that have nothing in common never give a pose, however sharp each is.
  for (const double yaw : {2.0, 4.2}) {
    rig.expect_lost(rig.scene.render(looking({0, 0, 1}, yaw, 0.1)), "unmatched");
  }
  rig.T_VW.reset();
  const PoseSample after = rig.visit(looking({0, 0, 1}, 4.2, 0.1));
  EXPECT_EQ(rig.odometry.restarts(), 1);
  EXPECT_LT((after.p_VC - before.p_VC).norm(), 0.002);
  EXPECT_EQ(after.position_covariance(0, 0), StereoOdometry::kUnknownVariance);
  EXPECT_EQ(after.orientation_covariance(2, 2), StereoOdometry::kUnknownVariance);

  const PoseSample next = rig.visit(looking({0.05, 0, 1}, 4.25, 0.1));
  EXPECT_LT(rig.position_error.norm(), 0.003);
  EXPECT_LT(next.position_covariance.trace(), 1e-4);
}

TEST(StereoOdometry, GivesNoPoseFromAMiswiredPair) {
  Rig rig;
  const Pair pair = rig.scene.render(stroll(0));
  rig.expect_lost({pair.right, pair.left}, "no_depth");
  rig.expect_lost({pair.left, pair.left}, "no_depth");
  EXPECT_TRUE(rig.show(pair));
  --rig.frames;
  rig.expect_lost(pair, "out_of_order");
}

TEST(StereoOdometry, ReadsPaddedRowsAndRefusesTheWrongSize) {
  Rig rig;
  rig.visit(stroll(0));
  const Pair pair = rig.scene.render(stroll(0));
  std::vector<std::uint8_t> padded(std::size_t{333} * 240);
  for (std::size_t v = 0; v < 240; ++v)
    std::copy_n(&pair.left.pixels[v * 320], 320, &padded[v * 333]);
  const auto pose =
      rig.odometry.track(2 * kPeriod, {padded.data(), 320, 240, 333}, pair.right.view());
  EXPECT_LT(pose.value_or(PoseSample{0, Vec3::Ones()}).p_VC.norm(), 0.001);

  EXPECT_THROW(rig.odometry.track(3 * kPeriod, {padded.data(), 333, 240}, pair.right.view()),
               Error);
  EXPECT_THROW(rig.odometry.track(3 * kPeriod, pair.left.view(), {nullptr, 320, 240}), Error);
}

TEST(StereoOdometry, RefusesCamerasThatShareNoView) {
  StereoCalibration calibration = ideal_pair();
  calibration.p_LR = {0, 0, 0.1};
  EXPECT_THROW(StereoOdometry{calibration}, Error);
  calibration = ideal_pair();
  calibration.R_LR = exp_rotation({0, 2, 0});
  EXPECT_THROW(StereoOdometry{calibration}, Error);
}

}  // namespace
}  // namespace footing::test
