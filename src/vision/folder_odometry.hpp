// The odometry run over a folder of images, a pair at a time.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "vision/image_folder.hpp"
#include "vision/odometry.hpp"

namespace footing {

// The one that stereo.calibration names, or else the log's own. Throws Error.
StereoCalibration calibration_of_log(const std::string& log, const Config& config);

// Throws Error on files that cannot be read.
class FolderOdometry {
 public:
  FolderOdometry(const std::string& log, const Config& config);

  bool done() const { return next_ == images_.pairs.size(); }
  // The time of the next pair, on the IMU's clock.
  Time next_time() const { return images_.pairs[next_].t + calibration_.clock_offset; }
  // Nothing if that pair is lost.
  std::optional<PoseSample> track_next();

  const StereoCalibration& calibration() const { return calibration_; }
  std::size_t pairs() const { return images_.pairs.size(); }
  int restarts() const { return odometry_.restarts(); }
  std::vector<std::string> warnings() const;

 private:
  ImageList images_;
  StereoCalibration calibration_;
  StereoOdometry odometry_;
  std::size_t next_ = 0;
  std::map<Tracking, int> losses_;
};

}  // namespace footing
