// Whether an image is fit to track.
#pragma once

#include <opencv2/core/mat.hpp>

#include "vision/odometry.hpp"

namespace footing::stereo {

struct Quality {
  Tracking verdict = Tracking::Ok;  // or Dark, Blank or Blurred
  // Fine detail over coarse, in the direction where that is least. It is 0.11 with no fine detail
  // at all, and over 0.3 for an image in focus.
  double sharpness = 1;
};

Quality judge_image(const cv::Mat& image, double min_sharpness);

}  // namespace footing::stereo
