// Keeps samples that cannot be right away from the estimate.
#pragma once

#include <array>

#include "core/config/parameters.hpp"
#include "core/kinematics/kinematics.hpp"
#include "footing/constraint.hpp"
#include "footing/state.hpp"

namespace footing {

class Validator {
 public:
  Validator(const Parameters& parameters, const Kinematics& kinematics);

  Status check(const ImuSample& sample) const noexcept;
  Status check(const JointSample& sample) noexcept;
  Status check(const FeetSample& sample) noexcept;
  Status check(const ContactSample& sample) noexcept;
  Status check(const ForceSample& sample) noexcept;
  Status check(const PoseSample& sample) noexcept;
  Status check(const FixSample& sample) noexcept;
  Status check(const VelocitySample& sample) noexcept;
  Status check(const RangeSample& sample) noexcept;
  Status check(const AttitudeSample& sample) noexcept;
  Status check(const Constraint& constraint) const noexcept;
  static Status check(const InitialState& initial) noexcept;

  // Whether the last valid sample of the legs had exactly the values of the one before.
  bool legs_repeat() const noexcept { return legs_repeat_; }

  void reset() noexcept;

 private:
  enum Stream : std::uint8_t {
    kLegs,
    kContacts,
    kForces,
    kPoses,
    kRanges,
    kAttitudes,
    kFirstSource
  };

  // The last check of every stream: it also notes the stamp.
  Status check_stamp(int stream, Time t) noexcept;
  std::optional<SourceKind> kind_of(int source) const noexcept;
  bool leaps(const JointSample& sample) const noexcept;

  bool has_model_;
  int joint_count_;
  int foot_count_;
  bool takes_flags_;
  bool takes_forces_;
  bool takes_attitude_;
  double largest_rate_;
  double largest_force_;
  double joint_speed_;
  std::vector<int> used_joints_;  // the others may hold anything
  std::vector<SourceKind> sources_;
  std::array<Time, kFirstSource + kMaxSources> last_stamps_{};
  JointValues last_legs_;  // joints, or the feet's coordinates
  bool legs_repeat_ = false;
};

}  // namespace footing
