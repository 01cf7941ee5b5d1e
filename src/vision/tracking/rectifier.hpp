// Resamples a real pair's images into those of an ideal pair, whose rows correspond.
#pragma once

#include <cstdint>
#include <opencv2/core/mat.hpp>
#include <vector>

#include "vision/calibration.hpp"
#include "vision/tracking/pinhole.hpp"

namespace footing::stereo {

class Rectifier {
 public:
  // Throws Error if the two cameras share too little of their view.
  explicit Rectifier(const StereoCalibration& calibration);

  const Pinhole& pinhole() const { return pinhole_; }
  const Mat3& R_LC() const { return R_LC_; }

  // Every pixel of the result is valid. It is smoothed a little, which interpolation needs.
  cv::Mat left(const cv::Mat& raw) const { return resample(raw, left_); }
  cv::Mat right(const cv::Mat& raw) const { return resample(raw, right_); }

 private:
  // Where a rectified pixel comes from: a raw pixel, and 256ths of the way to its neighbours.
  struct Origin {
    std::uint16_t u;
    std::uint16_t v;
    std::uint8_t across;
    std::uint8_t down;
  };
  using Table = std::vector<Origin>;

  Table make_table(const Camera& camera, const Mat3& R_camera_C) const;
  cv::Mat resample(const cv::Mat& raw, const Table& table) const;

  int halvings_ = 0;
  Mat3 R_LC_;
  Pinhole pinhole_;
  Table left_;
  Table right_;
};

}  // namespace footing::stereo
