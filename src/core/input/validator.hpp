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
  enum Stream : std::uint8_t {
    kLegs,
    kContacts,
    kForces,
    kPoses,
    kRanges,
    kAttitudes,
    kFirstSource
  };

  // Of the valid samples so far.
  struct Memory {
    Memory();

    std::array<Time, kFirstSource + kMaxSources> last_stamps;
    bool legs_repeat = false;  // the last sample had exactly the values of the one before
    JointValues last_legs;     // joints, or the feet's coordinates
  };

  Validator(const Parameters& parameters, const Kinematics& kinematics);

  Status check(const ImuSample& sample) const noexcept;
  Status check(const JointSample& sample, Memory& memory) const noexcept;
  Status check(const FeetSample& sample, Memory& memory) const noexcept;
  Status check(const ContactSample& sample, Memory& memory) const noexcept;
  Status check(const ForceSample& sample, Memory& memory) const noexcept;
  static Status check(const PoseSample& sample, Memory& memory) noexcept;
  Status check(const FixSample& sample, Memory& memory) const noexcept;
  Status check(const VelocitySample& sample, Memory& memory) const noexcept;
  static Status check(const RangeSample& sample, Memory& memory) noexcept;
  Status check(const AttitudeSample& sample, Memory& memory) const noexcept;
  Status check(const Constraint& constraint, Memory& memory) const noexcept;
  static Status check(const InitialState& initial) noexcept;

 private:
  std::optional<SourceKind> kind_of(int source) const noexcept;
  double largest_move(Time t, Time last) const noexcept;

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
};

}  // namespace footing
