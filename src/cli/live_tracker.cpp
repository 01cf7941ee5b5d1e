#include "cli/live_tracker.hpp"

#include <iostream>

#ifdef FOOTING_HAS_STEREO
#include "vision/odometry.hpp"
#endif

namespace footing {

#ifdef FOOTING_HAS_STEREO
namespace {

CameraInfo camera_info(const CameraInfoMessage& message) {
  return {static_cast<int>(message.width),
          static_cast<int>(message.height),
          message.distortion_model,
          message.D,
          message.K,
          message.R,
          message.P};
}

ImageView view(const live::GreyImage& image) {
  return {image.pixels.data(), image.width, image.height};
}

class StereoTracker : public live::Tracker {
 public:
  explicit StereoTracker(Config config) : config_(std::move(config)) {}

  void start(const StereoCalibration& calibration) { odometry_.emplace(calibration, config_); }

  bool calibrated() const override { return odometry_.has_value(); }

  void calibrate(const CameraInfoMessage& left, const CameraInfoMessage& right,
                 bool rectified) override {
    start(from_camera_info(camera_info(left), camera_info(right),
                           rectified || config_.flag("stereo.rectified")));
  }

  std::optional<PoseSample> track(Time t, const live::GreyImage& left,
                                  const live::GreyImage& right) override {
    return odometry_->track(t, view(left), view(right));
  }

  std::string why_lost() const override { return to_string(odometry_->tracking()); }

 private:
  Config config_;
  std::optional<StereoOdometry> odometry_;
};

}  // namespace

std::unique_ptr<live::Tracker> make_tracker(Config& config) {
  auto tracker = std::make_unique<StereoTracker>(config);
  if (config.has("stereo.calibration")) {
    const StereoCalibration calibration = load_calibration(config);
    adopt_camera_in_imu(calibration, config);
    tracker->start(calibration);
  }
  if (config.numbers("vision.camera_in_imu.rpy") == std::vector<double>(3, 0.0)) {
    std::cerr << "warning: the left camera's axes (x right, y down, z forward) are taken to be the "
                 "IMU's; if they are not, set vision.camera_in_imu.rpy\n";
  }
  return tracker;
}
#else
std::unique_ptr<live::Tracker> make_tracker(Config& /*config*/) {
  throw Error(
      "live.left_image needs the stereo odometry, which this build lacks: install OpenCV and build "
      "again with FOOTING_STEREO on, or name another source of poses in topics.poses");
}
#endif

}  // namespace footing
