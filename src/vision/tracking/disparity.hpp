// Finds a patch of the left image along the same row of the right one.
#pragma once

#include <opencv2/core/mat.hpp>
#include <optional>

#include "vision/tracking/patch.hpp"

namespace footing::stereo {

struct Disparity {
  double pixels = 0;
  double variance = 0;
  Vec2 slope = Vec2::Zero();  // its change across the patch, which gives the surface's slant
};

// `patch` is the one at `centre` in `left`. Nothing if there is no match, or more than one.
std::optional<Disparity> measure_disparity(const Patch& patch, cv::Point centre,
                                           const cv::Mat& left, const cv::Mat& right);

}  // namespace footing::stereo
