#include "vision/tracking/quality.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <opencv2/core.hpp>

namespace footing::stereo {
namespace {

constexpr int kFine = 3;  // pixels
constexpr int kCoarse = 9;
// In grey levels. With less contrast than this, detail drowns in a sensor's noise.
constexpr double kLeastContrast = 4;
constexpr double kDark = 16;

// The RMS second difference between pixels that are `step` apart.
double detail(const cv::Mat& image, cv::Point step) {
  constexpr int kStride = 5;
  const std::ptrdiff_t offset = step.y * static_cast<std::ptrdiff_t>(image.step) + step.x;
  std::int64_t sum = 0;
  std::int64_t count = 0;
  for (int v = kCoarse; v < image.rows - kCoarse; v += kStride) {
    const auto* row = image.ptr<std::uint8_t>(v);
    for (int u = kCoarse; u < image.cols - kCoarse; u += kStride, ++count) {
      const std::int64_t difference = row[u - offset] - 2 * row[u] + row[u + offset];
      sum += difference * difference;
    }
  }
  return std::sqrt(static_cast<double>(sum) / static_cast<double>(count));
}

}  // namespace

Quality judge_image(const cv::Mat& image, double min_sharpness) {
  Quality quality;
  double contrast = 0;
  // Motion blurs an image in one direction alone.
  for (const cv::Point direction : {cv::Point(1, 0), {0, 1}, {1, 1}, {1, -1}}) {
    const double coarse = detail(image, kCoarse * direction);
    contrast = std::max(contrast, coarse);
    if (coarse == 0) continue;
    quality.sharpness = std::min(quality.sharpness, detail(image, kFine * direction) / coarse);
  }
  if (contrast < kLeastContrast) {
    quality.verdict = cv::mean(image)[0] < kDark ? Tracking::Dark : Tracking::Blank;
  } else if (quality.sharpness < min_sharpness) {
    quality.verdict = Tracking::Blurred;
  }
  return quality;
}

}  // namespace footing::stereo
