// The robot and its sensors, as one guess at the calibration has them.
#pragma once

#include "core/kinematics/kinematics.hpp"
#include "tools/calibrate/stretch.hpp"

namespace footing::calibrate {

struct ImuModel {
  bool operator==(const ImuModel& other) const {
    return gyro_offset == other.gyro_offset && accel_bias == other.accel_bias &&
           accel_scale == other.accel_scale;
  }

  Vec3 gyro_offset = Vec3::Zero();
  Vec3 accel_bias = Vec3::Zero();
  double accel_scale = 1;
  double gravity = 0;
};

struct Model {
  explicit Model(const Config& config);

  Kinematics kinematics;
  bool has_flat_feet;
  double foot_radius;
  ImuModel imu;
  double gyro_noise;
  double accel_noise;
  Vec3 level_I = Vec3::UnitX();  // a direction that is level on average, to give a heading
  Mat3 R_IC;
  Vec3 p_IC;
  Vec3 range_origin;
  Vec3 range_direction;
  // What to add to a stream's stamp to get the IMU's stamp of the same moment.
  double legs_to_imu;
  double poses_to_imu;
  double ranges_to_imu;
};

LinkMotion foot_of(const Kinematics& kinematics, const Stretch::Legs& legs, int foot);

}  // namespace footing::calibrate
