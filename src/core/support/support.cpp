#include "core/support/support.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/hot.hpp"
#include "core/math/scalar.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

// How long a flag or a force stands, in seconds. Some drivers publish only a few times a step.
constexpr double kEvidenceLasts = 0.25;
constexpr double kStride = 0.3;    // s over which the feet's loads must add up to the weight
constexpr double kSlipMemory = 1;  // s

// Likelihood ratios: how much more likely the evidence is if a foot is planted than if it is not.
constexpr double kFlagRatio = 3000;
constexpr double kLowFootRatio = 10;
constexpr double kHighFootRatio = 0.0025;  // not zero, since the foot may be on a step
constexpr double kLoadRatio = 1000;        // the most, either way

constexpr double kRoughness = 0.01;  // m by which feet on one floor seem to differ in height
constexpr double kStillFor = 0.05;   // s; longer than the pause at the top of a swing
// A foot's load speaks neither for contact nor against at this fraction of its even share.
constexpr double kLight = 0.4;
constexpr double kFalling = 0.4;  // of the weight: less than this does not hold a robot up

bool is_recent(double evidence_at, double t) { return t - evidence_at < kEvidenceLasts; }

// A load well above `even` speaks for contact and one well below against, unless its error is as
// large.
double load_ratio(const Load& load, double even) {
  const double ratio =
      (square(std::max(load.share, 0.0)) + load.variance) / (square(even) + load.variance + 1e-12);
  return std::clamp(ratio * ratio * ratio, 1 / kLoadRatio, kLoadRatio);
}

// The height of the lowest foot or knee, from the IMU.
double lowest_point(const FootTracker::Memory& tracked) {
  double lowest = 0;
  for (const TrackedFoot& foot : tracked.feet)
    lowest = std::min(lowest, foot.p_IF_W.z() + std::min(foot.knee_height, 0.0));
  return lowest;
}

// The lowest feet count whatever their speed, since that depends on the estimate. A higher one, on
// a step or a slope, counts once it has stayed still.
double kinematic_ratio(const TrackedFoot& motion, const SupportingFoot& foot, double lowest,
                       double tilt_variance) {
  if (foot.still_for > kStillFor && motion.knee_height > 0) return kLowFootRatio;
  const double variance =
      square(kRoughness) + 0.5 * tilt_variance * motion.p_IF_W.head<2>().squaredNorm();
  return std::max(kLowFootRatio / (1 + square(square(motion.p_IF_W.z() - lowest) / variance)),
                  kHighFootRatio);
}

// Nothing holds up a robot in free fall.
double free_fall_ratio(const Support::Memory& memory) {
  return std::min(load_ratio({memory.felt_briefly, 0}, kFalling), 1.0);
}

// Multiplies the feet's odds by what their loads say. Together the loads must balance what the IMU
// feels: if they do not, the robot hangs, kneels or is carried, and no foot supports it. Returns
// false if the feet seem to pull on the ground, which means that the signs are wrong.
template <class LoadOf>
bool weigh_loads(const LoadOf& load_of, double smoothing, double& borne, Support::Memory& memory) {
  const int count = memory.feet.size();
  Load total;
  for (int i = 0; i < count; ++i) {
    const Load load = load_of(i);
    total.share += load.share;
    total.variance += load.variance;
  }
  borne += smoothing * (total.share - borne);
  if (borne < -kLight) return false;
  const double carried = std::min(load_ratio({borne, total.variance}, kFalling * memory.felt), 1.0);
  for (int i = 0; i < count; ++i)
    memory.feet[i].odds *=
        carried * std::min(load_ratio(load_of(i), kLight / count), carried * kLoadRatio);
  return true;
}

// The faster a planted foot seems to move, the less it is believed.
void judge_slip(const TrackedFoot& motion, double dt, double velocity_variance,
                SupportingFoot& foot) {
  constexpr double kFastest = 3;          // m/s; bounds how far a foot can be weighed down
  constexpr double kHold = 0.015;         // s; a foot that rebounds passes through zero speed
  constexpr double kLatestLanding = 0.1;  // s after the flag; a foot that still moves is slipping
  const double unexplained =
      std::clamp(motion.velocity.squaredNorm() - velocity_variance, 0.0, square(kFastest));
  const double keep = 1 - dt / kHold;
  foot.speed_squared =
      std::max(unexplained + square(2 * (motion.rocking + motion.skid)), keep * foot.speed_squared);
  foot.spin_squared = motion.spin.cwiseAbs2().cwiseMax(keep * foot.spin_squared);
  foot.down_for = foot.odds > 1 ? foot.down_for + dt : 0;
  const bool is_still = unexplained < square(kStill);
  foot.has_landed =
      foot.odds > 1 && (foot.has_landed || is_still || foot.down_for > kLatestLanding);
  foot.is_slipping = foot.has_landed && unexplained > square(0.2 + motion.rocking);
}

