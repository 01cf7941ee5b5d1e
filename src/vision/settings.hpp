// The settings of the stereo odometry.
#pragma once

#include "core/config/setting.hpp"

namespace footing {

inline Settings stereo_settings() {
  // clang-format off
  return {
    {"stereo.calibration", Kind::Path, "", "", {},
     "A Kalibr camchain file, an EuRoC folder, or the left camera's file (EuRoC or ROS). By default, the calibration that comes with the images."},
    {"stereo.right_calibration", Kind::Path, "", "", {},
     "The right camera's file, where each camera has its own."},
    {"stereo.rectified", Kind::Flag, "false", "", {},
     "With a ROS calibration: the images are rectified already (image_rect)."},
    {"stereo.features", Kind::Integer, "200", "", {50, 2000},
     "About how many points are tracked in each image. More take longer and give steadier poses."},
    {"stereo.min_sharpness", Kind::Number, "0.21", "", {0, 1},
     "Images less sharp than this count as blurred. Lower it for a scene that has only soft shading."},
  };
  // clang-format on
}

}  // namespace footing
