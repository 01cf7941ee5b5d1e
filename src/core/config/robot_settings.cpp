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
  };
  // clang-format on
}

}  // namespace footing
