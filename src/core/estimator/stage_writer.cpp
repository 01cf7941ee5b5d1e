#include "core/estimator/stage_writer.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimator/extrapolation.hpp"
#include "core/math/hot.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

bool is_settled(const Stage& stage, const Snapshot& snapshot) {
  constexpr double kTiltSigma = 0.1;      // rad
  constexpr double kVelocitySigma = 0.5;  // m/s
  const double tilt =
      stage.coupled ? stage.tilt_variance() : snapshot.attitude.P_aa.diagonal().head<2>().sum();
  return tilt < square(kTiltSigma) &&
         stage.horizon.variances(block::kVelocity).maxCoeff() < square(kVelocitySigma);
}

// A lasting conflict drives the biases out of range, or flips the attitude so that the feet that
// carry the robot are above it.
bool is_absurd(const Body& body, const Legs::Memory& legs) {
  constexpr double kWildAccelBias = 1.5;  // m/s²
  constexpr double kWildGyroBias = 0.3;   // rad/s
  if (legs.foot_count() == 0) return false;
  double elevation = 0;
  for (int i = 0; i < legs.foot_count(); ++i) {
    const Vec3& foot = legs.tracked.feet[i].p_IF_W;
    if (legs.support.pulls || legs.support.feet[i].is_in_contact())
      elevation += foot.z() * std::abs(foot.z()) - 0.1 * foot.squaredNorm();
  }
  return elevation > 0 || body.accel_bias.squaredNorm() > square(kWildAccelBias) ||
         body.gyro_bias.squaredNorm() > square(kWildGyroBias);
}

}  // namespace

StageWriter::StageWriter(const Parameters& parameters, const Kinematics& kinematics)
    : parameters_(parameters),
      foot_count_(kinematics.foot_count()),
      joint_count_(static_cast<int>(kinematics.joint_names().size())),
      inertial_(parameters),
      attitude_(parameters),
      legs_(parameters, kinematics),
      soles_(parameters, kinematics, legs_.has_soles()),
      ground_(parameters),
      vision_(parameters.vision, /*anchor=*/foot_count_, kCamera),
      sources_(parameters, /*first_anchor=*/foot_count_ + 1),
      range_(parameters),
      constraints_(parameters, foot_count_),
      forces_(parameters, kinematics) {}

HorizonSize StageWriter::horizon_size() const {
  const int anchors = sources_.anchor_end();
  HorizonSize size;
  size.blocks = block::anchor_point(anchors);
  size.window = parameters_.estimator.window;
  size.rows_per_stage = 36 + 10 * anchors + sources_.count() + constraints_.row_count();
  size.bounds_per_stage = constraints_.bound_count();
  size.max_iterations = constraints_.max_iterations();
  return size;
}

void StageWriter::write(const History& history, StageIndex index, Horizon& horizon,
                        Snapshot& snapshot, bool forget) noexcept {
  Stage stage(horizon, snapshot.body, history, index, parameters_);
  Evidence evidence;
  evidence.is_settled = forget;  // its covariance has just been thrown away, which is no fault
  horizon.begin_stage();
  prefetcher_.before_long_work();
  predict(stage, snapshot, forget, evidence);
  prefetcher_.before_long_work();
  measure(stage, snapshot, evidence);
  prefetcher_.before_long_work();
  judge(stage, snapshot, evidence);
  find_forces(stage, snapshot);
  ground_.update(stage, snapshot.legs, snapshot.ground);
  snapshot.output = carried_ahead(snapshot.base, stage.body, stage.imu, 0, stage.gravity);
  constraints_.write_rows(stage, snapshot.output, snapshot.legs);
  feed_back(stage);
  constraints_.write_bounds(stage, snapshot.output, snapshot.legs);
  horizon.end_stage();
}

