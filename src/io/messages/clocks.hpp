// Stamps for messages that come without one.
#pragma once

#include <cstdint>
#include <optional>

#include "footing/samples.hpp"

namespace footing {

// Times of arrival lie between 0 and this (the year 2106, where ROS 1 ends), so sums of two fit.
inline constexpr Time kLatestArrival = (Time{1} << 32) * 1'000'000'000;

// Turns the tick of a LowState into stamps. The tick gives the steps, free of the network's jitter,
// and the time of arrival gives the epoch, which the stamps of other sensors are taken to share.
class TickClock {
 public:
  // A tick is a millisecond. unitree_legged_msgs calls it a microsecond, which it `may_be_finer`.
  explicit TickClock(bool other_sensors, bool may_be_finer = false)
      : other_sensors_(other_sensors), may_be_finer_(may_be_finer) {}

  // Until the tick first moves, as some simulators' never does, this is the time of arrival.
  Time stamp(std::uint32_t tick, Time arrived);
  // Whether the last tick did not follow from the one before. A wrap does.
  bool jumped() const { return jumped_; }
  bool has_stood_still() const { return tick_ && tick_length_ == 0; }

 private:
  bool other_sensors_;
  bool may_be_finer_;
  Time tick_length_ = 0;  // zero until the tick has moved
  std::optional<std::uint32_t> tick_;
  Time arrived_ = 0;
  Time stamp_ = 0;
  bool jumped_ = false;
};

// Tells a time of arrival on the clock of the IMU's stamps, which may have another epoch and pace.
class ArrivalClock {
 public:
  void imu_arrived(Time stamp, Time arrived) {
    stamp_ = stamp;
    arrived_ = arrived;
    known_ = true;
  }

  bool known() const { return known_; }
  Time on_imu_clock(Time arrived) const;

 private:
  Time stamp_ = 0;
  Time arrived_ = 0;
  bool known_ = false;
};

// Whether `t` is before `previous` by so little that it is jitter, and not a clock set back.
bool slightly_before(Time t, Time previous);

}  // namespace footing
