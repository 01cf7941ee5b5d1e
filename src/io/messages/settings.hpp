// Which topics of a bag or a live robot carry each stream, and how to read them.
#pragma once

#include "core/config/setting.hpp"

namespace footing {

inline Settings topic_settings() {
  // clang-format off
  return {
    {"topics.imu", Kind::Text, "auto", "", {},
     "The Imu topic, or Unitree's LowState or HighState. auto finds it by its type."},
    {"topics.joints", Kind::Names, "auto", "", {},
     "The JointState, LowState or HighState topic, or several JointState topics that hold some joints each; auto or none."},
    {"topics.feet", Kind::Text, "auto", "", {},
     "For a robot without a URDF, the HighState topic that has its feet's positions; auto or none."},
    {"topics.contacts", Kind::Text, "auto", "", {},
     "A std_msgs MultiArray topic with a value from 0 to 1 for each foot, or champ's or Spot's contacts; auto or none."},
    {"topics.forces", Kind::Names, "auto", "", {},
     "A WrenchStamped topic for each of robot.feet in turn, or one MultiArray, LowState or HighState topic; auto or none."},
    {"topics.poses", Kind::Text, "auto", "", {},
     "The PoseStamped, PoseWithCovarianceStamped or Odometry topic of a visual odometry; auto or none."},
    {"topics.range", Kind::Text, "auto", "", {},
     "The Range topic of a sensor that points at the ground; auto or none."},
    {"sources.NAME.topic", Kind::Text, "", "", {},
     "Its topic in a bag or on the network: a pose, a point, a NavSatFix or a twist."},
    {"topics.joint_names", Kind::Names, "", "", {},
     "What a JointState calls the URDF's joints, with a minus for one that turns the other way, as in [left_knee=LKnee, right_knee=-RKnee]."},
    {"topics.foot_order", Kind::Names, "", "", {},
     "The foot that each value of a message belongs to. By default robot.feet for an array, and the vendor's order for others."},
    {"topics.motor_order", Kind::Names, "", "", {},
     "The joint that each motor of a LowState drives, or one of go2, h1, g1, h1_2 and h2. By default, the one of these that fits the URDF."},
  };
  // clang-format on
}

}  // namespace footing
