// One robot, and the path of its samples: validator, clock, inbox, timeline, readout.
#pragma once

#include "core/estimator/health.hpp"
#include "core/input/clock.hpp"
#include "core/input/imu_stream.hpp"
#include "core/input/inbox.hpp"

namespace footing {

class Pipeline {
 public:
  struct Receipt {
    Status status = Status::Ok;
    bool is_news = false;  // the estimate has changed
  };

  // Refers to `setup`.
  explicit Pipeline(Setup& setup, Heap heap = usual_heap());

  Receipt add(const ImuSample& sample) noexcept;
  template <class Sample>
  Receipt add(const Sample& sample) noexcept {
    Status status = setup_.validator.check(sample, validated_);
    if (status == Status::Ok) status = clock_.check(sample.t);
    if (status != Status::Ok) return refuse(status);
    const Time stamp = clock_.own_time(sample.t) - setup_.calibration.delay(sample);
    status = inbox_.add(sample, stamp, validated_.legs_repeat, timeline_);
    if (status != Status::Ok) return refuse(status);
    return solve() ? announce() : Receipt{};
  }

  // The estimate as of the last news. `state` must be a new one, or one that this has filled since
  // the last reset.
  void read(State& state) const noexcept;
  // The same, but `lead` seconds later. It leaves the time and the health as they are.
  void read_ahead(double lead, State& state) const noexcept;
  // Appends a state for each stage of the window.
  void read_smoothed(std::vector<State>& states) noexcept;

  bool has_started() const noexcept { return !timeline_.is_empty(); }
  void reset(const std::optional<InitialState>& initial) noexcept;
  // From a pipeline of the same configuration.
  void copy_from(const Pipeline& other) noexcept;
  // What the next samples will use, beyond this object.
  void prefetch(Prefetcher& prefetcher) const noexcept;

 private:
  Receipt refuse(Status status) noexcept;
  Receipt announce() noexcept;
  void integrate(Time t, const ImuIncrement& increment) noexcept;
  // Returns whether there was anything new to solve.
  bool solve() noexcept;

  Setup& setup_;
  Timeline timeline_;
  Validator::Memory validated_;
  Inbox inbox_;
  ImuStream imu_;
  Clock clock_;
  double stage_period_;
  double refused_at_ = kNever;
  ImuIncrement open_;  // since the newest stage
  Circumstances now_;  // of the last news
};

}  // namespace footing
