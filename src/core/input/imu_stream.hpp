// Gives each IMU sample its true time, and turns it into an increment.
#pragma once

#include <optional>

#include "core/input/imu_integrator.hpp"
#include "core/math/time.hpp"
#include "footing/state.hpp"

namespace footing {

// Its times are the estimator's own: see Clock.
class ImuStream {
 public:
  explicit ImuStream(const Parameters& parameters) : integrator_(parameters) {}

  // Calls take(time, increment) for each sample whose time is now known. One that ends a gap waits
  // for the next, which tells whether the gap was real or the start of a burst.
  template <class Take>
  void add(const ImuSample& sample, Time stamp, bool has_jumped, const Take& take) noexcept {
    const StreamMonitor::Timing timing = monitor_.observe(stamp);
    if (waiting_) integrate(*waiting_, timing.previous.value_or(stamp_), false, take);
    stamp_ = stamp;
    waiting_.reset();
    if (timing.may_start_burst && !has_jumped) {
      waiting_ = sample;
    } else {
      integrate(sample, timing.t, has_jumped, take);
    }
  }

  // Seconds from the end of the last increment to the last stamp.
  double backlog() const noexcept { return to_seconds(stamp_ - t_); }
  // A sum of Condition values.
  std::uint32_t faults() const noexcept {
    return backlog() > kLongestBridge ? static_cast<std::uint32_t>(Condition::ImuGap) : 0;
  }

  void reset() noexcept {
    integrator_.reset();
    monitor_ = {};
    waiting_.reset();
    stamp_ = t_ = 0;
  }

 private:
  template <class Take>
  void integrate(const ImuSample& sample, Time t, bool has_jumped, const Take& take) noexcept {
    ImuIncrement increment = integrator_.step(sample, to_seconds(t - t_), monitor_.period());
    if (has_jumped) increment.faults = static_cast<std::uint32_t>(Condition::ClockJump);
    t_ = t;
    take(t, increment);
  }

  ImuIntegrator integrator_;
  StreamMonitor monitor_;
  std::optional<ImuSample> waiting_;
  Time stamp_ = 0;
  Time t_ = 0;
};

}  // namespace footing
