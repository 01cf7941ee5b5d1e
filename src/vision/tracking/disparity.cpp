#include "vision/tracking/disparity.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace footing::stereo {
namespace {

// The search window is low, since the ground shears from one camera to the other.
constexpr int kHalfWidth = 6;
constexpr int kHalfHeight = 3;
constexpr int kWidth = 2 * kHalfWidth + 1;
constexpr int kHeight = 2 * kHalfHeight + 1;

constexpr float kLeastScore = 0.7F;
// A rival's mismatch must be this many times the best one's, and at least kLeastLead more.
constexpr float kRivalRatio = 2;
constexpr float kLeastLead = 0.02F;
constexpr double kSlantSigma = 0.15;
constexpr double kRowTolerance = 2;  // pixels, which a fair calibration keeps within

Eigen::ArrayXf row_of(const cv::Mat& image, int v, int first, int count) {
  using Bytes = Eigen::Array<std::uint8_t, Eigen::Dynamic, 1>;
  return Eigen::Map<const Bytes>(image.ptr<std::uint8_t>(v) + first, count).cast<float>() - 128;
}

// The normalised correlation of the window at `centre` with `count` windows from column `first`.
Eigen::ArrayXf correlate(const cv::Mat& left, cv::Point centre, const cv::Mat& right, int first,
                         int count) {
  Eigen::Array<float, kWidth, kHeight> window;
  for (int j = 0; j < kHeight; ++j) {
    window.col(j) = row_of(left, centre.y - kHalfHeight + j, centre.x - kHalfWidth, kWidth);
  }
  window -= window.mean();
  window /= std::max(window.matrix().norm(), 1.0F);

  const int span = count + kWidth - 1;
  Eigen::ArrayXf products = Eigen::ArrayXf::Zero(count);
  Eigen::ArrayXf sums = Eigen::ArrayXf::Zero(span);
  Eigen::ArrayXf squares = Eigen::ArrayXf::Zero(span);
  for (int j = 0; j < kHeight; ++j) {
    const Eigen::ArrayXf row = row_of(right, centre.y - kHalfHeight + j, first - kHalfWidth, span);
    sums += row;
    squares += row.square();
    for (int i = 0; i < kWidth; ++i) products += window(i, j) * row.segment(i, count);
  }
  for (int k = 0; k < count; ++k) {
    const float sum = sums.segment<kWidth>(k).sum();
    const float spread = squares.segment<kWidth>(k).sum() - sum * sum / (kWidth * kHeight);
    products[k] /= std::sqrt(std::max(spread, 1.0F));
  }
  return products;
}

bool has_rival(const Eigen::ArrayXf& scores, Eigen::Index best) {
  const float mismatch = 1 - scores[best];
  const float bar = 1 - std::max(kRivalRatio * mismatch, mismatch + kLeastLead);
  for (Eigen::Index k = 1; k + 1 < scores.size(); ++k) {
    const bool peak = scores[k] >= scores[k - 1] && scores[k] >= scores[k + 1];
    if (peak && std::abs(k - best) > 1 && scores[k] > bar) return true;
  }
  return false;
}

}  // namespace

std::optional<Disparity> measure_disparity(const Patch& patch, cv::Point centre,
                                           const cv::Mat& left, const cv::Mat& right) {
  const int first = std::max(centre.x - std::max(left.cols, left.rows) / 3, kHalfWidth);
  const int last = centre.x + 1;
  const Eigen::ArrayXf scores = correlate(left, centre, right, first, last - first + 1);
  Eigen::Index best = 0;
  if (scores.maxCoeff(&best) < kLeastScore || has_rival(scores, best)) return std::nullopt;

  const Warp guess{Vec2(first + static_cast<double>(best), centre.y), Mat2::Identity()};
  const std::optional<Alignment> found = patch.align(right, guess, kSlantSigma);
  if (!found || std::abs(found->warp.pixel.y() - centre.y) > kRowTolerance) return std::nullopt;
  Disparity disparity{centre.x - found->warp.pixel.x(), found->covariance(0, 0),
                      Vec2::UnitX() - found->warp.shape.row(0).transpose()};
  if (disparity.pixels < -0.5) return std::nullopt;
  return disparity;
}

}  // namespace footing::stereo
