// A stereo camera's calibration. L and R are the optical frames (x right, y down, z forward) of
// the two cameras before rectification, and I is the IMU. Poses are of L.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "footing/config.hpp"
#include "footing/samples.hpp"

namespace footing {

enum class Lens : std::uint8_t {
  RadialTangential,  // k1 k2 p1 p2 [k3 [k4 k5 k6]]: also called radtan, plumb_bob or rational
  Equidistant,       // k1 k2 k3 k4: also called fisheye
};

// Whole-numbered pixel coordinates are pixel centres, as in OpenCV.
struct Camera {
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  Lens lens = Lens::RadialTangential;
  std::vector<double> distortion{};  // missing coefficients are zero

  // The pixel at which a point in front of the camera appears.
  Eigen::Vector2d project(const Eigen::Vector3d& point) const;
};

struct StereoCalibration {
  Camera left;
  Camera right;
  Eigen::Vector3d p_LR = Eigen::Vector3d::Zero();  // (baseline, 0, 0) for an ideal pair
  Eigen::Matrix3d R_LR = Eigen::Matrix3d::Identity();

  // The odometry needs none of the rest to track.
  bool has_imu = false;  // whether p_IL and R_IL are known
  Eigen::Vector3d p_IL = Eigen::Vector3d::Zero();
  Eigen::Matrix3d R_IL = Eigen::Matrix3d::Identity();
  Time clock_offset = 0;  // added to an image's stamp to put it on the IMU's clock
};

// The fields of a ROS sensor_msgs/CameraInfo. Matrices are row-major.
struct CameraInfo {
  int width = 0;
  int height = 0;
  std::string distortion_model{};
  std::vector<double> D{};
  std::array<double, 9> K{};
  std::array<double, 9> R{};
  std::array<double, 12> P{};
};

// Everything below throws Error on a calibration that cannot be right.

// `rectified` is for images that the driver has rectified already (image_rect). L is then the
// rectified left camera.
StereoCalibration from_camera_info(const CameraInfo& left, const CameraInfo& right,
                                   bool rectified = false);

// One Kalibr camchain file or EuRoC folder; or two files, left and right, each an EuRoC
// sensor.yaml or a ROS camera calibration.
StereoCalibration load_calibration(const std::string& path, const std::string& right_path = "",
                                   bool rectified = false);

// The same, from the settings stereo.calibration, stereo.right_calibration and stereo.rectified.
StereoCalibration load_calibration(const Config& config);

// Takes "plumb_bob", "radtan", "equidistant" and the like.
Lens lens_named(const std::string& name);

void check_calibration(const StereoCalibration& calibration);

// Fills in those of vision.camera_in_imu.xyz and .rpy that are still zero, if the calibration
// knows where the IMU is. Call it before making the Estimator.
void adopt_camera_in_imu(const StereoCalibration& calibration, Config& config);

}  // namespace footing