void StageWriter::predict(Stage& stage, Snapshot& snapshot, bool forget,
                          Evidence& evidence) const noexcept {
  const Readings& readings = stage.readings;
  if (readings.legs.count > 0 && readings.legs.has_base) snapshot.base = readings.legs.base;
  if (const std::optional<InitialState>& initial = stage.history.initial();
      stage.index == 0 && initial) {
    begin_at(*initial, stage, snapshot);
  } else if (stage.index == 0) {
    begin(stage, snapshot);
  } else {
    snapshot.vertical.update(stage.body.R_WI.row(2), stage.imu.dt,
                             snapshot.integrity.is_starting());
    if (forget) inertial_.start(stage);
    inertial_.predict(stage, imu_model(stage, snapshot));
    if (readings.displacement)
      evidence.poses.join(vision_.write(stage, *readings.displacement, snapshot.vision));
    Inertial::carry_anchors(stage);

    const std::optional<Vec3> up_I = snapshot.alignment.update(stage);
    if (up_I && stage.t - snapshot.attitude.external_at > 1) {
      Body& body = snapshot.body;
      body.R_WI = with_up(body.R_WI, *up_I);
      body.v_WI = body.gyro_bias = body.accel_bias = body.delay = Vec3::Zero();
      restart(stage, snapshot);
    }
  }
  if (!stage.coupled && attitude_.update(stage, snapshot.attitude)) inertial_.start(stage);
}

// The world starts at the base, with the base's heading.
void StageWriter::begin(Stage& stage, Snapshot& snapshot) const noexcept {
  const Mat3& R_IB = snapshot.base.R_IL;
  const Vec3 up_B = R_IB.transpose() * snapshot.alignment.first_guess(stage, R_IB.col(2));
  const Vec3 rpy(std::atan2(up_B.y(), up_B.z()),
                 std::atan2(-up_B.x(), std::hypot(up_B.y(), up_B.z())), 0);
  snapshot.body.R_WI = from_rpy(rpy) * R_IB.transpose();
  snapshot.body.p_WI = -snapshot.body.R_WI * snapshot.base.p_IL;
  restart(stage, snapshot);
}

void StageWriter::begin_at(const InitialState& initial, Stage& stage,
                           Snapshot& snapshot) const noexcept {
  constexpr StartError kOfAnotherEstimate{/*tilt=*/0.01, /*velocity=*/0.05};
  const LinkMotion& base = snapshot.base;
  Body& body = snapshot.body;
  body.gyro_bias = initial.gyro_bias;
  body.accel_bias = initial.accel_bias;
  body.R_WI = renormalised(initial.R_WB) * base.R_IL.transpose();
  body.p_WI = initial.p_WB - body.R_WI * base.p_IL;
  body.v_WI =
      initial.v_WB_W - body.R_WI * ((stage.imu.gyro - body.gyro_bias).cross(base.p_IL) + base.v_IL);
  snapshot.alignment.start_from(body.R_WI.row(2));
  restart(stage, snapshot, kOfAnotherEstimate);
}

void StageWriter::restart(Stage& stage, Snapshot& snapshot,
                          const StartError& error) const noexcept {
  inertial_.start(stage, error);
  attitude_.start(snapshot.attitude, error.tilt);
  snapshot.accel_noise = snapshot.gyro_noise = {};
  snapshot.integrity.doubt(Condition::Starting, /*duration=*/1);
}

double StageWriter::time_without_poses(const Stage& stage,
                                       const Snapshot& snapshot) const noexcept {
  return stage.t - std::max(snapshot.vision.seen_at, sources_.posed_at(snapshot.sources));
}

Inertial::Model StageWriter::imu_model(const Stage& stage,
                                       const Snapshot& snapshot) const noexcept {
  constexpr double kLeastTiltError = 0.02;  // rad; the filter cannot see its own slow errors
  constexpr double kTiltErrorLasts = 0.2;   // s, as far as a correction of velocity can tell
  Inertial::Model model{snapshot.accel_noise.scale(), snapshot.gyro_noise.scale()};
  if (!legs_.hold_heading(snapshot.legs) &&
      time_without_poses(stage, snapshot) > 2 * kLongestLookback) {
    model.hidden_axis = snapshot.vertical.axis();
  }
  // A horizon without the attitude cannot see that a tilt error leaks gravity sideways. At rest
  // the leak is constant, and the accelerometer's bias takes it.
  if (parameters_.imu.adaptive && !parameters_.is_coupled() && !snapshot.legs.is_quiet) {
    const Mat3& P = snapshot.attitude.P_aa;
    const double variance = std::max(0.5 * (P(0, 0) + P(1, 1)), square(kLeastTiltError));
    model.sideways = square(parameters_.estimator.gravity) * variance * kTiltErrorLasts;
  }
  return model;
}

