#include "vision/image_source.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "core/math/time.hpp"
#include "io/stream/streams.hpp"
#include "io/text/strings.hpp"
#include "vision/folder_odometry.hpp"

namespace footing {
namespace {

bool needs_odometry(const std::string& log, const Config& config) {
  if (log.empty() || !has_stereo_images(log) || config.has("vision.poses")) return false;
  const std::string stream = kStreamNames[stream_of<PoseSample>()];
  const std::vector<std::string> ignored = config.list("log.ignore");
  if (std::find(ignored.begin(), ignored.end(), stream) != ignored.end()) return false;
  const std::filesystem::path folder(log);
  return !std::filesystem::exists(folder / kTumPosesFile) &&
         !std::filesystem::exists(folder / (stream + ".csv"));
}

bool camera_is_placed(const Config& config) {
  const std::vector<double> zero(3, 0.0);
  return config.numbers("vision.camera_in_imu.xyz") != zero ||
         config.numbers("vision.camera_in_imu.rpy") != zero;
}

class ImageSource : public Source {
 public:
  ImageSource(std::unique_ptr<Source> others, const std::string& log, const Config& config)
      : others_(std::move(others)),
        odometry_(log, config),
        latency_(to_nanoseconds(config.number("vision.latency"))),
        camera_is_placed_(odometry_.calibration().has_imu || camera_is_placed(config)) {}

  bool next(Arrival& arrival) override {
    // Images that come after the last of the other samples could change no estimate.
    if (!holding_ && !others_->next(held_)) {
      ended_ = true;
      return false;
    }
    holding_ = true;
    while (!odometry_.done() && odometry_.next_time() + latency_ <= held_.arrived) {
      overlaps_ = overlaps_ || started_;
      if (const std::optional<PoseSample> pose = odometry_.track_next()) {
        arrival = {pose->t + latency_, *pose};
        return true;
      }
    }
    arrival = held_;
    holding_ = false;
    started_ = true;
    return true;
  }

  double progress() const override { return others_->progress(); }

  std::vector<std::string> notes() const override {
    std::vector<std::string> all = others_->notes();
    all.push_back("poses: stereo odometry on " +
                  counted(static_cast<long long>(odometry_.pairs()), "pair") + " of images");
    return all;
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = others_->warnings();
    for (const std::string& warning : odometry_.warnings()) all.push_back(warning);
    if (!camera_is_placed_) {
      all.emplace_back(
          "the calibration does not say where the IMU is, so the camera's optical frame is taken "
          "to be the IMU's. Set vision.camera_in_imu");
    }
    if (ended_ && !overlaps_) {
      all.emplace_back("no image falls within the IMU's span of time. Stamp both by one clock");
    }
    return all;
  }

 private:
  std::unique_ptr<Source> others_;
  FolderOdometry odometry_;
  Time latency_;
  bool camera_is_placed_;

  Arrival held_;  // the next of the other samples, while holding_
  bool holding_ = false;
  bool started_ = false;
  bool overlaps_ = false;  // an image has come between two other samples
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Source> with_stereo_poses(std::unique_ptr<Source> others, const std::string& log,
                                          const Config& config) {
  if (!needs_odometry(log, config)) return others;
  return std::make_unique<ImageSource>(std::move(others), log, config);
}

void adopt_log_calibration(const std::string& log, Config& config) {
  if (needs_odometry(log, config)) adopt_camera_in_imu(calibration_of_log(log, config), config);
}

}  // namespace footing
