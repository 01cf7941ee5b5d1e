// Which topics of a bag or a live robot carry each stream, and how to read them.
#pragma once

#include "core/config/setting.hpp"

namespace footing {

inline Settings topic_settings() {
  // clang-format off
  return {
    {"topics.imu", Kind::Text, "auto", "", {},
     "The Imu or Unitree LowState topic. auto finds it by its type."},
    {"topics.joints", Kind::Names, "auto", "", {},
     "The JointState or LowState topic, or several JointState topics that hold some joints each; auto or none."},
    {"topics.contacts", Kind::Text, "auto", "", {},
     "A std_msgs MultiArray topic with a value from 0 to 1 for each foot; auto or none."},
    {"topics.forces", Kind::Names, "auto", "", {},
     "A WrenchStamped topic for each of robot.feet in turn, or one MultiArray or LowState topic; auto or none."},
    {"topics.poses", Kind::Text, "auto", "", {},
     "The PoseStamped, PoseWithCovarianceStamped or Odometry topic of a visual odometry; auto or none."},
    {"topics.range", Kind::Text, "auto", "", {},
     "The Range topic of a sensor that points at the ground; auto or none."},
    {"topics.foot_order", Kind::Names, "", "", {},
     "The foot that each value of an array belongs to. By default robot.feet, and FR, FL, RR, RL in a LowState."},
    {"topics.motor_order", Kind::Names, "", "", {},
     "The joint that each motor of a LowState drives. By default Go2's for unitree_go, and G1's for unitree_hg."},
  };
  // clang-format on
}

}  // namespace footing
