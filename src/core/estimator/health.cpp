#include "core/estimator/health.hpp"

#include <algorithm>

namespace footing {
namespace {

SourceStatus status_of(const MapFilter::Source& in_map, const Vision::Memory& aiding, double t) {
  const bool is_in_map = in_map.parameters.is_in_map();
  const double interval = is_in_map ? in_map.interval : aiding.continuity.interval();
  if (t - (is_in_map ? in_map.seen_at : aiding.seen_at) >
      kLongestLookback + 2 * std::min(interval, 1.0))
    return SourceStatus::Silent;
  return (is_in_map ? in_map.was_rejected : aiding.was_rejected) ? SourceStatus::Rejected
                                                                 : SourceStatus::Used;
}

}  // namespace

void assess(const Timeline& timeline, StageIndex stage, const Circumstances& now,
            State& state) noexcept {
  constexpr double kSilence = 0.3;  // s
  const Snapshot& snapshot = timeline.snapshot(stage);
  Health& health = state.health = {snapshot.integrity.doubts() | now.imu_faults};
  const auto note = [&health](Condition condition, bool holds) {
    if (holds) health.conditions |= static_cast<std::uint32_t>(condition);
  };
  const auto has_stopped = [&now](double time, double span) {
    return time != kNever && now.t - time > span;
  };
  const Legs::Memory& legs = snapshot.legs;
  const Vision::Memory& vision = snapshot.vision;
  const RangeSensor::Memory& range = snapshot.range;

  note(Condition::Uncertain, !snapshot.is_settled && !health.has(Condition::Starting));
  note(Condition::JointsSilent,
       legs.foot_count() > 0 && has_stopped(std::max(legs.tracked.read_at, 0.0), kSilence));
  note(Condition::ContactSilent, legs.support.is_silent);
  note(Condition::ContactUnused, legs.support.is_unused);
  note(Condition::VisionSilent,
       has_stopped(vision.seen_at, kLongestLookback + vision.continuity.interval()));
  note(Condition::VisionRejected, vision.was_rejected && !health.has(Condition::VisionSilent));
  note(Condition::RangeSilent, has_stopped(range.read_at, kSilence));
  note(Condition::RangeUnused,
       !health.has(Condition::RangeSilent) &&
           has_stopped(std::max(range.accepted_at, range.first_at), kSilence));
  note(Condition::Slipping,
       std::any_of(legs.support.feet.begin(), legs.support.feet.end(),
                   [](const SupportingFoot& foot) { return foot.is_slipping; }));
  note(Condition::SampleRefused, now.refused_at <= now.t && now.t - now.refused_at < 0.1);
  note(Condition::ConstraintsUnmet, now.outcome != Outcome::Solved);
  for (int i = 0; i < snapshot.sources.size(); ++i) {
    state.sources[i] = status_of(timeline.map().source(i), snapshot.sources[i], now.t);
    note(Condition::SourceSilent,
         state.sources[i] == SourceStatus::Silent && now.t > 2 * kLongestLookback);
    note(Condition::SourceRejected, state.sources[i] == SourceStatus::Rejected);
  }
}

const char* to_string(Status status) noexcept {
  switch (status) {
    case Status::Ok:
      return "ok";
    case Status::NotFinite:
      return "not_finite";
    case Status::WrongSize:
      return "wrong_size";
    case Status::Repeated:
      return "repeated";
    case Status::TooOld:
      return "too_old";
    case Status::Implausible:
      return "implausible";
    case Status::Unexpected:
      return "unexpected";
    case Status::Full:
      return "full";
  }
  return "";
}

const char* to_string(Condition condition) noexcept {
  switch (condition) {
    case Condition::Starting:
      return "starting";
    case Condition::ImuGap:
      return "imu_gap";
    case Condition::ImuSaturated:
      return "imu_saturated";
    case Condition::ClockJump:
      return "clock_jump";
    case Condition::Unaided:
      return "unaided";
    case Condition::LegsDisagree:
      return "legs_disagree";
    case Condition::Uncertain:
      return "uncertain";
    case Condition::JointsSilent:
      return "joints_silent";
    case Condition::ContactSilent:
      return "contact_silent";
    case Condition::VisionSilent:
      return "vision_silent";
    case Condition::RangeSilent:
      return "range_silent";
    case Condition::VisionRejected:
      return "vision_rejected";
    case Condition::Slipping:
      return "slipping";
    case Condition::SampleRefused:
      return "sample_refused";
    case Condition::ConstraintsUnmet:
      return "constraints_unmet";
    case Condition::ContactUnused:
      return "contact_unused";
    case Condition::RangeUnused:
      return "range_unused";
    case Condition::SourceSilent:
      return "source_silent";
    case Condition::SourceRejected:
      return "source_rejected";
  }
  return "";
}

}  // namespace footing
