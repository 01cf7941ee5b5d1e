#include "core/sensors/legs.hpp"

#include <algorithm>

#include "core/math/hot.hpp"
#include "core/math/scalar.hpp"

namespace footing {
namespace {

// Any one foot may slip, so the legs speak through the slowest of those in contact.
Testimony testify(const Legs::Memory& memory) {
  Testimony testimony;
  for (int i = 0; i < memory.foot_count(); ++i) {
    if (!memory.support.feet[i].is_in_contact()) continue;
    const TrackedFoot& foot = memory.tracked.feet[i];
    // Skip a sole that rocks fast. Otherwise subtract the speed that rocking or skidding explains.
    if (foot.rocking > 2 * kStill) continue;
    const double explained = foot.rocking + foot.skid;
    const double share = explained > 0 ? std::max(1 - explained / foot.velocity.norm(), 0.0) : 1;
    testimony.join({memory.tracked.interval, -share * foot.velocity});
  }
  return testimony;
}

}  // namespace

bool Legs::Memory::has_contact() const {
  return std::any_of(support.feet.begin(), support.feet.end(),
                     [](const SupportingFoot& foot) { return foot.is_in_contact(); });
}

Legs::Legs(const Parameters& parameters, const Kinematics& kinematics)
    : parameters_(parameters.legs),
      slip_(parameters.contact.slip),
      tracker_(parameters.legs, kinematics),
      support_(parameters, kinematics),
      standstill_(parameters) {}

// Point feet that walk creep the same way at every step, which no white noise describes. Between
// two of them that is a steady turn, and it would be learnt as a bias of the gyro.
bool Legs::hold_heading(const Memory& memory) const noexcept {
  return memory.is_quiet || slip_ == 0 || tracker_.shape() == FootShape::Flat;
}

FOOTING_HOT Testimony Legs::write(Stage& stage, Memory& memory) const noexcept {
  // Without legs there is no standstill either, since smooth flight cannot be told from rest.
  if (memory.foot_count() == 0) return {};
  const LegReading* reading = take_readings(stage, memory);
  const FootTracker::Memory& tracked = memory.tracked;
  tracker_.update(stage, reading, memory.tracked);
  support_.update(stage, reading, tracked, memory.support);
  memory.is_quiet = standstill_.update(stage, tracked, memory.standstill);
  memory.is_fresh = reading != nullptr;

  const double stated_variance = stated_joint_variance(tracked);
  for (int i = 0; i < memory.foot_count(); ++i) {
    const SupportingFoot& foot = memory.support.feet[i];
    if (!foot.is_planted() || (memory.is_fresh && tracked.interval == 0)) stage.release(i);
    if (!foot.is_planted() || reading == nullptr) continue;
    if (parameters_.adaptive && foot.down_for > 2.5 * tracked.interval &&
        parameters_.joint_noise > 0) {
      constexpr double kMemory = 0.4;  // s
      memory.joint_noise.follow(0.7 * tracked.feet[i].jitter / stated_variance,
                                tracked.interval / kMemory);
    }
    // At rest even the velocity model holds the feet, so that the position does not wander.
    if (parameters_.model == LegModel::Velocity && !memory.is_quiet) {
      stage.release(i);
      write_velocity(stage, *reading, i, memory);
      continue;
    }
    write_position(stage, *reading, i, memory);
    if (tracker_.shape() == FootShape::Flat && stage.coupled) write_orientation(stage, i, memory);
  }
  return memory.is_fresh ? testify(memory) : Testimony{};
}

// If the IMU lags the joints, their readings wait until it has caught up.
const LegReading* Legs::take_readings(const Stage& stage, Memory& memory) const noexcept {
  const LegReading* newest = nullptr;
  for (const StageIndex due = stage.due(kJoints); memory.taken < due;) {
    const Readings& readings = stage.history[++memory.taken];
    support_.take(readings, memory.tracked, memory.support);
    if (readings.legs.count == 0) continue;
    newest = &readings.legs;
    memory.read = memory.taken;
  }
  // A driver that has lost its encoders may go on sending their last values.
  const bool is_dead =
      newest != nullptr && newest->is_frozen && Standstill::is_turning(stage, memory.standstill);
  return is_dead ? nullptr : newest;
}

// Of one reading.
double Legs::stated_joint_variance(const FootTracker::Memory& tracked) const noexcept {
  constexpr double kShortestPeriod =
      0.0005;  // s; the first reading may be one sample of a fast stream
  const double span = tracked.interval > 0 ? tracked.span() : kShortestPeriod;
  return square(parameters_.joint_noise) / span;
}

Mat3 Legs::slide(int foot, const Memory& memory) const noexcept {
  constexpr double kSlipLasts = 0.03;  // s
  const TrackedFoot& motion = memory.tracked.feet[foot];
  // Between slow readings a foot that moves keeps moving the same way.
  return std::max(1.0, memory.tracked.interval / kSlipLasts) *
         support_.slide(motion, memory.support.feet[foot], memory.support, memory.is_quiet);
}

void Legs::write_position(Stage& stage, const LegReading& reading, int foot,
                          const Memory& memory) const noexcept {
  const FootTracker::Memory& tracked = memory.tracked;
  const TrackedFoot& motion = tracked.feet[foot];
  Anchor& anchor = stage.body.anchors[foot];
  const int point = block::anchor_point(foot);
  // At touchdown these rows set the anchor. Later they measure it, with the opposite sign.
  const double sign = anchor.has_point ? -1 : 1;
  Rows rows;
  Vec3 own_noise = Vec3::Constant(square(parameters_.foot_noise) / tracked.span());
  if (stage.horizon.has(block::kDelay)) {
    const Vec3 rate = tracked.v_WI + tracked.w_WI_W.cross(motion.p_IF_W + tracked.delta_p);
    rows.add(block::kDelay, Stage::by_delay(kJoints, sign * rate));
    // The rate is itself an estimate, and at a start the product of the two errors is large.
    own_noise +=
        stage.horizon.variances(block::kDelay)[kJoints] * stage.horizon.variances(block::kVelocity);
  }
  rows.noise =
      joint_variance(memory) * transformed_covariance(tracked.R_WI, reading.feet[foot].JJt);
  rows.noise.diagonal() += own_noise;
  if (tracked.age != 0) rows.add(block::kVelocity, -sign * tracked.age);
  if (!anchor.has_point) {  // it enters anew at each touchdown, with no prior but this reading
    stage.horizon.assign(point, rows);
    anchor.has_point = true;
    anchor.p_IA_W = motion.p_IF_W;
    return;
  }
  anchor.p_IA_W += motion.roll;
  stage.horizon.add_noise(point, tracked.interval * slide(foot, memory));
  rows.add(point, 1.0);
  rows.value = motion.p_IF_W - anchor.p_IA_W;
  stage.horizon.observe(rows);
}

void Legs::write_orientation(Stage& stage, int foot, const Memory& memory) const noexcept {
  const FootTracker::Memory& tracked = memory.tracked;
  const Mat3 R_WF = tracked.R_WI * tracked.feet[foot].R_IF;
  Anchor& anchor = stage.body.anchors[foot];
  const int rotation = block::anchor_rotation(foot);
  Rows rows;
  // About two of a leg's six joints turn the foot about each axis.
  rows.noise = (2 * joint_variance(memory) + 1e-12) * Mat3::Identity();
  if (stage.horizon.has(block::kDelay)) {
    rows.add(block::kDelay,
             Stage::by_delay(kJoints, (anchor.has_rotation ? -1 : 1) * tracked.w_WI_W));
  }
  if (!anchor.has_rotation) {
    stage.horizon.assign(rotation, rows);
    anchor.has_rotation = true;
    anchor.R_WA = R_WF;
    return;
  }
  stage.horizon.add_noise(
      rotation, tracked.interval * support_.rock(memory.support.feet[foot], memory.is_quiet));
  rows.add(rotation, 1.0);
  rows.value = log_rotation(R_WF * anchor.R_WA.transpose());
  stage.horizon.observe(rows);
}

void Legs::write_velocity(Stage& stage, const LegReading& reading, int foot,
                          const Memory& memory) const noexcept {
  const FootTracker::Memory& tracked = memory.tracked;
  const LinkMotion& link = reading.feet[foot];
  const Mat3& R = tracked.R_WI;
  const double dt = std::max(tracked.interval, tracked.span());
  Rows rows;
  if (reading.velocity_count > 0) {
    const Vec3& w = tracked.w_WI_W;
    const Vec3 rolling = (w + R * link.w_IL).cross(tracker_.spoke(foot, tracked));
    rows.value = rolling - R * link.v_IL - w.cross(R * link.p_IL) - tracked.v_WI;
  } else if (tracked.interval > 0) {
    rows.value = -tracked.feet[foot].step / dt;
  } else {
    return;
  }
  const Mat3 lever = R * skew(link.p_IL);
  rows.add(block::kVelocity, 1.0);
  if (stage.coupled) rows.add(block::kGyroBias, lever);
  // The foot's own noise is taken to change within about 20 ms.
  rows.noise = (square(parameters_.joint_velocity_noise) * R * link.JJt * R.transpose() +
                square(parameters_.foot_noise / 0.02) * Mat3::Identity() + slide(foot, memory)) /
               dt;
  if (stage.imu.dt > 0) {
    rows.noise += lever * stage.imu.delta_theta_variance.asDiagonal() * lever.transpose() /
                  square(stage.imu.dt);
  }
  stage.horizon.observe(rows);
}

}  // namespace footing
