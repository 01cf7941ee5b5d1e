#include "core/estimator/timeline.hpp"

#include <algorithm>

#include "core/math/time.hpp"

namespace footing {
namespace {

Readings::Sizes readings_sizes(const Setup& setup) {
  const Kinematics& kinematics = setup.kinematics;
  const int feet = kinematics.foot_count();
  return {feet,
          kinematics.has_model() ? static_cast<int>(kinematics.joint_names().size()) : 3 * feet,
          static_cast<int>(setup.source_names.size()),
          setup.parameters().is_lockstep() ? 0 : Readings::kMaxConstraints};
}

}  // namespace

Timeline::Timeline(Setup& setup, Heap heap)
    : setup_(setup),
      length_(setup.parameters().estimator.window),
      snapshots_(heap, length_ + 1, setup.writer.snapshot_sizes()),
      horizon_(setup.writer.horizon_size(), fastest_kernels(), heap),
      history_(setup.parameters(), readings_sizes(setup), heap),
      map_(setup.parameters()) {
  if (setup.parameters().is_lockstep()) horizon_.prefetch_meanwhile(setup.writer.prefetcher());
}

void Timeline::prefetch(Prefetcher& prefetcher) const noexcept {
  prefetcher.add(&snapshots_[newest_slot_], snapshots_.record_size());
  horizon_.prefetch(prefetcher);
  history_.prefetch(prefetcher);
}

void Timeline::reset(const std::optional<InitialState>& initial) noexcept {
  horizon_.clear();
  horizon_.record_all(false);
  history_.clear(initial);
  map_.reset();
  changed_from_ = 0;
}

void Timeline::copy_from(const Timeline& other) noexcept {
  horizon_.copy_from(other.horizon_);
  history_ = other.history_;
  map_ = other.map_;
  snapshots_ = other.snapshots_;
  newest_slot_ = other.newest_slot_;
  changed_from_ = other.changed_from_;
}

void Timeline::append(Time t, const ImuIncrement& imu) noexcept {
  newest_slot_ = newest_slot_ < length_ ? newest_slot_ + 1 : 0;
  history_.append(t, imu);
}

Readings& Timeline::amend(StageIndex stage) noexcept {
  changed_from_ = std::min(changed_from_, stage);
  return history_[stage];
}

bool Timeline::write_changed() noexcept {
  if (changed_from_ > newest()) return false;
  const bool forget =
      setup_.parameters().estimator.arrival_cost == ArrivalCost::None && oldest() > 0;
  const StageIndex first = forget ? oldest() + 1 : changed_from_;
  if (first <= horizon_.newest()) horizon_.rewind(first);
  bool legs_changed = false;
  for (StageIndex stage = first; stage <= newest(); ++stage) {
    setup_.writer.prefetcher().before_long_work();
    if (const LegReading& legs = history_[stage].legs; legs.count > 0) {
      const bool is_new = !legs.is_evaluated;
      if (is_new || (legs_changed && legs.effort_count > 0))
        setup_.evaluator.evaluate(history_, stage);
      legs_changed = is_new;
    }
    if (stage == 0 || length_ > 0)  // or else the one snapshot changes in place
      snapshots_.assign(slot(stage), stage == 0 ? setup_.first_snapshot[0] : snapshot(stage - 1));
    setup_.writer.write(history_, stage, horizon_, snapshots_[slot(stage)],
                        forget && stage == first);
  }
  changed_from_ = newest() + 1;
  return true;
}

// Most users never ask, so the rows are recorded only from the first call on.
Outcome Timeline::smooth() noexcept {
  horizon_.record_all(true);
  changed_from_ = horizon_.first_unrecorded();
  write_changed();
  return horizon_.solve_window();
}

void Timeline::update_map() noexcept {
  if (!map_.is_needed()) return;
  const Snapshot& now = snapshot(newest());
  const double t = to_seconds(readings(newest()).t) - now.body.delay[kJoints];
  map_.follow({t, now.body.p_WI, now.body.R_WI}, horizon_.variances(block::kVelocity).sum(),
              now.legs.is_quiet);
}

StageIndex Timeline::stage_at(Time t) const noexcept {
  StageIndex stage = newest();
  while (stage - 1 > oldest() && readings(stage - 1).t >= t) --stage;
  return stage;
}

}  // namespace footing
