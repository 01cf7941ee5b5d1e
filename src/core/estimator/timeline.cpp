#include "core/estimator/timeline.hpp"

#include <algorithm>

#include "core/math/time.hpp"

namespace footing {
namespace {

Readings blank_readings(const Parameters& parameters, const Kinematics& kinematics) {
  const int feet = kinematics.foot_count();
  return {feet,
          kinematics.has_model() ? static_cast<int>(kinematics.joint_names().size()) : 3 * feet,
          static_cast<int>(parameters.sources.size())};
}

}  // namespace

Timeline::Timeline(const Parameters& parameters, const Kinematics& kinematics)
    : evaluator_(parameters, kinematics),
      writer_(parameters, kinematics),
      horizon_(writer_.horizon_size()),
      history_(parameters, blank_readings(parameters, kinematics)),
      map_(parameters),
      length_(parameters.estimator.window),
      blank_(writer_.first_snapshot(evaluator_.base_at_zero())),
      snapshots_(length_ + 1, blank_) {}

void Timeline::reset(const std::optional<InitialState>& initial) noexcept {
  horizon_.clear();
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
      writer_.parameters().estimator.arrival_cost == ArrivalCost::None && oldest() > 0;
  const StageIndex first = forget ? oldest() + 1 : changed_from_;
  if (first <= horizon_.newest()) horizon_.rewind(first);
  bool legs_changed = false;
  for (StageIndex stage = first; stage <= newest(); ++stage) {
    if (const LegReading& legs = history_[stage].legs; legs.count > 0) {
      const bool is_new = !legs.is_evaluated;
      if (is_new || (legs_changed && legs.effort_count > 0)) evaluator_.evaluate(history_, stage);
      legs_changed = is_new;
    }
    Snapshot& now = snapshots_[slot(stage)];
    now = stage == 0 ? blank_ : snapshot(stage - 1);
    writer_.write(history_, stage, horizon_, now, forget && stage == first);
  }
  changed_from_ = newest() + 1;
  return true;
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
