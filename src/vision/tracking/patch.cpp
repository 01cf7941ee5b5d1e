#include "vision/tracking/patch.hpp"

#include <cmath>
#include <cstdint>

#include "vision/tracking/solve.hpp"

namespace footing::stereo {
namespace {

constexpr int kRadius = Patch::kRadius;
constexpr int kCount = Patch::kSide * Patch::kSide;
using Pixels = Eigen::Matrix<float, kCount, 1>;

constexpr int kIterations = 10;
constexpr double kConverged = 0.02;  // pixels
constexpr double kFurthest = 5;      // pixels from the guess
constexpr float kLeastCorrelation = 0.9F;
// In a smoothed image, about this many neighbours share one independent error.
constexpr double kPixelsPerError = 8;
// What interpolation and an affine model of the surface leave, however clean the image.
constexpr double kLeastSigma = 0.02;  // pixels

// Each pixel's offset from the centre, along u or along v.
Pixels offsets(bool along_u) {
  Pixels result;
  for (int i = 0; i < kCount; ++i) {
    const int index = along_u ? i % Patch::kSide : i / Patch::kSide;
    result[i] = static_cast<float>(index - kRadius);
  }
  return result;
}

const Pixels& offsets_u() {
  static const Pixels result = offsets(true);
  return result;
}

const Pixels& offsets_v() {
  static const Pixels result = offsets(false);
  return result;
}

// Bilinear. False if the warp leaves the image.
bool sample(const cv::Mat& image, const Warp& warp, Pixels& values) {
  const Vec2 reach = kRadius * warp.shape.cwiseAbs().rowwise().sum() + Vec2::Constant(0.01);
  const Vec2 last(image.cols - 1, image.rows - 1);
  const bool inside = ((warp.pixel - reach).array() > 0).all() &&
                      ((warp.pixel + reach).array() < last.array()).all();
  if (!inside) return false;

  const Eigen::Vector2f centre = warp.pixel.cast<float>();
  const Eigen::Matrix2f A = warp.shape.cast<float>();
  const Pixels us = (A(0, 0) * offsets_u() + A(0, 1) * offsets_v()).array() + centre.x();
  const Pixels vs = (A(1, 0) * offsets_u() + A(1, 1) * offsets_v()).array() + centre.y();
  const std::size_t stride = image.step;
  for (int i = 0; i < kCount; ++i) {
    const int u = static_cast<int>(us[i]);
    const int v = static_cast<int>(vs[i]);
    const float across = us[i] - static_cast<float>(u);
    const std::uint8_t* p = image.data + v * stride + u;
    const float top = static_cast<float>(p[0]) + across * static_cast<float>(p[1] - p[0]);
    p += stride;
    const float bottom = static_cast<float>(p[0]) + across * static_cast<float>(p[1] - p[0]);
    values[i] = top + (vs[i] - static_cast<float>(v)) * (bottom - top);
  }
  return true;
}

}  // namespace

Patch::Patch(const cv::Mat& image, cv::Point centre) {
  const auto at = [&](int u, int v) {
    return static_cast<float>(image.at<std::uint8_t>(centre.y + v, centre.x + u));
  };
  for (int v = -kRadius, i = 0; v <= kRadius; ++v) {
    for (int u = -kRadius; u <= kRadius; ++u, ++i) {
      values_[i] = at(u, v);
      du_[i] = (at(u + 1, v) - at(u - 1, v)) / 2;
      dv_[i] = (at(u, v + 1) - at(u, v - 1)) / 2;
    }
  }
  values_.array() -= values_.mean();
  const float scale = 1 / std::max(values_.norm(), 1.0F);
  values_ *= scale;
  du_ *= scale;
  dv_ *= scale;

  // The parameters are the shift, then the change of shape column by column.
  for (int k = 0; k < 6; ++k) {
    Pixels column = k % 2 == 0 ? du_ : dv_;
    if (k >= 2) column.array() *= (k < 4 ? offsets_u() : offsets_v()).array();
    // Whatever a change of brightness or gain could explain says nothing about the warp.
    column.array() -= column.mean();
    column -= column.dot(values_) * values_;
    hessian_.col(k) = gradient(column);
  }
}

Vec6 Patch::gradient(const Pixels& error) const {
  const Pixels u = du_.cwiseProduct(error);
  const Pixels v = dv_.cwiseProduct(error);
  Vec6 result;
  result << u.sum(), v.sum(), u.dot(offsets_u()), v.dot(offsets_u()), u.dot(offsets_v()),
      v.dot(offsets_v());
  return result;
}

std::optional<Alignment> Patch::align(const cv::Mat& image, const Warp& guess,
                                      double shape_sigma) const {
  Warp warp = guess;
  const Mat2 guess_inverse = guess.shape.inverse();
  Pixels seen;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    if (!sample(image, warp, seen)) break;
    seen.array() -= seen.mean();
    seen /= std::max(seen.norm(), 1.0F);
    const float correlation = seen.dot(values_);
    if (correlation < 0.2F) break;
    const Pixels error = seen - correlation * values_;

    // The guessed shape is a prior. It binds most while the error is large.
    const double noise = kPixelsPerError * error.squaredNorm() / kCount + 1e-9;
    const double stiffness = noise / (shape_sigma * shape_sigma);
    const Mat2 strain = guess_inverse * warp.shape - Mat2::Identity();
    Mat6 H = hessian_;
    Vec6 g = gradient(error) / correlation;
    H.diagonal().tail<4>().array() += stiffness;
    g.tail<4>() += stiffness * Eigen::Map<const Eigen::Vector4d>(strain.data());
    const Vec6 step = solve(H, g);

    warp.shape *= (Mat2::Identity() + Eigen::Map<const Mat2>(step.data() + 2)).inverse();
    warp.pixel -= warp.shape * step.head<2>();
    if (!((warp.pixel - guess.pixel).norm() < kFurthest)) break;
    if (step.head<2>().norm() + kRadius * step.tail<4>().norm() / 4 > kConverged) continue;
    if (correlation < kLeastCorrelation) break;
    const Mat2 covariance = noise * invert(H).topLeftCorner<2, 2>();
    return Alignment{warp, warp.shape * covariance * warp.shape.transpose() +
                               kLeastSigma * kLeastSigma * Mat2::Identity()};
  }
  return std::nullopt;
}

}  // namespace footing::stereo
