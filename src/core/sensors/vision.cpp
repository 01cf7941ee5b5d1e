#include "core/sensors/vision.hpp"

#include <algorithm>

#include "core/math/scalar.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

constexpr double kScaleError = 0.02;  // of each step's length
constexpr double kUsualChange = 4;    // under the 6 of white noise, as errors last for a few frames
constexpr double kLeastScale = 0.25;

bool is_moving(const Stage& stage) {
  return stage.body.v_WI.squaredNorm() > square(0.05) + 4 * stage.velocity_variance();
}

// Rows for "block = these terms", turned into "block - these terms = value".
Rows against(int block, const Rows& terms, const Vec3& value) {
  Rows rows = terms;
  for (int i = 0; i < rows.term_count; ++i) {
    Term& term = rows.terms[i];
    if (term.is_scalar) {
      term.numbers[0] *= -1;
    } else {
      matrix_of(term) *= -1;
    }
  }
  rows.add(block, 1.0);
  rows.value = value;
  return rows;
}

}  // namespace

Vision::Vision(const VisionParameters& parameters, int anchor, DelayedStream stream)
    : parameters_(parameters),
      R_IC_(from_rpy(parameters.camera_rpy)),
      anchor_(anchor),
      stream_(stream) {}

Testimony Vision::write(Stage& stage, const PoseSample& pose, Memory& memory) const noexcept {
  const double t = to_seconds(pose.t);
  if (t <= memory.seen_at) return {};
  // A tracker that is lost often repeats its last pose, which would say that the robot has stopped.
  const bool is_first = memory.seen_at == kNever;
  const bool repeats = !is_first && pose.p_VC == memory.p_VC && pose.R_VC == memory.R_VC;
  memory.is_frozen = repeats && (memory.is_frozen || is_moving(stage));
  memory.was_rejected = !is_first;
  if (memory.is_frozen) return {};

  const bool follows = memory.continuity.follows(pose);
  const Anchor& anchor = stage.body.anchors[anchor_];
  const Sighting sighting = sight(stage, pose, memory);
  Testimony testimony;
  if (follows && (anchor.has_point || anchor.has_rotation)) {
    move_anchor(stage, pose, memory);
    testimony = compare(stage, sighting, memory);
  } else {
    anchor_anew(stage, sighting);
    // The paper's estimator takes its poses elsewhere, and keeps no anchor.
    if (follows && !anchor.has_point && !anchor.has_rotation) memory.was_rejected = false;
  }
  memory.p_VC = pose.p_VC;
  memory.R_VC = pose.R_VC;
  memory.seen_at = t;
  return testimony;
}

Vision::Sighting Vision::sight(const Stage& stage, const PoseSample& pose,
                               const Memory& memory) const noexcept {
  const Lookback then = stage.since(pose.t, stream_);
  const Mat3 R_WI = stage.attitude_at(then);
  Sighting sighting{stage.offset_at(then) + R_WI * parameters_.camera_xyz, R_WI * R_IC_, {}, {}};
  const Mat3& R = sighting.R_WC;
  sighting.point.noise =
      memory.position.scale.value() * square(parameters_.position_noise) * Mat3::Identity();
  sighting.rotation.noise =
      memory.orientation.scale.value() * square(parameters_.orientation_noise) * Mat3::Identity();
  if (!memory.continuity.is_lost()) {
    sighting.point.noise += R * pose.position_covariance * R.transpose();
    sighting.rotation.noise += R * pose.orientation_covariance * R.transpose();
  }
  if (stage.horizon.has(block::kDelay)) {
    sighting.point.add(
        block::kDelay,
        Stage::by_delay(stream_, stage.velocity_at(then) + stage.angular_rate_at(then).cross(
                                                               R_WI * parameters_.camera_xyz)));
    sighting.rotation.add(block::kDelay, Stage::by_delay(stream_, stage.angular_rate_at(then)));
  }
  const double age = then.age;
  if (age != 0) {
    const double half_square = 0.5 * age * age;
    sighting.point.add(block::kVelocity, -age).add(block::kAccelBias, Mat3(-half_square * R_WI));
    if (stage.coupled) {
      sighting.point.add(block::kAttitude, skew(-half_square * stage.gravity * Vec3::UnitZ()));
      sighting.rotation.add(block::kGyroBias, Mat3(age * R_WI));
    }
  }
  return sighting;
}

