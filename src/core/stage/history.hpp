// The readings of the recent stages, and the IMU's increments for some time before those.
#pragma once

#include <vector>

#include "core/config/parameters.hpp"
#include "core/horizon/window.hpp"
#include "core/stage/readings.hpp"
#include "footing/state.hpp"

namespace footing {

// The oldest pose that is still of use, in seconds before the stage that takes it.
inline constexpr double kLongestLookback = 1;

// The largest delay between the IMU and another stream that is learnt, in seconds.
inline constexpr double kLongestDelay = 0.05;

class History {
 public:
  History(const Parameters& parameters, const Readings::Sizes& sizes, Heap heap = usual_heap());

  void clear(const std::optional<InitialState>& initial) noexcept {
    newest_ = -1;
    initial_ = initial;
  }
  // The state at the first stage, if the caller gave one.
  const std::optional<InitialState>& initial() const noexcept { return initial_; }
  // Adds a stage that ends at `t`, with no readings but the IMU's.
  Readings& append(Time t, const ImuIncrement& imu) noexcept;

  StageIndex newest() const noexcept { return newest_; }
  // The stages of the window are kept, and as many before them as a delay can span.
  bool has(StageIndex stage) const noexcept {
    return stage >= 0 && newest_ - stage < static_cast<StageIndex>(readings_.size());
  }
  Readings& operator[](StageIndex stage) noexcept { return readings_[slot(stage)]; }
  const Readings& operator[](StageIndex stage) const noexcept { return readings_[slot(stage)]; }

  // What the IMU read in the last `age` seconds of `stage`. Where that is not known, in the future
  // or before the first stage, the nearest reading is taken to hold.
  Lookback look_back(StageIndex stage, double age) const noexcept;

  // What the next stage will use.
  void prefetch(Prefetcher& prefetcher) const noexcept;

 private:
  // All that look_back() needs of a stage.
  struct Increment {
    double dt = 0;
    Vec3 delta_theta = Vec3::Zero();
    Vec3 delta_v = Vec3::Zero();  // in the axes at the end
    Vec3 gyro = Vec3::Zero();
  };

  // Counted back from the newest, since a 64-bit remainder is slow enough to show in a profile.
  std::size_t slot(StageIndex stage) const noexcept {
    const StageIndex index = newest_slot_ - (newest_ - stage);
    return index < 0 ? index + readings_.size() : index;
  }
  std::size_t increment_slot(StageIndex stage) const noexcept {
    return stage & (increments_.size() - 1);
  }

  Records<Readings> readings_;
  std::pmr::vector<Increment> increments_;  // a power of two of them
  std::optional<InitialState> initial_;
  StageIndex newest_slot_ = 0;
  StageIndex newest_ = -1;
};

}  // namespace footing
