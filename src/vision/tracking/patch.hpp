// A small square of a keyframe, and how to find it again to a fraction of a pixel.
#pragma once

#include <opencv2/core/mat.hpp>
#include <optional>

#include "vision/tracking/pinhole.hpp"

namespace footing::stereo {

// Where a patch lies in an image: its offset x appears at pixel + shape * x.
struct Warp {
  Vec2 pixel = Vec2::Zero();
  Mat2 shape = Mat2::Identity();
};

struct Alignment {
  Warp warp;
  Mat2 covariance;  // of warp.pixel
};

class Patch {
 public:
  static constexpr int kRadius = 7;
  static constexpr int kSide = 2 * kRadius + 1;
  static constexpr int kMargin = kRadius + 2;  // the room that it needs around its centre

  Patch(const cv::Mat& image, cv::Point centre);

  // Inverse-compositional Lucas-Kanade over an affine warp, blind to gain and brightness. `guess`
  // must be good to about three pixels, and its shape to `shape_sigma`. Nothing if the image does
  // not show the patch there.
  std::optional<Alignment> align(const cv::Mat& image, const Warp& guess, double shape_sigma) const;

 private:
  using Pixels = Eigen::Matrix<float, kSide * kSide, 1>;

  Eigen::Matrix<double, 6, 1> gradient(const Pixels& error) const;

  Pixels values_;  // of zero mean and unit length
  Pixels du_;
  Pixels dv_;
  Eigen::Matrix<double, 6, 6> hessian_;
};

}  // namespace footing::stereo