// Feet at rest hardly creep: this is the share of the variance that remains.
constexpr double kCreepAtRest = 1e-4;

}  // namespace

Support::Support(const Parameters& parameters, const Kinematics& kinematics)
    : parameters_(parameters.contact),
      adapts_(parameters.legs.adaptive),
      weight_(kinematics.mass() * parameters.estimator.gravity) {}

void Support::take(const Readings& readings, const FootTracker::Memory& tracked,
                   Memory& memory) const noexcept {
  if (readings.forces) take_forces(to_seconds(readings.t), readings.forces->force, tracked, memory);
  if (!readings.contacts) return;
  memory.flags_at = memory.contacts_at = to_seconds(readings.t);
  for (int i = 0; i < memory.feet.size(); ++i) {
    memory.feet[i].is_flagged = readings.contacts->contact[i] > parameters_.flag_threshold;
  }
}

// With a threshold of the user's, forces stand in for flags while none arrive.
void Support::take_forces(double t, const FootValues& forces, const FootTracker::Memory& tracked,
                          Memory& memory) const noexcept {
  const int count = memory.feet.size();
  if (parameters_.force_threshold) {
    if (is_recent(memory.contacts_at, t)) return;
    memory.flags_at = t;
    for (int i = 0; i < count; ++i)
      memory.feet[i].is_flagged = forces[i] > *parameters_.force_threshold;
    return;
  }
  const double dt = std::clamp(t - memory.forces_at, 1e-4, kStillFor);
  memory.forces_at = t;
  const double lowest = lowest_point(tracked);
  const double falling = free_fall_ratio(memory);
  for (int i = 0; i < count; ++i) {
    const TrackedFoot& motion = tracked.feet[i];
    const bool is_in_air =
        falling < 0.1 || (kinematic_ratio(motion, memory.feet[i], lowest, 0) < 1 &&
                          motion.velocity.squaredNorm() > square(kStill));
    if (memory.gauge.read(i, forces[i], is_in_air, dt)) memory.forces_changed_at = t;
  }
  memory.gauge.finish(count, memory.felt_briefly, dt);
}

void Support::take_efforts(const Stage& stage, const LegReading& reading,
                           const FootTracker::Memory& tracked, Memory& memory) const noexcept {
  const Vec3 up_I = tracked.R_WI.row(2);
  const int count = memory.feet.size();
  for (int i = 0; i < count; ++i) {
    const GroundReaction& reaction = reading.reactions[i];
    memory.feet[i].force_W = tracked.R_WI * reaction.force_I;
    memory.feet[i].force_variance =
        effort_variance(weight_, reading.feet[i].p_IL) * up_I.dot(reaction.covariance * up_I);
  }
  if (!parameters_.takes(ContactSource::Torques)) return;
  if (parameters_.source == ContactSource::Torques &&
      (parameters_.force_threshold || weight_ == 0)) {
    FootValues forces;
    for (int i = 0; i < count; ++i) forces[i] = memory.feet[i].force_W.z();
    take_forces(stage.t, forces, tracked, memory);
  } else {
    memory.efforts_at = stage.t;
  }
}

void Support::weigh_all_loads(const Stage& stage, const FootTracker::Memory& tracked,
                              Memory& memory) const noexcept {
  memory.pulls = memory.is_unused = false;
  if (!is_recent(memory.forces_at, stage.t) && !is_recent(memory.efforts_at, stage.t)) return;
  const double smoothing = blend(stage.imu.dt, kStride);
  const auto by_forces = [&](int i) { return memory.gauge.load(i); };
  const auto by_efforts = [&](int i) {
    const double force = memory.feet[i].force_W.z();
    // What pushes up on a leg whose knee is lowest does not push on its foot.
    const bool kneels = tracked.feet[i].knee_height < 0 && force > 0;
    return Load{kneels ? 0 : force / weight_, memory.feet[i].force_variance / square(weight_)};
  };
  // Loads overrule flags only if they are alive: forces that change, and efforts that have at some
  // time borne the robot's weight.
  double by_all_efforts = 0;
  for (const SupportingFoot& foot : memory.feet) by_all_efforts += foot.force_W.z();
  if (by_all_efforts > kFalling * weight_) memory.efforts_bore_for += stage.imu.dt;
  const bool has_flags = is_recent(memory.contacts_at, stage.t);
  const bool forces_count =
      memory.gauge.is_ready() && (!has_flags || is_recent(memory.forces_changed_at, stage.t));
  const bool efforts_count =
      !has_flags || memory.efforts_bore_for > kStride || by_all_efforts < -kFalling * weight_;
  if (is_recent(memory.forces_at, stage.t) && forces_count)
    weigh_loads(by_forces, smoothing, memory.borne_by_forces, memory);
  memory.pulls = is_recent(memory.efforts_at, stage.t) && efforts_count &&
                 !weigh_loads(by_efforts, smoothing, memory.borne_by_efforts, memory);
  memory.is_unused =
      memory.pulls ||
      (is_recent(memory.forces_at, stage.t) && !forces_count && memory.gauge.has_seen_steps()) ||
      (is_recent(memory.efforts_at, stage.t) && !efforts_count && stage.t > 3 * kStride);
}

