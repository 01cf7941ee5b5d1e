// What the robot is: its structure, where its sensors sit and what is known of their errors.
#include "core/config/setting.hpp"

namespace footing {

Settings robot_settings() {
  // clang-format off
  return {
    {"robot.urdf", Kind::Path, "", "", {},
     "The robot's URDF. Without one, foot positions are given directly and the base is the IMU."},
    {"robot.base", Kind::Text, "", "", {},
     "The link whose state is estimated. By default, the IMU's link."},
    {"robot.imu", Kind::Text, "", "", {},
     "The link that the IMU is fixed to. By default, the base."},
    {"robot.imu_in_link.xyz", Kind::Vector, "[0, 0, 0]", "m", {-100, 100},
     "The IMU's position in that link, for a URDF that has no link of the IMU's own."},
    {"robot.imu_in_link.rpy", Kind::Vector, "[0, 0, 0]", "rad", {-6.3, 6.3},
     "The IMU's orientation in that link, as in a URDF."},
    {"robot.feet", Kind::Names, "", "", {},
     "The links that touch the ground: none to eight."},
    {"robot.joints", Kind::Names, "", "", {},
     "The order of the values in a joint sample. By default, the joints that the feet and base need."},
    {"robot.foot_radius", Kind::Number, "0", "m", {0, 0.5},
     "The radius of a ball foot, which rolls. Its link's origin is the ball's centre."},
    {"robot.foot_shape", Kind::Choice, "auto", "[auto, point, flat]", {},
     "A flat foot also holds its orientation. auto: flat if each leg has six joints or more and no foot radius is set."},
    {"robot.joint_zeros", Kind::Names, "", "rad or m", {},
     "What joints read at the URDF's zero, as in [left_knee=0.02, right_knee=-0.01]. It is subtracted from their readings."},
    {"robot.leg_scale", Kind::Number, "1", "", {0.5, 2},
     "The real length of the legs' links over their length in the URDF."},
    {"imu.gyro_offset", Kind::Vector, "[0, 0, 0]", "rad/s", {-1, 1},
     "The known part of the gyro's bias. It is subtracted from the readings, and the estimated bias is what remains."},
    {"imu.accel_scale", Kind::Number, "1", "", {0.5, 2},
     "What the accelerometer reads over what it should. The readings are divided by it."},
    {"imu.accel_offset", Kind::Vector, "[0, 0, 0]", "m/s²", {-5, 5},
     "The known part of the accelerometer's bias. It is subtracted after that division."},
    {"contact.delay", Kind::Number, "0", "s", {-0.2, 0.2},
     "How long the stamps of flags and forces lag the joints'. Negative if they lead."},
    {"vision.delay", Kind::Number, "0", "s", {-1, 1},
     "The same for poses. This is an error in their stamps, not the time that they take to arrive."},
    {"range.delay", Kind::Number, "0", "s", {-0.2, 0.2},
     "The same for ranges."},
    {"vision.camera_in_imu.xyz", Kind::Vector, "[0, 0, 0]", "m", {-100, 100},
     "The camera's position in the IMU frame."},
    {"vision.camera_in_imu.rpy", Kind::Vector, "[0, 0, 0]", "rad", {-6.3, 6.3},
     "The camera's orientation in the IMU frame, as in a URDF."},
    {"range.origin", Kind::Vector, "[0, 0, 0]", "m", {-100, 100},
     "Where the range sensor's ray starts, in the IMU frame."},
    {"range.direction", Kind::Vector, "[0, 0, -1]", "", {-1, 1},
     "The direction of that ray, in the IMU frame."},
    {"ground.height", Kind::Number, "0", "m", {-1e4, 1e4},
     "The world height of the level ground that the range sensor and the ground constraint refer to."},
  };
  // clang-format on
}

}  // namespace footing
