#include "vision/calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/math/rotation.hpp"

namespace footing {
namespace {

constexpr int kLongestSide = 16384;

// Calibration files often round to four or five digits.
bool is_rotation(const Mat3& R) {
  return (R.transpose() * R - Mat3::Identity()).norm() < 5e-3 && R.determinant() > 0;
}

void check_camera(const Camera& camera, const char* side) {
  const auto fail = [&](const std::string& problem) {
    throw Error(fmt::format("the {} camera's {}", side, problem));
  };
  if (std::min(camera.width, camera.height) < 64 ||
      std::max(camera.width, camera.height) > kLongestSide) {
    fail(fmt::format("resolution is {} x {}, but each side must be 64 to {} pixels", camera.width,
                     camera.height, kLongestSide));
  }
  if (!(camera.fx >= 10 && camera.fy >= 10 && camera.fx < 1e6 && camera.fy < 1e6)) {
    fail(fmt::format("focal lengths are {} and {}. Calibrate it, and give them in pixels",
                     camera.fx, camera.fy));
  }
  if (!(camera.cx > 0 && camera.cx < camera.width && camera.cy > 0 && camera.cy < camera.height)) {
    fail(fmt::format("centre ({}, {}) is outside its image of {} x {}. The order is fx, fy, cx, cy",
                     camera.cx, camera.cy, camera.width, camera.height));
  }
  const std::size_t most = camera.lens == Lens::Equidistant ? 4 : 8;
  for (std::size_t i = 0; i < camera.distortion.size(); ++i) {
    if (!std::isfinite(camera.distortion[i])) fail("distortion is not finite");
    if (i >= most && camera.distortion[i] != 0) {
      fail(fmt::format("lens model takes at most {} distortion coefficients", most));
    }
  }
}

Camera camera_of(const CameraInfo& info, bool rectified) {
  if (rectified) return {info.width, info.height, info.P[0], info.P[5], info.P[2], info.P[6]};
  return {info.width,
          info.height,
          info.K[0],
          info.K[4],
          info.K[2],
          info.K[5],
          lens_named(info.distortion_model),
          info.D};
}

// From the camera's own frame to the rectified one. Simulators often leave it zero.
Mat3 rectification_of(const CameraInfo& info, bool rectified) {
  const Mat3 R = Eigen::Map<const Mat3>(info.R.data()).transpose();
  return rectified || R.isZero(0) ? Mat3::Identity() : R;
}

// In the rectified frame.
Vec3 position_of(const CameraInfo& info) {
  return {-info.P[3] / info.P[0], -info.P[7] / info.P[5], 0};
}

}  // namespace

Eigen::Vector2d Camera::project(const Eigen::Vector3d& point) const {
  std::array<double, 8> k{};
  std::copy_n(distortion.begin(), std::min(distortion.size(), k.size()), k.begin());
  const double x = point.x() / point.z();
  const double y = point.y() / point.z();
  const double r2 = x * x + y * y;
  if (lens == Lens::Equidistant) {
    const double r = std::sqrt(r2);
    const double angle = std::atan(r);
    const double a2 = angle * angle;
    const double bent = angle * (1 + a2 * (k[0] + a2 * (k[1] + a2 * (k[2] + a2 * k[3]))));
    const double scale = r > 0 ? bent / r : 1;
    return {fx * scale * x + cx, fy * scale * y + cy};
  }
  const double radial =
      (1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]))) / (1 + r2 * (k[5] + r2 * (k[6] + r2 * k[7])));
  return {fx * (radial * x + 2 * k[2] * x * y + k[3] * (r2 + 2 * x * x)) + cx,
          fy * (radial * y + 2 * k[3] * x * y + k[2] * (r2 + 2 * y * y)) + cy};
}

Lens lens_named(const std::string& name) {
  for (const char* known :
       {"radial-tangential", "radtan", "plumb_bob", "rational_polynomial", "none", ""}) {
    if (name == known) return Lens::RadialTangential;
  }
  for (const char* known : {"equidistant", "equi", "fisheye"}) {
    if (name == known) return Lens::Equidistant;
  }
  throw Error("the distortion model '" + name +
              "' is not supported. Calibrate with radtan, plumb_bob, rational_polynomial or "
              "equidistant");
}

void check_calibration(const StereoCalibration& calibration) {
  check_camera(calibration.left, "left");
  check_camera(calibration.right, "right");
  if (!is_rotation(calibration.R_LR) || !is_rotation(calibration.R_IL)) {
    throw Error("a camera's orientation is not a rotation matrix. Give it row by row, in full");
  }
  const double baseline = calibration.p_LR.norm();
  if (!(baseline > 0.005 && baseline < 5)) {
    throw Error(fmt::format(
        "the cameras are {:.4g} m apart. Give each its own calibration, with lengths in metres",
        baseline));
  }
  if (!calibration.p_IL.allFinite()) throw Error("the camera's position is not finite");
}

StereoCalibration from_camera_info(const CameraInfo& left, const CameraInfo& right,
                                   bool rectified) {
  StereoCalibration calibration;
  calibration.left = camera_of(left, rectified);
  calibration.right = camera_of(right, rectified);
  check_camera(calibration.left, "left");
  check_camera(calibration.right, "right");
  const Vec3 baseline = position_of(right) - position_of(left);
  if (!baseline.allFinite() || baseline.isZero(0)) {
    throw Error(
        "the projection matrices (P) give no baseline. The right camera's fourth entry must be "
        "-fx times the baseline in metres: calibrate the two cameras as a stereo pair");
  }
  const Mat3 R_LC = rectification_of(left, rectified).transpose();
  calibration.p_LR = R_LC * baseline;
  calibration.R_LR = R_LC * rectification_of(right, rectified);
  check_calibration(calibration);
  return calibration;
}

void adopt_camera_in_imu(const StereoCalibration& calibration, Config& config) {
  if (!calibration.has_imu) return;
  const auto adopt = [&](const char* key, const Vec3& value) {
    if (config.numbers(key) != std::vector<double>(3, 0.0)) return;
    config.set(key, fmt::format("[{}, {}, {}]", value.x(), value.y(), value.z()));
  };
  adopt("vision.camera_in_imu.xyz", calibration.p_IL);
  adopt("vision.camera_in_imu.rpy", to_rpy(calibration.R_IL));
}

}  // namespace footing