void Support::weigh_evidence(const Stage& stage, const FootTracker::Memory& tracked,
                             Memory& memory) const noexcept {
  const double felt = stage.imu.accel.norm() / stage.gravity;
  memory.felt += blend(stage.imu.dt, kStride) * (felt - memory.felt);
  memory.felt_briefly += blend(stage.imu.dt, 0.015) * (felt - memory.felt_briefly);

  const double lowest = lowest_point(tracked);
  const double falling = free_fall_ratio(memory);
  for (int i = 0; i < memory.feet.size(); ++i) {
    SupportingFoot& foot = memory.feet[i];
    foot.odds =
        std::max(falling * kinematic_ratio(tracked.feet[i], foot, lowest, stage.tilt_variance()),
                 kHighFootRatio);
    if (is_recent(memory.flags_at, stage.t))
      foot.odds *= foot.is_flagged ? kFlagRatio : 1 / kFlagRatio;
  }

  weigh_all_loads(stage, tracked, memory);

  const bool expects_input =
      parameters_.source != ContactSource::Auto && parameters_.source != ContactSource::Kinematics;
  const double efforts_at =
      parameters_.source == ContactSource::Torques ? memory.efforts_at : kNever;
  const double heard_at =
      std::max({memory.flags_at, memory.forces_at, efforts_at, expects_input ? 0 : kNever});
  memory.is_silent = heard_at != kNever && !is_recent(heard_at, stage.t);
}

FOOTING_HOT void Support::update(const Stage& stage, const LegReading* reading,
                                 const FootTracker::Memory& tracked,
                                 Memory& memory) const noexcept {
  if (reading != nullptr && reading->has_reactions) take_efforts(stage, *reading, tracked, memory);
  weigh_evidence(stage, tracked, memory);
  const double velocity_variance = stage.velocity_variance();
  for (int i = 0; i < memory.feet.size(); ++i) {
    SupportingFoot& foot = memory.feet[i];
    if (!foot.is_planted()) {
      foot.has_landed = foot.is_slipping = false;
      foot.down_for = foot.speed_squared = 0;
      foot.spin_squared.setZero();
    }
    if (reading == nullptr) continue;
    const TrackedFoot& motion = tracked.feet[i];
    foot.still_for =
        motion.velocity.squaredNorm() < square(kStill) ? foot.still_for + tracked.interval : 0;
    if (foot.is_planted()) judge_slip(motion, tracked.interval, velocity_variance, foot);
    if (adapts_ && foot.is_in_contact() && parameters_.slip > 0) {
      // Sinking is a bias and not white noise, so it counts for more than creep along the ground.
      const double weight = tracked.interval / kSlipMemory;
      const Vec3 ratio =
          square(parameters_.slip_gain / parameters_.slip) * motion.velocity.cwiseAbs2();
      memory.give.follow(4 * ratio.z(), weight);
      memory.creep.follow(0.4 * (ratio.x() + ratio.y()), weight);
    }
  }
}

// Twice as much variance along the foot's apparent motion as across it.
Mat3 Support::slide(const TrackedFoot& motion, const SupportingFoot& foot, const Memory& memory,
                    bool is_at_rest) const noexcept {
  constexpr double kSliding = 0.55;  // m/s, from which a foot is soon not believed at all
  const double doubt = 1 + 1 / foot.odds;
  const double moving = square(parameters_.slip_gain) * foot.speed_squared *
                        (1 + foot.speed_squared / square(kSliding)) * doubt;
  const Vec3& u = motion.velocity;
  const double scale = is_at_rest ? kCreepAtRest : 1;
  const double along = scale * moving / (u.squaredNorm() + 1e-12);
  const double creep = square(parameters_.slip) * doubt;
  Mat3 noise;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j <= i; ++j) noise(i, j) = noise(j, i) = along * u[i] * u[j];
    noise(i, i) += scale * (moving + creep * (i < 2 ? memory.creep : memory.give).value());
  }
  return noise;
}

// A sole that rocks on one edge still holds about the other axes, so each mostly goes by itself.
Mat3 Support::rock(const SupportingFoot& foot, bool is_at_rest) const noexcept {
  constexpr double kRockGain = 0.15;  // √s
  const Vec3 spin = foot.spin_squared.array() + 0.1 * foot.spin_squared.sum();
  const double scale = (is_at_rest ? kCreepAtRest : 1) / foot.probability();
  return (scale * (Vec3::Constant(square(parameters_.rock)) + square(kRockGain) * spin))
      .asDiagonal();
}

}  // namespace footing
