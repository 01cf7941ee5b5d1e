#include "core/input/validator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/math/time.hpp"

namespace footing {
namespace {

constexpr Time kNoStamp = std::numeric_limits<Time>::min();
constexpr Time kLargestStamp = 4'000'000'000'000'000'000;  // differences of these cannot overflow
constexpr double kFarthest = 1e7;                          // m, or rad of a wheel
constexpr double kLongestLeg = 100;                        // m
constexpr double kFastestBody = 100;                       // m/s

bool is_possible(Time t) { return t > -kLargestStamp && t < kLargestStamp; }

// The last check of every stream: it also notes the stamp.
Status check_stamp(Time t, Time& last) {
  if (!is_possible(t)) return Status::Implausible;
  return std::exchange(last, t) == t ? Status::Repeated : Status::Ok;
}

Status check_value(double value, double largest) {
  if (std::abs(value) <= largest) return Status::Ok;
  return std::isfinite(value) ? Status::Implausible : Status::NotFinite;
}

template <class List>
Status check_values(const List& values, int count, double largest) {
  if (values.size() != count) return Status::WrongSize;
  for (int i = 0; i < count; ++i) {
    if (const Status status = check_value(values[i], largest); status != Status::Ok) return status;
  }
  return Status::Ok;
}

Status check_rotation(const Mat3& R) {
  if (!R.allFinite()) return Status::NotFinite;
  const bool is_rotation =
      (R.transpose() * R - Mat3::Identity()).norm() < 1e-2 && R.determinant() > 0;
  return is_rotation ? Status::Ok : Status::Implausible;
}

Status check_covariance(const Mat3& P) {
  if (!P.allFinite()) return Status::NotFinite;
  // Sylvester's criterion, with room for the rounding of a printed matrix.
  const double size = P.norm();
  const Mat3 A = P + (1e-4 * size + 1e-30) * Mat3::Identity();
  const bool is_covariance = size < 1e30 && (P - P.transpose()).norm() <= 1e-4 * size &&
                             A(0, 0) > 0 && A(0, 0) * A(1, 1) > A(0, 1) * A(1, 0) &&
                             A.determinant() > 0;
  return is_covariance ? Status::Ok : Status::Implausible;
}

Status first_fault(std::initializer_list<Status> statuses) {
  for (const Status status : statuses) {
    if (status != Status::Ok) return status;
  }
  return Status::Ok;
}

}  // namespace

Validator::Validator(const Parameters& parameters, const Kinematics& kinematics)
    : has_model_(kinematics.has_model()),
      joint_count_(static_cast<int>(kinematics.joint_names().size())),
      foot_count_(kinematics.foot_count()),
      takes_flags_(foot_count_ > 0 && parameters.contact.takes(ContactSource::Flags)),
      takes_forces_(foot_count_ > 0 && parameters.contact.takes(ContactSource::Forces)),
      takes_attitude_(parameters.attitude.source == AttitudeSource::External),
      largest_rate_(1.5 * parameters.imu.gyro_range),
      // Simulators report impacts far beyond any real sensor's range.
      largest_force_(10 * parameters.imu.accel_range),
      joint_speed_(parameters.legs.max_joint_speed) {
  const auto use = [this](const Chain& chain) {
    for (int k = 0; k < chain.joint_count(); ++k) used_joints_.push_back(chain.joint_index(k));
  };
  for (const SourceParameters& source : parameters.sources) sources_.push_back(source.kind);
  use(kinematics.to_base());
  for (int foot = 0; has_model_ && foot < foot_count_; ++foot) use(kinematics.to_foot(foot));
}

Validator::Memory::Memory() { last_stamps.fill(kNoStamp); }

Status Validator::check(const ImuSample& sample) const noexcept {
  return first_fault({check_values(sample.gyro, 3, largest_rate_),
                      check_values(sample.accel, 3, largest_force_),
                      is_possible(sample.t) ? Status::Ok : Status::Implausible});
}

// How far a joint may have moved. The allowance grows with the time since the last good sample, so
// a joint that has really leapt is soon accepted again.
double Validator::largest_move(Time t, Time last) const noexcept {
  constexpr double kStampJitter = 0.005;  // s
  if (last == kNoStamp || !is_possible(t)) return std::numeric_limits<double>::infinity();
  return joint_speed_ * std::max(std::abs(to_seconds(t - last)), kStampJitter);
}

Status Validator::check(const JointSample& sample, Memory& memory) const noexcept {
  if (!has_model_) return Status::Unexpected;
  const auto fits = [this](const JointValues& list) { return list.size() == joint_count_; };
  if (!fits(sample.position) || !(sample.velocity.empty() || fits(sample.velocity)) ||
      !(sample.effort.empty() || fits(sample.effort))) {
    return Status::WrongSize;
  }
  double moved = 0;
  for (const int joint : used_joints_) {
    const double position = sample.position[joint];
    const double velocity = sample.velocity.empty() ? 0 : sample.velocity[joint];
    if (!(std::abs(position) <= kFarthest && std::abs(velocity) <= joint_speed_))
      return first_fault({check_value(position, kFarthest), check_value(velocity, joint_speed_)});
    moved = std::max(moved, std::abs(position - memory.last_legs[joint]));
  }
  const double allowed = largest_move(sample.t, memory.last_stamps[kLegs]);
  const auto leaps = [&](int joint) {  // to wrap round is no leap
    const double change = sample.position[joint] - memory.last_legs[joint];
    return std::abs(std::remainder(change, 2 * M_PI)) > allowed;
  };
  if (moved > allowed && std::any_of(used_joints_.begin(), used_joints_.end(), leaps))
    return Status::Implausible;
  const Status status = check_stamp(sample.t, memory.last_stamps[kLegs]);
  if (status != Status::Ok) return status;
  memory.legs_repeat = moved == 0 && !used_joints_.empty();
  std::copy_n(sample.position.data(), joint_count_, &memory.last_legs[0]);
  return Status::Ok;
}

Status Validator::check(const FeetSample& sample, Memory& memory) const noexcept {
  if (has_model_ || foot_count_ == 0) return Status::Unexpected;
  Status status = check_values(sample.p_IF, 3 * foot_count_, kLongestLeg);
  if (status == Status::Ok) status = check_stamp(sample.t, memory.last_stamps[kLegs]);
  if (status != Status::Ok) return status;
  bool repeats = true;
  for (int i = 0; i < 3 * foot_count_; ++i) {
    repeats = repeats && memory.last_legs[i] == sample.p_IF[i];
    memory.last_legs[i] = sample.p_IF[i];
  }
  memory.legs_repeat = repeats;
  return Status::Ok;
}

Status Validator::check(const ContactSample& sample, Memory& memory) const noexcept {
  if (!takes_flags_) return Status::Unexpected;
  const Status status = check_values(sample.contact, foot_count_, 1.5);
  return status == Status::Ok ? check_stamp(sample.t, memory.last_stamps[kContacts]) : status;
}

Status Validator::check(const ForceSample& sample, Memory& memory) const noexcept {
  if (!takes_forces_) return Status::Unexpected;
  const Status status = check_values(sample.force, foot_count_, 1e12);
  return status == Status::Ok ? check_stamp(sample.t, memory.last_stamps[kForces]) : status;
}

Status Validator::check(const PoseSample& sample, Memory& memory) noexcept {
  const Status status =
      first_fault({check_values(sample.p_VC, 3, kFarthest), check_rotation(sample.R_VC),
                   check_covariance(sample.position_covariance),
                   check_covariance(sample.orientation_covariance)});
  return status == Status::Ok ? check_stamp(sample.t, memory.last_stamps[kPoses]) : status;
}

std::optional<SourceKind> Validator::kind_of(int source) const noexcept {
  if (source < 0 || source >= static_cast<int>(sources_.size())) return std::nullopt;
  return sources_[source];
}

Status Validator::check(const FixSample& sample, Memory& memory) const noexcept {
  const std::optional<SourceKind> kind = kind_of(sample.source);
  if (!kind || kind == SourceKind::Velocity) return Status::Unexpected;
  const bool has_rotation = kind != SourceKind::Position;
  const Status status = first_fault(
      {check_values(sample.p_MS, 3, kFarthest), check_covariance(sample.position_covariance),
       has_rotation ? check_rotation(sample.R_MS) : Status::Ok,
       has_rotation ? check_covariance(sample.orientation_covariance) : Status::Ok});
  return status == Status::Ok
             ? check_stamp(sample.t, memory.last_stamps[kFirstSource + sample.source])
             : status;
}

Status Validator::check(const VelocitySample& sample, Memory& memory) const noexcept {
  if (kind_of(sample.source) != SourceKind::Velocity) return Status::Unexpected;
  const Status status = first_fault(
      {check_values(sample.v_WS_S, 3, kFastestBody), check_covariance(sample.covariance)});
  return status == Status::Ok
             ? check_stamp(sample.t, memory.last_stamps[kFirstSource + sample.source])
             : status;
}

Status Validator::check(const InitialState& initial) noexcept {
  return first_fault({check_values(initial.p_WB, 3, kFarthest), check_rotation(initial.R_WB),
                      check_values(initial.v_WB_W, 3, kFastestBody),
                      check_values(initial.gyro_bias, 3, /*largest=*/1),
                      check_values(initial.accel_bias, 3, /*largest=*/10)});
}

Status Validator::check(const RangeSample& sample, Memory& memory) noexcept {
  const Status status = first_fault(
      {check_value(sample.range, 1e4), sample.range > 0 ? Status::Ok : Status::Implausible});
  return status == Status::Ok ? check_stamp(sample.t, memory.last_stamps[kRanges]) : status;
}

Status Validator::check(const AttitudeSample& sample, Memory& memory) const noexcept {
  if (!takes_attitude_) return Status::Unexpected;
  const Status status = check_rotation(sample.R_WI);
  return status == Status::Ok ? check_stamp(sample.t, memory.last_stamps[kAttitudes]) : status;
}

Status Validator::check(const Constraint& constraint, Memory& /*memory*/) const noexcept {
  for (int foot = foot_count_; foot < kMaxFeet; ++foot) {
    if (!constraint.p_WF[foot].isZero(0)) return Status::WrongSize;
  }
  double size = constraint.p_WB.norm() + constraint.v_WB_W.norm() + constraint.v_WB_B.norm() +
                constraint.gyro_bias.norm() + constraint.accel_bias.norm();
  for (const Vec3& foot : constraint.p_WF) size += foot.norm();
  if (!std::isfinite(size + constraint.sigma) || std::isnan(constraint.lower) ||
      std::isnan(constraint.upper)) {
    return Status::NotFinite;
  }
  const bool can_hold = size > 0 && constraint.sigma >= 0 && constraint.lower <= constraint.upper &&
                        constraint.lower < 1e30 && constraint.upper > -1e30;
  return can_hold && is_possible(constraint.t) ? Status::Ok : Status::Implausible;
}

}  // namespace footing
