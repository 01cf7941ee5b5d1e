#include "core/input/stream_monitor.hpp"

#include <algorithm>
#include <utility>

#include "core/math/time.hpp"

namespace footing {
namespace {

// The period is the mean of about the last kMostIntervals, and is known from kFewestIntervals on.
constexpr double kFewestIntervals = 20;
constexpr double kMostIntervals = 200;

}  // namespace

double StreamMonitor::period() const noexcept { return to_seconds(period_); }

// A gap and its burst together have the right mean interval. A real gap counts for little.
void StreamMonitor::learn_period() noexcept {
  if (pending_count_ == 0) return;
  Time interval = pending_count_ == 1 ? pending_time_ : pending_time_ / pending_count_;
  if (weight_ >= kFewestIntervals) interval = std::min(interval, 3 * period_);
  weight_ = std::min(weight_, kMostIntervals) + pending_count_;
  if (interval != period_)
    period_ +=
        static_cast<Time>(static_cast<double>((interval - period_) * pending_count_) / weight_);
  pending_time_ = pending_count_ = 0;
}

StreamMonitor::Timing StreamMonitor::observe(Time stamp) noexcept {
  Timing timing{stamp, false, std::nullopt};
  if (!std::exchange(has_sample_, true)) {
    last_stamp_ = last_t_ = stamp;
    return timing;
  }
  const Time interval = stamp - last_stamp_;
  if (interval <= 0) {  // out of order: it splits an interval that has been counted
    ++pending_count_;
    return timing;
  }

  const bool is_close = 3 * interval < period_;
  is_in_burst_ = is_in_burst_ && is_close && last_t_ < last_stamp_;
  if (const std::optional<Time> start = std::exchange(gap_start_, std::nullopt)) {
    // A stream that is merely uneven also has a short interval after a long one now and then.
    is_in_burst_ = is_close && burst_share_ > 0.5;
    burst_share_ += ((is_close ? 1 : 0) - burst_share_) / kFewestIntervals;
    if (is_in_burst_) timing.previous = last_t_ = std::min(*start + period_, last_stamp_);
  }
  if (is_in_burst_) {
    timing.t = std::min(last_t_ + period_, stamp);
  } else {
    learn_period();
    // The last sample of a burst cannot have waited longer than a period.
    const Time start = std::max(last_t_, last_stamp_ - period_);
    if (weight_ >= kFewestIntervals && 2 * (stamp - start) > 3 * period_) gap_start_ = start;
    timing.may_start_burst = gap_start_ && burst_share_ > 0.5;
  }
  pending_time_ += interval;
  ++pending_count_;
  last_stamp_ = stamp;
  last_t_ = timing.t;
  return timing;
}

}  // namespace footing
