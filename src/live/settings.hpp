// The settings of the live node.
#pragma once

#include "core/config/setting.hpp"

namespace footing {

inline Settings live_settings() {
  // clang-format off
  return {
    {"live.odometry", Kind::Text, "/odom", "", {},
     "The topic on which the estimate is published."},
    {"live.odom_frame", Kind::Text, "odom", "", {},
     "The name of the world frame in the odometry and the tf."},
    {"live.base_frame", Kind::Text, "", "", {},
     "The name of the base frame there. By default robot.base, or else robot.imu, or else base_link."},
    {"live.tf", Kind::Flag, "true", "", {},
     "Whether to publish the transforms from the one to the other on tf. Turn it off if another node does."},
    {"live.map_odometry", Kind::Text, "/odom_map", "", {},
     "The topic on which the map pose is published, if a source is in the map."},
    {"live.map_frame", Kind::Text, "map", "", {},
     "The name of the map's frame there and in the tf."},
    {"live.map_tf", Kind::Flag, "true", "", {},
     "Whether live.tf includes the transform from the map to the world frame. Turn it off if a localizer publishes that."},
    {"live.forces", Kind::Text, "/forces", "", {},
     "The start of the topics on which each foot's force and the external force are published."},
    {"live.left_image", Kind::Text, "", "", {},
     "The left Image topic of a stereo camera, for footing's own visual odometry."},
    {"live.right_image", Kind::Text, "", "", {},
     "Its right Image topic."},
  };
  // clang-format on
}

}  // namespace footing
