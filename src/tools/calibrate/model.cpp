#include "tools/calibrate/model.hpp"

#include "core/config/vector.hpp"

namespace footing::calibrate {
namespace {

bool are_flat(const Config& config, const Kinematics& kinematics) {
  if (config.text("robot.foot_shape") != "auto") return config.text("robot.foot_shape") == "flat";
  return kinematics.has_model() && kinematics.foot_count() > 0 &&
         config.number("robot.foot_radius") == 0 && kinematics.to_foot(0).joint_count() >= 6;
}

}  // namespace

Model::Model(const Config& config)
    : kinematics(config),
      has_flat_feet(are_flat(config, kinematics)),
      foot_radius(config.number("robot.foot_radius")),
      imu{vector_setting(config, "imu.gyro_offset"), vector_setting(config, "imu.accel_offset"),
          config.number("imu.accel_scale"), config.number("estimator.gravity")},
      gyro_noise(config.number("imu.gyro_noise")),
      accel_noise(config.number("imu.accel_noise")),
      R_IC(from_rpy(vector_setting(config, "vision.camera_in_imu.rpy"))),
      p_IC(vector_setting(config, "vision.camera_in_imu.xyz")),
      range_origin(vector_setting(config, "range.origin")),
      range_direction(vector_setting(config, "range.direction").normalized()),
      legs_to_imu(config.has("imu.delay") ? config.number("imu.delay") : 0),
      poses_to_imu(legs_to_imu - config.number("vision.delay")),
      ranges_to_imu(legs_to_imu - config.number("range.delay")) {}

LinkMotion foot_of(const Kinematics& kinematics, const Stretch::Legs& legs, int foot) {
  LinkMotion link;
  if (kinematics.has_model()) {
    kinematics.to_foot(foot).evaluate(legs.joints, link);
  } else {
    link.p_IL = legs.p_IF[foot];
  }
  return link;
}

}  // namespace footing::calibrate
