// A rectified left image, and what can be measured on it without a map.
#pragma once

#include <opencv2/core/mat.hpp>
#include <vector>

#include "vision/tracking/pose_solver.hpp"

namespace footing::stereo {

class Frame {
 public:
  explicit Frame(const cv::Mat& image);

  const cv::Mat& image() const { return image_; }

  // The strongest corner in each of the areas that has one, far enough inside for a Patch.
  std::vector<cv::Point> corners(const std::vector<cv::Rect>& areas) const;

  // Follows sightings in `earlier` into this frame by pyramidal optical flow, starting from where
  // the pose `guess` would put them. The result is rough, and has outliers.
  std::vector<Sighting> follow(const Frame& earlier, const std::vector<Sighting>& sightings,
                               const Pinhole& camera, const Pose& guess) const;

  // Looks for sightings in `earlier` all over this frame, for when there is no telling how the
  // camera has moved. It is slower and rougher than follow().
  std::vector<Sighting> seek(const Frame& earlier, const std::vector<Sighting>& sightings) const;

 private:
  cv::Mat image_;
  int scale_;      // pixels of image_ to one of small_
  cv::Mat small_;  // enough for rough work
  std::vector<cv::Mat> pyramid_;
};

}  // namespace footing::stereo
