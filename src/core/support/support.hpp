// Which feet carry the robot, and how firmly. One model weighs all the evidence that there is.
// docs/support.md gives the mathematics.
#pragma once

#include "core/math/scalar.hpp"
#include "core/sensors/noise_scale.hpp"
#include "core/support/foot_tracker.hpp"
#include "core/support/load_gauge.hpp"

namespace footing {

// Of one joint's effort, by friction and errors of the model, on a robot of this weight in N.
inline double effort_variance(double weight, const Vec3& p_IF) {
  constexpr double kEffortError = 0.005;  // of the weight times the leg's length
  return square(kEffortError * weight) * p_IF.squaredNorm();
}

struct SupportingFoot {
  double probability() const { return odds / (1 + odds); }
  // Whether it is worth a place in the horizon.
  bool is_planted() const { return odds > 0.02; }
  // What the user sees.
  bool is_in_contact() const { return odds > 1 && has_landed; }

  double odds = 0;  // that it is planted
  bool is_flagged = false;
  double still_for = 0;     // s
  double down_for = 0;      // s
  bool has_landed = false;  // it has been still since it came down, which early flags are not
  bool is_slipping = false;
  double speed_squared = 0;  // what the estimate's own error cannot explain, held for a moment
  Vec3 spin_squared = Vec3::Zero();
  Vec3 force_W = Vec3::Zero();  // from its leg's efforts alone
  double force_variance = 0;    // of its vertical part
};

class Support {
 public:
  struct Memory {
    Memory(Arena& room, int foot_count) : feet(room, foot_count) {}

    List<SupportingFoot> feet;
    LoadGauge gauge;
    // Factors on contact.slip, for how much the feet in contact have lately moved.
    NoiseScale creep;  // along the ground
    NoiseScale give;   // into it
    // When each kind of evidence last came.
    double contacts_at = kNever;
    double flags_at = kNever;  // those, or forces with a threshold
    double forces_at = kNever;
    double efforts_at = kNever;
    double forces_changed_at = kNever;
    double efforts_bore_for = 0;  // s
    // Smoothed, in units of the robot's weight: what the IMU feels, and what the feet bear.
    double felt_briefly = 1;
    double felt = 1;
    double borne_by_forces = 1;
    double borne_by_efforts = 1;
    bool is_silent = false;
    bool is_unused = false;
    bool pulls = false;  // by the efforts, the ground pulls the feet down
  };

  Support(const Parameters& parameters, const Kinematics& kinematics);

  // Takes the flags and forces of one stage.
  void take(const Readings& readings, const FootTracker::Memory& tracked,
            Memory& memory) const noexcept;
  // At every stage, after the tracker, with the same reading.
  void update(const Stage& stage, const LegReading* reading, const FootTracker::Memory& tracked,
              Memory& memory) const noexcept;

  // Squared densities of a planted foot's sliding and rocking, in the world's axes.
  Mat3 slide(const TrackedFoot& motion, const SupportingFoot& foot, const Memory& memory,
             bool is_at_rest) const noexcept;
  Mat3 rock(const SupportingFoot& foot, bool is_at_rest) const noexcept;

 private:
  void take_forces(double t, const FootValues& forces, const FootTracker::Memory& tracked,
                   Memory& memory) const noexcept;
  void take_efforts(const Stage& stage, const LegReading& reading,
                    const FootTracker::Memory& tracked, Memory& memory) const noexcept;
  void weigh_all_loads(const Stage& stage, const FootTracker::Memory& tracked,
                       Memory& memory) const noexcept;
  void weigh_evidence(const Stage& stage, const FootTracker::Memory& tracked,
                      Memory& memory) const noexcept;

  ContactParameters parameters_;
  bool adapts_;
  double weight_;  // N; zero if the model has no masses
};

}  // namespace footing
