#include "vision/tracking/rectifier.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <opencv2/imgproc.hpp>

namespace footing::stereo {
namespace {

// Larger images are halved, so that patches and thresholds in pixels suit every camera.
constexpr int kLongestSide = 1100;
constexpr int kShortestSide = 64;
// tan(55°). Further from its axis, a pinhole stretches a fisheye's image too much.
constexpr double kWidestRay = 1.43;

// x runs along the baseline, and z is as near as it can be to both optical axes.
Mat3 rectified_axes(const StereoCalibration& calibration) {
  const Vec3 x = calibration.p_LR.normalized();
  const Vec3 y = (Vec3::UnitZ() + calibration.R_LR.col(2)).cross(x).normalized();
  Mat3 R_LC;
  R_LC << x, y, x.cross(y);
  return R_LC;
}

bool sees(const Camera& camera, const Vec3& direction) {
  if (!(direction.z() > 0.1)) return false;
  const Vec3 ray = direction / direction.z();
  const Vec2 pixel = camera.project(ray);
  // Beyond the field that it was fitted to, a distortion polynomial folds back into the image.
  constexpr double kStep = 1e-4;
  Mat2 J;
  J << camera.project(ray + kStep * Vec3::UnitX()) - pixel,
      camera.project(ray + kStep * Vec3::UnitY()) - pixel;
  const bool unfolded = J.determinant() > 0.05 * camera.fx * camera.fy * kStep * kStep;
  return unfolded && pixel.minCoeff() >= 0 && pixel.x() <= camera.width - 1 &&
         pixel.y() <= camera.height - 1;
}

// Grows a rectangle from the origin, a pixel a side at a time, while its edge is `visible`.
cv::Rect grow_rectangle(const std::function<bool(const Vec2&)>& visible) {
  constexpr int kSamples = 16;
  std::array<int, 4> reach{};  // towards -x, -y, +x and +y
  std::array<bool, 4> growing{true, true, true, true};
  while (std::find(growing.begin(), growing.end(), true) != growing.end()) {
    for (int side = 0; side < 4; ++side) {
      const int along = 1 - side % 2;
      Vec2 point;
      point[side % 2] = side < 2 ? -(reach[side] + 1) : reach[side] + 1;
      for (int i = 0; i <= kSamples && growing[side]; ++i) {
        point[along] = (reach[along] + reach[along + 2]) * (1.0 * i / kSamples) - reach[along];
        growing[side] = visible(point);
      }
      if (growing[side]) ++reach[side];
    }
  }
  return {-reach[0], -reach[1], reach[0] + reach[2] + 1, reach[1] + reach[3] + 1};
}

}  // namespace

Rectifier::Rectifier(const StereoCalibration& calibration) : R_LC_(rectified_axes(calibration)) {
  const Camera& left = calibration.left;
  const Camera& right = calibration.right;
  const Mat3 R_RC = calibration.R_LR.transpose() * R_LC_;
  while (std::max(left.width, left.height) >> halvings_ > kLongestSide) ++halvings_;
  const double focal = std::ldexp(std::min(left.fx + left.fy, right.fx + right.fy) / 2, -halvings_);

  const cv::Rect view = grow_rectangle([&](const Vec2& pixel) {
    const Vec3 ray = (pixel / focal).homogeneous();
    return pixel.cwiseAbs().maxCoeff() < std::min(kWidestRay * focal, 1.0 * kLongestSide) &&
           sees(left, R_LC_ * ray) && sees(right, R_RC * ray);
  });
  if (std::min(view.width, view.height) < kShortestSide) {
    throw Error(
        "by their calibration, the two cameras share too little of their view. They must stand "
        "side by side and look the same way, in optical frames (x right, y down, z forward), with "
        "focal lengths and centres in pixels");
  }
  pinhole_ = {view.width, view.height, focal, Vec2(-view.x, -view.y), calibration.p_LR.norm()};
  left_ = make_table(left, R_LC_);
  right_ = make_table(right, R_RC);
}

Rectifier::Table Rectifier::make_table(const Camera& camera, const Mat3& R_camera_C) const {
  const double scale = std::ldexp(256.0, -halvings_);
  const auto in_256ths = [&](double coordinate, int size) {
    const long last = 256L * ((size >> halvings_) - 1) - 1;
    return std::clamp(std::lround(scale * coordinate), 0L, last);
  };
  Table table;
  table.reserve(static_cast<std::size_t>(pinhole_.width) * pinhole_.height);
  for (int v = 0; v < pinhole_.height; ++v) {
    for (int u = 0; u < pinhole_.width; ++u) {
      const Vec2 pixel = camera.project(R_camera_C * pinhole_.ray(Vec2(u, v)));
      const long x = in_256ths(pixel.x(), camera.width);
      const long y = in_256ths(pixel.y(), camera.height);
      table.push_back({static_cast<std::uint16_t>(x / 256), static_cast<std::uint16_t>(y / 256),
                       static_cast<std::uint8_t>(x % 256), static_cast<std::uint8_t>(y % 256)});
    }
  }
  return table;
}

// cv::remap does the same, but more slowly, and rounds to a 32nd of a pixel.
cv::Mat Rectifier::resample(const cv::Mat& raw, const Table& table) const {
  cv::Mat source = raw;
  for (int i = 0; i < halvings_; ++i) cv::pyrDown(source, source);
  cv::Mat sharp(pinhole_.height, pinhole_.width, CV_8UC1);
  const std::uint8_t* const pixels = source.data;
  const std::size_t stride = source.step;
  std::uint8_t* result = sharp.data;
  for (const Origin& origin : table) {
    const std::uint8_t* p = pixels + origin.v * stride + origin.u;
    const int top = 256 * p[0] + origin.across * (p[1] - p[0]);
    const int bottom = 256 * p[stride] + origin.across * (p[stride + 1] - p[stride]);
    *result++ = static_cast<std::uint8_t>((256 * top + origin.down * (bottom - top) + 32768) >> 16);
  }
  cv::Mat smooth;
  cv::GaussianBlur(sharp, smooth, {3, 3}, 0);
  return smooth;
}

}  // namespace footing::stereo
