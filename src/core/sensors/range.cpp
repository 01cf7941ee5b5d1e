#include "core/sensors/range.hpp"

#include <algorithm>

#include "core/math/scalar.hpp"
#include "core/sensors/robust_loss.hpp"

namespace footing {

RangeSensor::RangeSensor(const Parameters& parameters)
    : origin_I_(parameters.range.origin),
      direction_I_(parameters.range.direction),
      ground_(parameters.ground.height),
      noise_(parameters.range.noise) {
  if (direction_I_.norm() < 1e-6) {
    throw Error("range.direction: is zero; give the ray's direction, such as [0, 0, -1]");
  }
  direction_I_.normalize();
}

void RangeSensor::write(Stage& stage, const RangeReading& reading, Memory& memory) const noexcept {
  constexpr double kPatience = 0.5;    // s of outliers, after which the ground itself has changed
  constexpr double kKnownTilt = 0.02;  // rad
  const double dt = std::clamp(stage.t - memory.read_at, 1e-4, 0.02);
  memory.read_at = stage.t;
  if (memory.first_at == kNever) memory.first_at = stage.t;
  const Lookback then = stage.since(reading.t());
  const Mat3 R_WI = stage.attitude_at(then);
  const double down = -R_WI.row(2).dot(direction_I_);
  if (down < 0.5) return;  // a shallow ray finds walls

  const Vec3 hit = stage.offset_at(then) + R_WI * (origin_I_ + reading.range * direction_I_);
  Mat3 height = Mat3::Zero();
  height(0, 2) = 1;
  Rows rows;
  rows.count = 1;
  rows.add(block::kPosition, height).add(block::kVelocity, Mat3(-then.age * height));
  // A ray that points down changes only with the square of the tilt. The slope of that is of use
  // once the tilt is known; before, it would read the range's noise as tilt.
  if (stage.coupled && stage.tilt_variance() < square(kKnownTilt)) {
    rows.add(block::kAttitude, Mat3(height * skew(-hit)));
  }
  rows.value.x() = ground_ - stage.body.p_WI.z() - hit.z();
  rows.noise(0, 0) = square(noise_ * down) / dt;

  const Fit fit(stage.horizon, rows);
  if (!stage.body.knows_height || (fit.is_outlier() && stage.t - memory.accepted_at > kPatience)) {
    stage.forget_height();
  } else if (fit.is_outlier()) {
    return;
  } else {
    fit.weigh_down(rows);
  }
  stage.horizon.observe(rows);
  memory.accepted_at = stage.t;
}

}  // namespace footing
