// What a stream's stamps and values are worth: its period, its bursts and its repeats.
#pragma once

#include <cstdint>
#include <optional>

#include "footing/samples.hpp"

namespace footing {

// Many drivers stamp a sample when it arrives. If samples are held up on the way, the stamps show a
// gap and then a burst, though the sensor measured evenly. This gives such samples their times
// back. Whether a gap is real is known only at the sample after it, which follows at once in a
// burst.
class StreamMonitor {
 public:
  struct Timing {
    Time t = 0;                    // when the sample was measured, as far as is known
    bool may_start_burst = false;  // if so, the next sample may revise `t`
    std::optional<Time> previous;  // the revised time of the sample before
  };

  Timing observe(Time stamp) noexcept;

  // In seconds; 0 before the second sample.
  double period() const noexcept;

 private:
  void learn_period() noexcept;

  bool has_sample_ = false;
  Time last_stamp_ = 0;
  Time last_t_ = 0;
  std::optional<Time> gap_start_;  // if the last sample ended a gap
  bool is_in_burst_ = false;
  double burst_share_ = 1;  // of the recent gaps, those that a burst followed
  Time period_ = 0;
  double weight_ = 0;      // how many intervals the period rests on
  Time pending_time_ = 0;  // intervals that do not count until their burst is over
  int pending_count_ = 0;
};

enum class Freshness : std::uint8_t {
  Live,
  Held,    // a brief repeat, as from a driver that is faster than its sensor
  Frozen,  // a long one: either nothing moves, or the sensor is dead
};

// Tells when a stream repeats its values under new stamps.
class RepeatMonitor {
 public:
  // A stream that has hardly ever changed may well be constant, unless `must_change`.
  explicit RepeatMonitor(bool must_change) : changes_(must_change ? kChangesWhenLive : 0) {}

  // `dt` is the time since the sample before.
  Freshness update(bool repeats, double dt) noexcept {
    constexpr double kLongestHold = 0.06;  // s
    held_for_ = repeats ? held_for_ + dt : 0;
    if (!repeats && changes_ < kChangesWhenLive) ++changes_;
    if (!repeats || changes_ < kChangesWhenLive) return Freshness::Live;
    return held_for_ < kLongestHold ? Freshness::Held : Freshness::Frozen;
  }

  double held_for() const noexcept { return held_for_; }

 private:
  static constexpr int kChangesWhenLive = 10;

  int changes_;
  double held_for_ = 0;
};

}  // namespace footing
