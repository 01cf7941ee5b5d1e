// The stages that can still be written again: their readings, their snapshots and the horizon.
#pragma once

#include "core/estimator/setup.hpp"
#include "core/map/map_filter.hpp"

namespace footing {

class Timeline {
 public:
  // Refers to `setup`.
  Timeline(Setup& setup, Heap heap);

  void reset(const std::optional<InitialState>& initial) noexcept;
  // From a timeline of the same configuration.
  void copy_from(const Timeline& other) noexcept;

  // Adds an empty stage at time `t`. It is written at the next write_changed().
  void append(Time t, const ImuIncrement& imu) noexcept;
  // For changing a stage after oldest(), which the next write_changed() then writes again.
  Readings& amend(StageIndex stage) noexcept;
  // Writes each stage from the first that changed. Returns whether any had.
  bool write_changed() noexcept;
  // Solves for every stage of the window.
  Outcome smooth() noexcept;
  // Tells the map of a new stage, once that is written.
  void update_map() noexcept;
  // What the next stage will use.
  void prefetch(Prefetcher& prefetcher) const noexcept;

  bool is_empty() const noexcept { return newest() < 0; }
  StageIndex newest() const noexcept { return history_.newest(); }
  // The stage that stands for the arrival cost, and can no longer change.
  StageIndex oldest() const noexcept { return newest() > length_ ? newest() - length_ : 0; }
  // The first stage after oldest() that ends at or after `t`; at most newest().
  StageIndex stage_at(Time t) const noexcept;

  const Readings& readings(StageIndex stage) const noexcept { return history_[stage]; }
  const Snapshot& snapshot(StageIndex stage) const noexcept { return snapshots_[slot(stage)]; }
  const std::optional<InitialState>& initial() const noexcept { return history_.initial(); }
  const StageWriter& writer() const noexcept { return setup_.writer; }
  MapFilter& map() noexcept { return map_; }
  const MapFilter& map() const noexcept { return map_; }
  Horizon& horizon() noexcept { return horizon_; }
  const Horizon& horizon() const noexcept { return horizon_; }

 private:
  // Counted back from the newest, since a 64-bit remainder is slow enough to show in a profile.
  std::size_t slot(StageIndex stage) const noexcept {
    const StageIndex index = newest_slot_ - (newest() - stage);
    return index < 0 ? index + length_ + 1 : index;
  }

  Setup& setup_;
  int length_;
  // In this order, what every stage uses comes to lie on few pages.
  Records<Snapshot> snapshots_;
  Horizon horizon_;
  History history_;
  MapFilter map_;
  int newest_slot_ = 0;
  StageIndex changed_from_ = 0;
};

}  // namespace footing
