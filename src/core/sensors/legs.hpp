// Leg odometry: a planted foot is an anchor, or a measurement of velocity.
#pragma once

#include "core/sensors/noise_scale.hpp"
#include "core/sensors/testimony.hpp"
#include "core/support/standstill.hpp"
#include "core/support/support.hpp"

namespace footing {

class Legs {
 public:
  struct Memory {
    Memory(Arena& room, int foot_count)
        : tracked(room, foot_count), support(room, foot_count), standstill(room, foot_count) {}

    int foot_count() const { return tracked.feet.size(); }
    bool has_contact() const;

    FootTracker::Memory tracked;
    Support::Memory support;
    Standstill::Memory standstill;
    NoiseScale joint_noise;
    StageIndex taken = -1;  // the last stage whose readings have been used
    StageIndex read = -1;   // the last of them that had joints
    bool is_fresh = false;  // whether this stage took a reading
    bool is_quiet = false;
  };

  Legs(const Parameters& parameters, const Kinematics& kinematics);

  // Whether the feet can be believed on how the robot turns about the vertical.
  bool hold_heading(const Memory& memory) const noexcept;

  Testimony write(Stage& stage, Memory& memory) const noexcept;

  bool has_soles() const noexcept { return tracker_.shape() == FootShape::Flat; }
  // From a foot's sole up to its origin.
  double sole_depth(int foot, const Memory& memory) const noexcept {
    return tracker_.spoke(foot, memory.tracked).z();
  }

 private:
  const LegReading* take_readings(const Stage& stage, Memory& memory) const noexcept;
  double stated_joint_variance(const FootTracker::Memory& tracked) const noexcept;
  double joint_variance(const Memory& memory) const noexcept {
    return memory.joint_noise.value() * stated_joint_variance(memory.tracked);
  }
  Mat3 slide(int foot, const Memory& memory) const noexcept;
  void write_position(Stage& stage, const LegReading& reading, int foot,
                      const Memory& memory) const noexcept;
  void write_orientation(Stage& stage, int foot, const Memory& memory) const noexcept;
  void write_velocity(Stage& stage, const LegReading& reading, int foot,
                      const Memory& memory) const noexcept;

  LegParameters parameters_;
  double slip_;
  FootTracker tracker_;
  Support support_;
  Standstill standstill_;
};

}  // namespace footing
