// The estimator's own time: nanoseconds since the first IMU sample, with the clock's jumps cut out.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "footing/state.hpp"

namespace footing {

class Clock {
 public:
  struct Tick {
    Status status = Status::Ok;
    Time step = 0;  // since the IMU sample before
    bool is_first = false;
    bool has_jumped = false;
  };

  // Advances to an IMU sample's stamp, unless the status says otherwise.
  Tick tick(Time stamp) noexcept {
    Tick tick;
    if (!is_running_) {
      is_running_ = tick.is_first = true;
      stamp_ = stamp;
      return tick;
    }
    const std::optional<Time> old_stamp = std::exchange(before_jump_, std::nullopt);
    tick.step = stamp - stamp_;
    if (old_stamp) {
      // One wild stamp is no jump, and the sample after it tells which it was.
      const Time step = stamp - *old_stamp;
      const bool was_stray = step > -period_ && step <= kLongestGap;
      tick.has_jumped = true;
      tick.step = was_stray ? std::max(step, period_ / 10 + 1) : kUnknownGap;
    } else if (tick.step > kLongestGap || tick.step < -kLongestGap || keeps_running_behind(stamp)) {
      tick.has_jumped = true;
      tick.step = period_;
      before_jump_ = stamp_ + period_;
    } else if (tick.step <= 0) {
      tick.status = tick.step == 0 ? Status::Repeated : Status::TooOld;
      return tick;
    } else {
      period_ = std::min(tick.step, kLongestPeriod);
    }
    behind_count_ = 0;
    stamp_ = stamp;
    now_ += tick.step;
    return tick;
  }

  Time now() const noexcept { return now_; }
  Time stamp() const noexcept { return stamp_; }

  // Whether another stream's stamp can be on the IMU's clock.
  Status check(Time stamp) const noexcept {
    if (!is_running_) return Status::Ok;
    if (stamp - stamp_ > kLongestGap) return Status::Implausible;
    return stamp_ - stamp > kLongestMemory ? Status::TooOld : Status::Ok;
  }
  Time own_time(Time stamp) const noexcept { return stamp - stamp_ + now_; }
  Time stamp_at(Time own_time) const noexcept { return own_time - now_ + stamp_; }

 private:
  static constexpr Time kLongestGap = 1'000'000'000;
  static constexpr Time kUnknownGap = 200'000'000;  // what a jump is taken to have lasted
  static constexpr Time kLongestPeriod = 10'000'000;
  static constexpr Time kLongestMemory = 1'000'000'000'000;

  // A stray old stamp is out of order, but a run of them means that the clock was set back.
  bool keeps_running_behind(Time stamp) noexcept {
    if (stamp >= stamp_) return false;
    behind_count_ = stamp > behind_stamp_ ? behind_count_ + 1 : 1;
    behind_stamp_ = stamp;
    return behind_count_ >= 10;
  }

  bool is_running_ = false;
  Time stamp_ = 0;
  Time now_ = 0;
  Time period_ = kLongestPeriod;
  std::optional<Time> before_jump_;  // what the last stamp would have been, had it not jumped
  Time behind_stamp_ = 0;
  int behind_count_ = 0;
};

}  // namespace footing
