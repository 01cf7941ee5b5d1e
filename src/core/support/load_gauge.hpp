// Turns force sensors' readings, in any unit and with zeros that drift, into shares of the weight.
#pragma once

#include <array>

#include "footing/samples.hpp"

namespace footing {

// A share of the robot's weight.
struct Load {
  double share = 0;
  double variance = 0;
};

// A foot's zero is what it reads while the kinematics leave no doubt that it is in the air, or the
// least that it has read since. The weight is what the feet read together. Neither depends on a
// verdict on contact that came from the forces, so the gauge cannot get stuck.
class LoadGauge {
 public:
  // Once for each sample: every foot's reading, and then finish(). Returns whether it has changed.
  bool read(int foot, double force, bool is_in_air, double dt) noexcept;
  void finish(int foot_count, double felt, double dt) noexcept;

  // Whether the weight stands clear of the sensors' noise.
  bool is_ready() const noexcept;
  // Whether the feet have been in the air for long enough that it should.
  bool has_seen_steps() const noexcept;
  Load load(int foot) const noexcept;

 private:
  struct Sensor {
    double force = 0;
    double zero = 0;
    double air_time = 0;  // s of evidence for the zero
  };

  std::array<Sensor, kMaxFeet> sensors_{};
  bool has_read_ = false;
  double noise_ = 0;  // the mean absolute reading in the air, about the zero
  double air_time_ = 0;
  double weight_ = 0;
  double weighed_for_ = 0;
};

}  // namespace footing