void Vision::move_anchor(Stage& stage, const PoseSample& pose,
                         const Memory& memory) const noexcept {
  const double dt = memory.continuity.interval();
  Anchor& anchor = stage.body.anchors[anchor_];
  const Mat3 R_WV = anchor.R_WA * memory.R_VC.transpose();
  const Vec3 step = R_WV * (pose.p_VC - memory.p_VC);
  anchor.p_IA_W += step;
  anchor.R_WA = renormalised(R_WV * pose.R_VC);
  if (anchor.has_point) {
    Rows rows;
    if (anchor.has_rotation) rows.add(block::anchor_rotation(anchor_), skew(-step));
    rows.noise = (memory.position.scale.value() * square(parameters_.position_drift) * dt +
                  square(kScaleError) * step.squaredNorm()) *
                 Mat3::Identity();
    stage.horizon.increment(block::anchor_point(anchor_), rows);
  }
  if (anchor.has_rotation) {
    stage.horizon.add_noise(block::anchor_rotation(anchor_),
                            memory.orientation.scale.value() *
                                square(parameters_.orientation_drift) * dt * Mat3::Identity());
  }
}

// Returns whether the rows are no outlier, and weighs them down if they are nearly one.
bool Vision::fits(const Stage& stage, Rows& rows, ResidualNoise& noise) const noexcept {
  const Fit fit(stage.horizon, rows);
  if (parameters_.adaptive) {
    noise.adapt(fit.residual, fit.S_inverse, 1, kUsualChange, kLeastScale);
    fit.weigh_down(rows);
  }
  return !fit.is_outlier();
}

Testimony Vision::compare(Stage& stage, const Sighting& sighting, Memory& memory) const noexcept {
  Anchor& anchor = stage.body.anchors[anchor_];
  Rows point =
      against(block::anchor_point(anchor_), sighting.point, sighting.p_IC_W - anchor.p_IA_W);
  Rows rotation = against(block::anchor_rotation(anchor_), sighting.rotation,
                          log_rotation(sighting.R_WC * anchor.R_WA.transpose()));
  const bool point_fits = !anchor.has_point || fits(stage, point, memory.position);
  const bool rotation_fits =
      anchor.has_rotation ? fits(stage, rotation, memory.orientation) : rotation.value.norm() < 0.1;
  const double dt = memory.continuity.interval();
  memory.was_rejected = !point_fits || !rotation_fits;
  if (memory.was_rejected) {
    // An outlier and a jump look alike, and need the same: go on from this pose, and learn nothing
    // from how vision came to it.
    anchor_anew(stage, sighting);
    return point_fits ? Testimony{} : Testimony{dt, -point.value / dt};
  }
  if (anchor.has_point) stage.horizon.observe(point);
  if (anchor.has_rotation) {
    stage.horizon.observe(rotation);
  } else {
    anchor.R_WA = sighting.R_WC;  // the attitude filter's, as the next step's direction
  }
  return anchor.has_point ? Testimony{dt, Vec3::Zero(), sighting.point.noise.trace()} : Testimony{};
}

void Vision::anchor_anew(Stage& stage, const Sighting& sighting) const noexcept {
  Anchor& anchor = stage.body.anchors[anchor_];
  anchor = {parameters_.form == VisionForm::Relative, stage.coupled, sighting.p_IC_W,
            sighting.R_WC};
  if (anchor.has_point) stage.horizon.assign(block::anchor_point(anchor_), sighting.point);
  if (anchor.has_rotation) stage.horizon.assign(block::anchor_rotation(anchor_), sighting.rotation);
}

Testimony Vision::write(Stage& stage, const Displacement& displacement,
                        Memory& memory) const noexcept {
  // The shares of one interval are not independent, so together they weigh as the one step they
  // come from, which carries the noise of the pose at each end.
  const double variance =
      memory.position.scale.value() * 2 * square(parameters_.position_noise) * displacement.share +
      square(parameters_.position_drift) * stage.imu.dt;
  Rows rows;
  rows.add(block::kDeltaP, 1.0);
  rows.value = stage.body.R_WI * displacement.delta_p_I - stage.delta_p;
  rows.noise = variance * Mat3::Identity();
  const Innovation innovation = stage.horizon.innovation(rows);
  const Mat3 whole = innovation.covariance + displacement.share * rows.noise;
  const Mat3 inverse = whole.inverse();
  // Within one interval the residuals are all alike, so each is compared with none.
  memory.position.last_residual.setZero();
  if (parameters_.adaptive)
    memory.position.adapt(M_SQRT2 * innovation.residual, inverse, displacement.share, kUsualChange,
                          kLeastScale);
  memory.was_rejected = innovation.residual.dot(inverse * innovation.residual) > Fit::kOutlier;
  if (memory.was_rejected) return {stage.imu.dt, innovation.residual / stage.imu.dt};
  stage.horizon.observe(rows);
  return {stage.imu.dt, Vec3::Zero(), 3 * variance / displacement.share};
}

}  // namespace footing
