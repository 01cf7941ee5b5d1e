#include "io/messages/clocks.hpp"

#include <algorithm>
#include <cstdlib>

namespace footing {
namespace {

constexpr Time kMillisecond = 1'000'000;
constexpr Time kBurst = 20 * kMillisecond;
constexpr Time kJump = 1000 * kMillisecond;
// Two crystals drift apart by up to 100 ppm. Beyond the jitter of arrival, follow at 500 ppm.
constexpr Time kJitter = 5 * kMillisecond;
constexpr Time kSlewDivisor = 2000;

Time in_range(Time t) { return std::clamp(t, -kLatestArrival, kLatestArrival + kJump); }

}  // namespace

Time TickClock::stamp(std::uint32_t tick, Time arrived) {
  const Time ticks = tick_ ? static_cast<std::int32_t>(tick - *tick_) : 0;
  const Time waited = arrived - arrived_;
  if (tick_length_ == 0 && ticks != 0) {
    const bool finer = may_be_finer_ && ticks >= 500 && 4 * waited < ticks * kMillisecond;
    tick_length_ = finer ? kMillisecond / 1000 : kMillisecond;
  }
  const Time step = ticks * tick_length_;
  jumped_ = step < -kJump || step > std::max<Time>(waited, 0) + kJump;
  // After a restart of the robot the epoch is new. A jump with no pause is passed on for the
  // estimator to report, unless that would part this clock from those of the other sensors.
  if (tick_length_ == 0 || (jumped_ && (other_sensors_ || waited > kJump))) {
    stamp_ = arrived;
  } else {
    stamp_ = in_range(stamp_ + step);
    const Time lag = arrived - stamp_;
    if (!jumped_ && std::abs(lag) > kJitter) stamp_ += (lag > 0 ? step : -step) / kSlewDivisor;
  }
  tick_ = tick;
  arrived_ = arrived;
  return stamp_;
}

Time ArrivalClock::on_imu_clock(Time arrived) const {
  return in_range(stamp_ + (arrived - arrived_));
}

bool slightly_before(Time t, Time previous) { return t < previous && t > previous - kBurst; }

}  // namespace footing
