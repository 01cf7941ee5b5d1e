#include "vision/calibration.hpp"

#include <gtest/gtest.h>

#include "core/math/rotation.hpp"
#include "support/data.hpp"

namespace footing {
namespace {

// One rig in each format. The right camera is 0.1 m along the left one's x; the left one looks
// along the IMU's x, from 0.2 m ahead of it.
const char* const kKalibr = R"(cam0:
  camera_model: pinhole
  intrinsics: [450, 440, 370, 250]
  distortion_model: equidistant
  distortion_coeffs: [0.02, -0.01, 0.03, 0.04]
  resolution: [752, 480]
  T_cam_imu:
  - [0, -1, 0, 0]
  - [0, 0, -1, 0]
  - [1, 0, 0, -0.2]
  - [0, 0, 0, 1]
  timeshift_cam_imu: -2.5e-03
cam1:
  camera_model: pinhole
  intrinsics: [451, 441, 371, 251]
  distortion_model: radtan
  distortion_coeffs: [-0.28, 0.07, 0, 0]
  resolution: [752, 480]
  T_cn_cnm1:
  - [1, 0, 0, -0.1]
  - [0, 1, 0, 0]
  - [0, 0, 1, 0]
  - [0, 0, 0, 1]
)";

std::string euroc(const std::string& x, const std::string& y) {
  return "%YAML:1.0\nT_BS:\n  cols: 4\n  rows: 4\n  data: [0, 0, 1, " + x + ", -1, 0, 0, " + y +
         ", 0, -1, 0, 0, 0, 0, 0, 1]\n"
         "resolution: [752, 480]\ncamera_model: pinhole\nintrinsics: [450, 440, 370, 250] #fu\n"
         "distortion_model: radial-tangential\ndistortion_coefficients: [-0.28, 0.07, 0, 0]\n";
}

void expect_the_rig(const StereoCalibration& calibration) {
  EXPECT_LT((calibration.p_LR - Vec3(0.1, 0, 0)).norm(), 1e-12);
  EXPECT_TRUE(calibration.R_LR.isIdentity(1e-12));
  EXPECT_TRUE(calibration.has_imu);
  EXPECT_LT((calibration.p_IL - Vec3(0.2, 0, 0)).norm(), 1e-12);
  EXPECT_LT((calibration.R_IL.col(2) - Vec3::UnitX()).norm(), 1e-12);
  EXPECT_EQ(calibration.left.fy, 440);
  EXPECT_EQ(calibration.left.height, 480);
}

// The expected pixels are those of cv::projectPoints and cv::fisheye::projectPoints.
TEST(Camera, ProjectsAsOpenCvDoes) {
  Camera camera{752, 480, 450, 440, 370, 250};
  camera.distortion = {-0.28, 0.07, 0.003, -0.002, 0.01, 0.02, -0.03, 0.04};
  const Vec3 point(0.5, -0.3, 0.9);
  EXPECT_LT((camera.project(point) - Eigen::Vector2d(591.101965181, 120.619291538)).norm(), 1e-8);
  camera.lens = Lens::Equidistant;
  camera.distortion = {0.02, -0.01, 0.03, 0.04};
  EXPECT_LT((camera.project(point) - Eigen::Vector2d(593.402363113, 118.937280307)).norm(), 1e-8);
  EXPECT_EQ(camera.project(Vec3::UnitZ()), Eigen::Vector2d(370, 250));
}

TEST(Calibration, ReadsKalibr) {
  const TempDir folder;
  const StereoCalibration calibration = load_calibration(folder.write("camchain.yaml", kKalibr));
  expect_the_rig(calibration);
  EXPECT_EQ(calibration.clock_offset, -2'500'000);
  EXPECT_EQ(calibration.left.lens, Lens::Equidistant);
  EXPECT_EQ(calibration.right.lens, Lens::RadialTangential);
  EXPECT_EQ(calibration.right.cx, 371);
  expect_the_rig(load_calibration(folder.path()));
}

TEST(Calibration, ReadsEurocWithAnImuAwayFromTheBody) {
  const TempDir folder;
  folder.write("mav0/cam0/sensor.yaml", euroc("0.5", "0"));
  folder.write("mav0/cam1/sensor.yaml", euroc("0.5", "-0.1"));
  folder.write("mav0/imu0/sensor.yaml", "T_BS: {data: [1,0,0,0.3, 0,1,0,0, 0,0,1,0, 0,0,0,1]}");
  expect_the_rig(load_calibration(folder.path()));
}

// R and P are what cv::stereoRectify gives for the transform that is expected back.
TEST(Calibration, RecoversTheUnrectifiedPairFromRosFiles) {
  const TempDir folder;
  const std::string left = folder.write("left.yaml", R"(image_width: 752
image_height: 480
camera_matrix: {rows: 3, cols: 3, data: [450, 0, 370, 0, 440, 250, 0, 0, 1]}
distortion_model: plumb_bob
distortion_coefficients: {rows: 1, cols: 5, data: [-0.2, 0, 0, 0, 0.01]}
rectification_matrix:
  data: [0.992701032, -0.0874408044, -0.0830588147, 0.0866387028, 0.996152085, -0.0132196679,
         0.0838951498, 0.00592707002, 0.99645696]
projection_matrix: {data: [440, 0, 421.059883, 0, 0, 440, 251.860527, 0, 0, 0, 1, 0]}
)");
  const std::string right = folder.write("right.yaml", R"(width: 752
height: 480
distortion_model: plumb_bob
d: []
k: [450, 0, 370, 0, 440, 250, 0, 0, 1]
r: [0.997858141, -0.0362857506, -0.0544286259, 0.0368063784, 0.999285468, 0.0085932917,
    0.0540779208, -0.0105782067, 0.998480686]
p: [440, 0, 421.059883, -48.5038885, 0, 440, 251.860527, 0, 0, 0, 1, 0]
---
)");
  const StereoCalibration raw = load_calibration(left, right);
  const Mat3 R_RL = exp_rotation({0.02, -0.03, 0.05});
  EXPECT_LT((raw.R_LR - R_RL.transpose()).norm(), 1e-7);
  EXPECT_LT((R_RL * raw.p_LR + Vec3(-0.11, 0.004, 0.006)).norm(), 1e-7);
  EXPECT_EQ(raw.left.distortion[4], 0.01);
  EXPECT_FALSE(raw.has_imu);

  const StereoCalibration rectified = load_calibration(left, right, true);
  EXPECT_LT((rectified.p_LR - Vec3(raw.p_LR.norm(), 0, 0)).norm(), 1e-7);
  EXPECT_EQ(rectified.left.cx, 421.059883);
  EXPECT_TRUE(rectified.left.distortion.empty());

  EXPECT_NE(error_of([&] { load_calibration(left, left); }).find("no baseline"), std::string::npos);
  EXPECT_NE(error_of([&] { load_calibration(left); }).find("stereo.right_calibration"),
            std::string::npos);
}

TEST(Calibration, NamesTheFileAndTheFault) {
  struct Case {
    std::string from;
    std::string to;
    std::string message;
  };
  const std::vector<Case> cases{
      {"pinhole", "omni", ":2: camera_model must be pinhole"},
      {"450, 440,", "450,", ":3: intrinsics has 3 numbers"},
      {"450,", "wide,", ":3: intrinsics holds"},
      {"450,", "nan,", ":3: intrinsics holds"},
      {"450, 440", "0.004, 0.004", "give them in pixels"},
      {"[752, 480]", "[240, 752]", "outside its image"},
      {"equidistant", "fov", ":4: distortion_model cannot be used"},
      {"[0, -1, 0, 0]", "[0, 1, 0, 0]", "T_cam_imu is not a rigid transform"},
      {"-0.1]", "-100]", "lengths in metres"},
      {"-2.5e-03", "2500", "Give it in seconds"},
      {"cam1", "cam2", "'cam1' is missing"},
      {"cam1", "cam0", "'cam0' is given twice"},
      {"cam0", "left", "is not a calibration"},
      {"250]", "250", "is not valid YAML"},
  };
  const TempDir folder;
  for (const Case& fault : cases) {
    std::string text = kKalibr;
    const std::string file =
        folder.write("rig.yaml", text.replace(text.find(fault.from), fault.from.size(), fault.to));
    const std::string message = error_of([&] { load_calibration(file); });
    EXPECT_EQ(message.find(file), 0U) << message;
    EXPECT_NE(message.find(fault.message), std::string::npos) << message;
  }
}

// The second mount is pitched by a right angle, where roll and yaw are not unique.
TEST(Calibration, FillsInOnlyWhatTheUserLeftUnset) {
  for (const Vec3& rpy : {Vec3(0.3, -0.4, 2), Vec3(0.3, EIGEN_PI / 2, 1)}) {
    StereoCalibration calibration;
    calibration.has_imu = true;
    calibration.p_IL = {0.2, 0, 0};
    calibration.R_IL = from_rpy(rpy);
    Config config;
    config.set("vision.camera_in_imu.xyz", "[0, 0.5, 0]");
    adopt_camera_in_imu(calibration, config);
    EXPECT_EQ(config.numbers("vision.camera_in_imu.xyz"), (std::vector<double>{0, 0.5, 0}));
    const Vec3 adopted(config.numbers("vision.camera_in_imu.rpy").data());
    EXPECT_LT((from_rpy(adopted) - calibration.R_IL).norm(), 1e-7);
  }
}

}  // namespace
}  // namespace footing
