#include "core/estimator/readout.hpp"

#include <algorithm>
#include <limits>

#include "core/estimator/extrapolation.hpp"
#include "core/math/hot.hpp"

namespace footing {
namespace {

// The base's errors, in terms of the IMU's blocks:
//   position   = position + attitude x p_IB_W
//   velocity_B = R_BW * velocity + v_by_rate * gyro noise
void read_covariance(const Timeline& timeline, StageIndex stage, const Motion& motion,
                     const LinkMotion& base, State& state) {
  using block::kAttitude, block::kPosition, block::kVelocity;
  const Horizon& horizon = timeline.horizon();
  const auto P = [&](int row, int column) { return horizon.covariance_at(stage, row, column); };
  const Mat3 R_BW = state.R_WB.transpose();
  const Vec3 p_IB_W = motion.R_WI * base.p_IL;
  const auto to_position = [&](const Mat3& attitude) -> Mat3 {
    return attitude.colwise().cross(p_IB_W);
  };
  const bool is_coupled = timeline.writer().parameters().is_coupled();

  const Mat3 aa = is_coupled ? P(kAttitude, kAttitude) : timeline.snapshot(stage).attitude.P_aa;
  Mat3 pa = is_coupled ? P(kPosition, kAttitude) : Mat3::Zero();
  Mat3 av = is_coupled ? Mat3(P(kAttitude, kVelocity) * state.R_WB) : Mat3::Zero();
  Mat3 pp = P(kPosition, kPosition);
  Mat3 pv = P(kPosition, kVelocity) * state.R_WB;
  Mat3 vv = transformed_covariance(R_BW, P(kVelocity, kVelocity));

  if (!base.p_IL.isZero(0)) {
    // The error of one gyro sample also reaches the base's velocity, through the lever between
    // them.
    const ImuIncrement& imu = timeline.readings(stage).imu;
    if (imu.dt > 0 && !imu.is_blind) {
      const Mat3 v_by_rate = base.R_IL.colwise().cross(base.p_IL).transpose();
      vv += transformed_variances(v_by_rate, imu.count / square(imu.dt) * imu.delta_theta_variance);
    }
    const Mat3 ap = pa.transpose();
    pa += to_position(aa);
    pp += to_position(ap + pa.transpose());  // its symmetric part, which is all that is kept
    if (is_coupled) pv += to_position(av);
  }
  auto& C = state.covariance;
  C.block<3, 3>(0, 0) = 0.5 * (pp + pp.transpose());
  C(2, 2) += square(timeline.snapshot(stage).ground.sigma);
  C.block<3, 3>(3, 3) = aa;
  C.block<3, 3>(6, 6) = vv;
  C.block<3, 3>(0, 3) = pa;
  C.block<3, 3>(0, 6) = pv;
  C.block<3, 3>(3, 6) = av;
  C.block<3, 3>(3, 0) = pa.transpose();
  C.block<3, 3>(6, 0) = pv.transpose();
  C.block<3, 3>(6, 3) = av.transpose();
}

// `motion` is the stage's, before any carrying on, and `E` is from its correction, if it had one.
// Returns the height of the ground: that of the soles in contact, or else of the lowest.
double read_feet(const Timeline& timeline, StageIndex stage, const Motion& motion,
                 const std::optional<Mat3>& E, State& state) {
  const Snapshot& snapshot = timeline.snapshot(stage);
  const Legs::Memory& legs = snapshot.legs;
  state.foot_count = legs.foot_count();
  double lowest = std::numeric_limits<double>::infinity();
  double sum = 0;
  int in_contact = 0;
  for (int i = 0; i < state.foot_count; ++i) {
    FootState& foot = state.feet[i];
    const Anchor& anchor = snapshot.body.anchors[i];
    const SupportingFoot& support = legs.support.feet[i];
    foot.contact = support.is_in_contact();
    foot.slipping = support.is_slipping;
    foot.contact_probability = support.probability();
    Vec3 p_IF_W = anchor.p_IA_W;
    if (!anchor.has_point) {
      p_IF_W.noalias() = motion.R_WI * legs.tracked.feet[i].p_IF;
    } else if (E) {
      p_IF_W = *E * (p_IF_W + timeline.horizon().solution(stage, block::anchor_point(i)));
    }
    foot.p_WF = motion.p_WI + p_IF_W;
    const double sole = foot.p_WF.z() - timeline.writer().legs().sole_depth(i, legs);
    lowest = std::min(lowest, sole);
    sum += foot.contact ? sole : 0;
    in_contact += foot.contact ? 1 : 0;
  }
  return in_contact > 0 ? sum / in_contact : lowest;
}

void read_base(const Motion& motion, const Vec3& gyro, const LinkMotion& base, State& state) {
  const Vec3 w_WI_I = gyro - motion.gyro_bias;
  state.R_WB.noalias() = motion.R_WI * base.R_IL;
  state.p_WB = motion.p_WI + motion.R_WI * base.p_IL;
  state.v_WB_W = motion.v_WI + motion.R_WI * (w_WI_I.cross(base.p_IL) + base.v_IL);
  state.v_WB_B.noalias() = state.R_WB.transpose() * state.v_WB_W;
  state.w_WB_B.noalias() = base.R_IL.transpose() * (w_WI_I + base.w_IL);
}

// After the pose and the feet.
void read_forces(const ContactForces::Memory& forces, const Vec3& p_IB_W, State& state) {
  if (!forces.has_forces && !state.has_forces) return;
  const double shown = forces.has_forces ? 1 : 0;
  state.has_forces = forces.has_forces;
  for (int i = 0; i < state.foot_count; ++i) {
    state.feet[i].force_W = shown * forces.feet[i].force_W;
    state.feet[i].centre_of_pressure_W = shown * (state.feet[i].p_WF + forces.feet[i].p_FP_W);
  }
  state.external_force_W = shown * forces.external_force.mean;
  state.external_moment_W =
      shown * forces.external_moment.mean - p_IB_W.cross(state.external_force_W);
  state.external_torque.resize(forces.has_forces ? forces.external_torque.size() : 0);
  std::copy_n(forces.external_torque.begin(), state.external_torque.size(),
              &state.external_torque[0]);
}

}  // namespace

FOOTING_HOT void read_out(const Timeline& timeline, StageIndex stage, const ImuIncrement& since,
                          double lead, const LinkMotion& base, State& state) noexcept {
  const Parameters& parameters = timeline.writer().parameters();
  const Snapshot& snapshot = timeline.snapshot(stage);
  Motion motion = static_cast<const Motion&>(snapshot.body);
  std::optional<Mat3> E;
  if (!timeline.horizon().is_solved_by_mean(stage)) {  // which has been fed back
    E = correct(motion, parameters.is_coupled(),
                [&](int block) { return timeline.horizon().solution(stage, block); });
  }
  const double ground = read_feet(timeline, stage, motion, E, state);
  if (since.dt > 0) advance(motion, since, parameters.estimator.gravity);
  // At the stage itself, it must be the very link that the constraints were written for.
  if (since.dt + lead > 0) {
    read_base(motion, since.gyro,
              carried_ahead(base, motion, since, lead, parameters.estimator.gravity), state);
  } else {
    read_base(motion, since.gyro, snapshot.output, state);
  }
  state.gyro_bias = motion.gyro_bias;
  state.accel_bias = motion.accel_bias;
  state.gravity_B = -state.R_WB.row(2);
  state.height_above_feet = state.foot_count > 0 ? state.p_WB.z() - ground : 0;
  state.joint_delay = motion.delay[kJoints];
  state.camera_delay = motion.delay[kCamera];
  if (parameters.estimator.centre_of_mass) {
    state.v_WG_W =
        motion.v_WI + motion.R_WI * (snapshot.v_IG - motion.gyro_bias.cross(snapshot.p_IG));
    state.p_WG = motion.p_WI + motion.R_WI * snapshot.p_IG + lead * state.v_WG_W;
  }
  read_forces(snapshot.forces, state.p_WB - motion.p_WI, state);
  if (timeline.map().is_needed()) timeline.map().read_out(state);
  read_covariance(timeline, stage, motion, base, state);
  if (!since.is_blind)
    state.covariance.diagonal().tail<3>().array() += since.delta_v_variance.mean();
}

void read_out(const InitialState& initial, State& state) noexcept {
  state.p_WB = initial.p_WB;
  state.R_WB = initial.R_WB;
  state.v_WB_W = initial.v_WB_W;
  state.v_WB_B = initial.R_WB.transpose() * initial.v_WB_W;
  state.gravity_B = -initial.R_WB.row(2);
  state.gyro_bias = initial.gyro_bias;
  state.accel_bias = initial.accel_bias;
}

}  // namespace footing
