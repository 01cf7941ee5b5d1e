#include "vision/odometry.hpp"

#include <opencv2/core/utility.hpp>
#include <string>
#include <utility>

#include "vision/tracking/quality.hpp"
#include "vision/tracking/rectifier.hpp"
#include "vision/tracking/tracker.hpp"

namespace footing {
namespace {

constexpr Time kLongestJolt = 1'000'000'000;
constexpr double kJoltSharpness = 0.75;  // as a share of the sharpness before

std::string size_text(int width, int height) {
  return std::to_string(width) + " x " + std::to_string(height);
}

cv::Mat wrap(const ImageView& image, const Camera& camera, const std::string& side) {
  if (image.width != camera.width || image.height != camera.height) {
    throw Error("the " + side + " image is " + size_text(image.width, image.height) +
                ", but its calibration is for " + size_text(camera.width, camera.height) +
                ". Use the calibration of this resolution");
  }
  const auto width = static_cast<std::size_t>(image.width);
  if (image.pixels == nullptr || (image.stride != 0 && image.stride < width)) {
    throw Error("the " + side + " image has no pixels, or rows shorter than its width");
  }
  // cv::Mat has no read-only form. Nothing writes to it.
  return {image.height, image.width, CV_8UC1, const_cast<std::uint8_t*>(image.pixels),
          image.stride};
}

const StereoCalibration& checked(const StereoCalibration& calibration) {
  check_calibration(calibration);
  return calibration;
}

}  // namespace

class StereoOdometry::Impl {
 public:
  Impl(const StereoCalibration& calibration, const Config& config)
      : calibration_(checked(calibration)),
        rectifier_(calibration),
        features_(config.integer("stereo.features")),
        min_sharpness_(config.number("stereo.min_sharpness")) {}

  std::optional<PoseSample> track(Time t, const ImageView& left, const ImageGetter& right) {
    tracking_ = update(t, wrap(left, calibration_.left, "left"), right);
    if (tracking_ != Tracking::Ok) return std::nullopt;
    PoseSample pose = latest_pose(t);
    if (std::exchange(new_map_, false)) {
      ++restarts_;
      pose.position_covariance = pose.orientation_covariance = kUnknownVariance * Mat3::Identity();
    }
    return pose;
  }

  const StereoCalibration& calibration() const { return calibration_; }
  Tracking tracking() const { return tracking_; }
  int restarts() const { return restarts_; }

 private:
  Tracking update(Time t, const cv::Mat& raw_left, const ImageGetter& right) {
    if (latest_ && t <= *latest_) return Tracking::OutOfOrder;
    latest_ = t;
    const cv::Mat image = rectifier_.left(raw_left);
    const stereo::Quality quality = stereo::judge_image(image, min_sharpness_);
    if (quality.verdict != Tracking::Ok) return quality.verdict;

    const stereo::Frame left(image);
    if (follow(t, left)) {
      if (tracker_->wants_keyframe()) tracker_->add_keyframe(rectified(right));
    } else if (is_passing_blur(t, quality)) {
      return Tracking::Blurred;
    } else if (const Tracking started = start_map(t, left, right); started != Tracking::Ok) {
      return started;
    }
    sharpness_ = quality.sharpness;
    return Tracking::Ok;
  }

  cv::Mat rectified(const ImageGetter& right) const {
    return rectifier_.right(wrap(right(), calibration_.right, "right"));
  }

  // The old map comes first, since only it keeps the poses in one frame.
  bool follow(Time t, const stereo::Frame& left) {
    if (!tracker_) return false;
    if (!tracker_->track(t, left)) {
      if (!successor_ || !successor_->track(t, left)) return false;
      tracker_ = std::move(successor_);
      new_map_ = true;
    }
    successor_.reset();
    return true;
  }

  // A jolt is soon over, and then the old map will serve again.
  bool is_passing_blur(Time t, const stereo::Quality& quality) const {
    return tracker_ && t - tracker_->time() < kLongestJolt &&
           quality.sharpness < kJoltSharpness * sharpness_;
  }

  Tracking start_map(Time t, const stereo::Frame& left, const ImageGetter& right) {
    const stereo::Pose T_CV =
        tracker_ ? tracker_->T_CV() : stereo::Pose(Mat3(rectifier_.R_LC().transpose()));
    std::optional<stereo::Tracker> started =
        stereo::Tracker::start(rectifier_.pinhole(), features_, t, left, rectified(right), T_CV);
    if (!started) return Tracking::NoDepth;
    if (!tracker_) {
      tracker_ = std::move(started);
      return Tracking::Ok;
    }
    // It gives no pose until it has tracked something. Otherwise a camera that moves too fast to
    // track would seem to stand still.
    successor_ = std::move(started);
    return Tracking::Unmatched;
  }

  PoseSample latest_pose(Time t) const {
    const stereo::Pose T_VC = tracker_->T_CV().inverse();
    const stereo::Mat6& covariance = tracker_->covariance();
    const Mat3& R_LC = rectifier_.R_LC();
    PoseSample pose;
    pose.t = t + calibration_.clock_offset;
    pose.p_VC = T_VC.translation() + Vec3::Zero();  // which turns -0 into 0
    pose.R_VC = T_VC.linear() * R_LC.transpose();
    pose.position_covariance = R_LC * covariance.topLeftCorner<3, 3>() * R_LC.transpose();
    pose.orientation_covariance = R_LC * covariance.bottomRightCorner<3, 3>() * R_LC.transpose();
    return pose;
  }

  StereoCalibration calibration_;
  stereo::Rectifier rectifier_;
  int features_;
  double min_sharpness_;

  std::optional<stereo::Tracker> tracker_;
  std::optional<stereo::Tracker> successor_;  // a new map on trial, while the old one is lost
  double sharpness_ = 0;                      // of the latest image that gave a pose
  std::optional<Time> latest_;
  Tracking tracking_ = Tracking::NoDepth;
  bool new_map_ = false;  // and it has given no pose yet
  int restarts_ = 0;
};

StereoOdometry::StereoOdometry(const StereoCalibration& calibration, const Config& config) {
  // OpenCV's workers would compete with the control loop for its core, and gain little.
  cv::setNumThreads(0);
  impl_ = std::make_unique<Impl>(calibration, config);
}

StereoOdometry::~StereoOdometry() = default;
StereoOdometry::StereoOdometry(StereoOdometry&&) noexcept = default;
StereoOdometry& StereoOdometry::operator=(StereoOdometry&&) noexcept = default;

std::optional<PoseSample> StereoOdometry::track(Time t, const ImageView& left,
                                                const ImageView& right) {
  wrap(right, impl_->calibration().right, "right");  // to check it, keyframe or not
  return impl_->track(t, left, [&] { return right; });
}

std::optional<PoseSample> StereoOdometry::track_lazily(Time t, const ImageView& left,
                                                       const ImageGetter& right) {
  return impl_->track(t, left, right);
}

Tracking StereoOdometry::tracking() const noexcept { return impl_->tracking(); }

int StereoOdometry::restarts() const noexcept { return impl_->restarts(); }

const char* to_string(Tracking tracking) noexcept {
  switch (tracking) {
    case Tracking::Ok:
      return "ok";
    case Tracking::Dark:
      return "dark";
    case Tracking::Blank:
      return "blank";
    case Tracking::Blurred:
      return "blurred";
    case Tracking::NoDepth:
      return "no_depth";
    case Tracking::Unmatched:
      return "unmatched";
    case Tracking::OutOfOrder:
      return "out_of_order";
  }
  return "unknown";
}

}  // namespace footing
