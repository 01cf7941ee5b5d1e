#include "vision/folder_odometry.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"
#include "vision/image_file.hpp"

namespace footing {
namespace {

const char* remedy(Tracking loss) {
  switch (loss) {
    case Tracking::Dark:
      return "too dark. Add light or gain";
    case Tracking::Blank:
      return "without contrast. Check the exposure, and that the view has texture";
    case Tracking::Blurred:
      return "blurred. Shorten the exposure, or for a soft scene lower stereo.min_sharpness";
    case Tracking::NoDepth:
      return "too few points with depth. If it lasts, check the calibration, and that cam0 and "
             "cam1 are not swapped";
    default:
      return "unlike the view before. Raise the frame rate if the camera moved too far";
  }
}

}  // namespace

StereoCalibration calibration_of_log(const std::string& log, const Config& config) {
  if (config.has("stereo.calibration") || config.has("stereo.right_calibration")) {
    return load_calibration(config);
  }
  return load_calibration(log, "", config.flag("stereo.rectified"));
}

FolderOdometry::FolderOdometry(const std::string& log, const Config& config)
    : images_(list_images(log)),
      calibration_(calibration_of_log(log, config)),
      odometry_(calibration_, config) {}

std::optional<PoseSample> FolderOdometry::track_next() {
  const ImagePair& pair = images_.pairs[next_++];
  const GreyImage left = read_image(pair.left, calibration_.left);
  GreyImage right;  // decoding it takes about as long as tracking does
  std::optional<PoseSample> pose = odometry_.track_lazily(pair.t, left.view(), [&] {
    right = read_image(pair.right, calibration_.right);
    return right.view();
  });
  if (!pose) ++losses_[odometry_.tracking()];
  return pose;
}

std::vector<std::string> FolderOdometry::warnings() const {
  std::vector<std::string> all = images_.warnings;
  for (const auto& [loss, count] : losses_) {
    all.push_back(fmt::format("lost on {} of images: {}", counted(count, "pair"), remedy(loss)));
  }
  if (restarts() > 0) {
    all.push_back(
        fmt::format("the odometry started a new map {}, with the motion across each break unknown",
                    counted(restarts(), "time")));
  }
  return all;
}

}  // namespace footing
