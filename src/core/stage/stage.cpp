#include "core/stage/stage.hpp"

#include "core/math/time.hpp"

namespace footing {

Stage::Stage(Horizon& horizon_in, Body& body_in, const History& history_in, StageIndex index_in,
             const Parameters& parameters)
    : horizon(horizon_in),
      body(body_in),
      history(history_in),
      index(index_in),
      readings(history_in[index_in]),
      imu(readings.imu),
      t(to_seconds(readings.t)),
      gravity(parameters.estimator.gravity),
      coupled(parameters.is_coupled()) {}

StageIndex Stage::due(DelayedStream stream) const {
  StageIndex stage = index;
  while (history.has(stage - 1) &&
         to_seconds(readings.t - history[stage - 1].t) <= body.delay[stream]) {
    --stage;
  }
  return stage;
}

Lookback Stage::since(Time stamp) const {
  return history.look_back(index, to_seconds(readings.t - stamp));
}

Lookback Stage::since(Time stamp, DelayedStream stream) const {
  return history.look_back(index, to_seconds(readings.t - stamp) - body.delay[stream]);
}

Mat3 Stage::turn_back_to(const Lookback& then) const {
  return exp_rotation(then.age * body.gyro_bias - then.delta_theta);
}

Vec3 Stage::offset_at(const Lookback& then) const {
  const double half_square = 0.5 * then.age * then.age;
  return body.R_WI * (then.moment - half_square * body.accel_bias) - then.age * body.v_WI -
         half_square * gravity * Vec3::UnitZ();
}

Vec3 Stage::velocity_at(const Lookback& then) const {
  return body.v_WI - body.R_WI * (then.delta_v - then.age * body.accel_bias) +
         then.age * gravity * Vec3::UnitZ();
}

void Stage::release_all() {
  for (int anchor = 0; anchor < body.anchors.size(); ++anchor) release(anchor);
}

void Stage::release(int anchor) {
  Anchor& held = body.anchors[anchor];
  if (held.has_point) horizon.drop(block::anchor_point(anchor));
  if (held.has_rotation) horizon.drop(block::anchor_rotation(anchor));
  held.has_point = held.has_rotation = false;
}

void Stage::forget_height() {
  constexpr double kAnyHeight = 100;  // m
  horizon.add_noise(block::kPosition, Vec3(0, 0, kAnyHeight * kAnyHeight).asDiagonal());
  body.knows_height = true;
}

}  // namespace footing