void StageWriter::measure(Stage& stage, Snapshot& snapshot, Evidence& evidence) const noexcept {
  const Readings& readings = stage.readings;
  const bool is_unaided = snapshot.integrity.is_unaided();
  if (snapshot.integrity.is_adrift() && !stage.body.knows_height &&
      time_without_poses(stage, snapshot) > 1)
    Inertial::pin_position(stage);
  const double velocity_variance = stage.velocity_variance();
  const double tilt_variance = stage.tilt_variance();

  evidence.legs = legs_.write(stage, snapshot.legs);
  if (readings.camera) evidence.poses.join(vision_.write(stage, *readings.camera, snapshot.vision));
  evidence.poses.join(sources_.write(stage, snapshot.sources));
  if (evidence.legs.duration > 0)
    adapt_imu_noise(stage, velocity_variance, tilt_variance, snapshot);
  soles_.write(stage, snapshot.legs);
  if (readings.range.count > 0) range_.write(stage, readings.range, snapshot.range);
  if (snapshot.legs.is_quiet) evidence.is_lying_still = rest(stage, snapshot);
  if (is_unaided) Inertial::coast(stage);
}

// The variances are from before the stage's measurements.
void StageWriter::adapt_imu_noise(const Stage& stage, double velocity_variance,
                                  double tilt_variance, Snapshot& snapshot) const noexcept {
  if (!parameters_.imu.adaptive || snapshot.integrity.is_starting()) return;
  const Vec3 rotation = stage.horizon.mean(block::kAttitude);
  snapshot.accel_noise.update(stage.horizon.mean(block::kVelocity),
                              velocity_variance - stage.velocity_variance(), stage.imu.dt);
  snapshot.gyro_noise.update({rotation.x(), rotation.y(), 0}, tilt_variance - stage.tilt_variance(),
                             stage.imu.dt);
}

// Planted feet hold a quiet robot by themselves, and show the horizon the gyro's bias. Returns
// whether the robot rests without them.
bool StageWriter::rest(Stage& stage, Snapshot& snapshot) noexcept {
  const double bias_variance = stage.coupled ? stage.horizon.variances(block::kGyroBias).sum()
                                             : snapshot.attitude.P_bb.trace();
  if (!Standstill::may_be_lying(stage, snapshot.legs.standstill, bias_variance)) return false;
  if (!stage.coupled) {
    AttitudeFilter::observe_gyro_bias(snapshot.body, stage.imu.delta_theta / stage.imu.dt,
                                      Standstill::bias_variance(stage), snapshot.attitude);
  }
  if (snapshot.legs.has_contact()) return false;
  Standstill::write(stage);
  return true;
}

void StageWriter::judge(Stage& stage, Snapshot& snapshot, Evidence& evidence) const noexcept {
  snapshot.is_settled = is_settled(stage, snapshot);
  evidence.is_settled = evidence.is_settled || snapshot.is_settled;
  evidence.is_absurd = is_absurd(stage.body, snapshot.legs);
  const std::optional<Vec3> miss = snapshot.integrity.update(stage, evidence);
  if (!miss) return;
  inertial_.overrule(stage, *miss);
  // Biases that were learnt before the estimate was ever right are worth nothing.
  if (snapshot.integrity.is_starting()) stage.body.gyro_bias = stage.body.accel_bias = Vec3::Zero();
}

void StageWriter::find_forces(const Stage& stage, Snapshot& snapshot) noexcept {
  if (const LegReading& newest = stage.readings.legs; newest.count > 0) {
    snapshot.p_IG = newest.whole.p_IG;
    snapshot.v_IG = newest.whole.v_IG;
  }
  if (!snapshot.legs.is_fresh) return;
  forces_.update(stage.history[snapshot.legs.read].legs, legs_, snapshot.legs, snapshot.forces);
}

// Moves the estimate to the horizon's solution, so that the next stage is linearised there.
FOOTING_HOT void StageWriter::feed_back(Stage& stage) noexcept {
  const auto error = [&stage](int block) { return stage.horizon.mean(block); };
  Body& body = stage.body;
  const Mat3 E = correct(body, stage.coupled, error);
  // Rounding builds up too slowly to be worth removing at every stage.
  if (stage.index % 16 == 0) body.R_WI = renormalised(body.R_WI);
  for (int i = 0; i < body.anchors.size(); ++i) {
    Anchor& anchor = body.anchors[i];
    if (anchor.has_point) anchor.p_IA_W = E * (anchor.p_IA_W + error(block::anchor_point(i)));
    if (anchor.has_rotation)
      anchor.R_WA = E * exp_rotation(error(block::anchor_rotation(i))) * anchor.R_WA;
  }
  stage.horizon.recentre();
  Inertial::widen_delay(stage);
}

}  // namespace footing
