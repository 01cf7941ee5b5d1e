#include "core/input/inbox.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "core/math/time.hpp"

namespace footing {
namespace {

// In lockstep the legs wait only for their stage, or through a gap in the IMU. This is more than
// the longest gap that is bridged, at 500 Hz.
std::size_t leg_room(const Parameters& parameters) { return parameters.is_lockstep() ? 56 : 256; }
std::size_t other_room(const Parameters& parameters) { return parameters.is_lockstep() ? 0 : 256; }

template <class Sample>
constexpr bool kIsLegs = std::is_same_v<Sample, JointSample> || std::is_same_v<Sample, FeetSample>;

// These come from other estimators, which take their time.
template <class Sample>
constexpr bool kIsEstimate =
    std::is_same_v<Sample, PoseSample> || std::is_same_v<Sample, FixSample> ||
    std::is_same_v<Sample, VelocitySample>;

// A pose has the time of its image, and a constraint the time that its author chose.
template <class Sample>
constexpr bool kHasExactStamp = kIsEstimate<Sample> || std::is_same_v<Sample, Constraint>;

template <class Sample>
void keep_newest(const Sample& sample, Time t, std::optional<Sample>& held) {
  if (held && held->t > t) return;
  held = sample;
  held->t = t;
}

template <class Reading>
void count_in(Time t, Reading& reading) {
  if (reading.count++ == 0) {
    reading.first_t = t;
    reading.offset_sum = 0;
  }
  reading.offset_sum += t - reading.first_t;
}

// `count` includes the new values. Angles may wrap round between two samples.
template <class Numbers>
void add_to_mean(const Numbers& values, int count, List<double>& mean, bool may_wrap = false) {
  const int size = mean.size();
  if (count == 1) {
    std::copy_n(values.data(), size, mean.begin());
    return;
  }
  const double weight = 1.0 / count;
  for (int i = 0; i < size; ++i) {
    const double change = values[i] - mean[i];
    mean[i] +=
        weight * (may_wrap && std::abs(change) > M_PI ? std::remainder(change, 2 * M_PI) : change);
  }
}

LegReading& open_legs(Time t, bool is_frozen, Readings& readings) {
  LegReading& legs = readings.legs;
  count_in(t, legs);
  legs.is_frozen = is_frozen;
  legs.is_evaluated = false;
  return legs;
}

template <class Sample>
bool is_beyond_trail([[maybe_unused]] const Sample& sample, [[maybe_unused]] Time t,
                     [[maybe_unused]] const Timeline& timeline) {
  if constexpr (std::is_same_v<Sample, FixSample>) {
    return timeline.map().source(sample.source).parameters.is_in_map() &&
           to_seconds(timeline.readings(timeline.newest()).t - t) > OdometryTrail::kLength;
  }
  return false;
}

// Before the first stage and in a gap, the IMU cannot say where a sample's moment was.
bool is_in_gap(Time t, StageIndex stage, const Timeline& timeline) {
  constexpr Time kRecent = 20'000'000;
  const Readings& readings = timeline.readings(stage);
  return (stage == 0 || readings.imu.is_blind) && readings.t - t >= kRecent;
}

}  // namespace

Inbox::Inbox(const Parameters& parameters, const Kinematics& kinematics, Heap heap)
    : has_joints_(kinematics.has_model()),
      leg_repeats_(has_joints_),
      streams_(
          Stream<JointSample>(heap, has_joints_ ? leg_room(parameters) : 0,
                              static_cast<int>(kinematics.joint_names().size())),
          Stream<FeetSample>(heap, has_joints_ ? 0 : leg_room(parameters)),
          Stream<ContactSample>(heap, leg_room(parameters)),
          Stream<ForceSample>(heap, leg_room(parameters)),
          Stream<PoseSample>(heap, other_room(parameters)),
          Stream<FixSample>(heap, parameters.sources.empty() ? 0 : other_room(parameters)),
          Stream<VelocitySample>(heap, parameters.sources.empty() ? 0 : other_room(parameters)),
          Stream<RangeSample>(heap, other_room(parameters)),
          Stream<AttitudeSample>(heap, other_room(parameters)),
          Stream<Constraint>(heap, parameters.is_lockstep() ? 0 : Readings::kMaxConstraints)) {
  if (parameters.vision.form == VisionForm::Bezier) bezier_.emplace_back(parameters.vision);
}

template <class Sample>
Status Inbox::add(const Sample& sample, Time stamp, bool repeats, Timeline& timeline) noexcept {
  constexpr bool kIsConstraint = std::is_same_v<Sample, Constraint>;
  auto& [queue, monitor] = std::get<Stream<Sample>>(streams_);
  Time t = stamp;
  if (!kHasExactStamp<Sample> && !timeline.is_empty()) {
    const Time last_stamp = queue.is_empty() ? 0 : queue[queue.size() - 1].t;
    const StreamMonitor::Timing timing = monitor.observe(stamp);
    if (timing.previous && last_stamp > *timing.previous)
      queue.restamp(last_stamp, *timing.previous);
    t = timing.t;
  }
  if (kIsLegs<Sample> && !timeline.is_empty()) {
    leg_freshness_ = leg_repeats_.update(repeats, monitor.period());
    // Taken at its word, a held sample would make the legs stop and leap in turn.
    if (leg_freshness_ == Freshness::Held) return Status::Ok;
  }

  // The first stage is the prior, so a sample that is late for it waits for the second.
  if (timeline.newest() <= 0 || t > timeline.readings(timeline.newest()).t) {
    if (timeline.newest() == 0 && t < 0) return Status::TooOld;
    if (kIsConstraint && queue.is_full()) return Status::Full;
    if (queue.is_full()) queue.pop();  // while the IMU is silent, only the newest will matter
    queue.push(sample, t);
    return Status::Ok;
  }
  // A pose is still of use after its stage has gone: the IMU carries it to the oldest that remains.
  const StageIndex stage = timeline.stage_at(t);
  const Time earliest =
      kIsEstimate<Sample>
          ? std::max<Time>(timeline.readings(stage).t - to_nanoseconds(kLongestLookback), 0)
          : timeline.readings(timeline.oldest()).t + (timeline.oldest() > 0 ? 1 : 0);
  if (t < earliest || is_beyond_trail(sample, t, timeline)) return Status::TooOld;
  if (!kIsConstraint && is_in_gap(t, stage, timeline)) return Status::Ok;
  if (kIsConstraint && timeline.readings(stage).constraints.size() >= Readings::kMaxConstraints) {
    return Status::Full;
  }
  place(sample, t, stage, timeline);
  return Status::Ok;
}

template Status Inbox::add(const JointSample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const FeetSample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const ContactSample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const ForceSample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const PoseSample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const FixSample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const VelocitySample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const RangeSample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const AttitudeSample&, Time, bool, Timeline&) noexcept;
template Status Inbox::add(const Constraint&, Time, bool, Timeline&) noexcept;

template <class Sample>
void Inbox::deliver(WaitingQueue<Sample>& queue, Timeline& timeline) noexcept {
  const StageIndex stage = timeline.newest();
  const Readings& readings = timeline.readings(stage);
  const std::size_t count = queue.count_until(readings.t);
  for (std::size_t i = 0; i < count; ++i) {
    const Time t = queue[i].t;
    if (std::is_same_v<Sample, Constraint> || !is_in_gap(t, stage, timeline))
      place(queue[i], t, stage, timeline);
  }
  queue.pop(count);
}

void Inbox::deliver(Timeline& timeline) noexcept {
  std::apply(
      [&](auto&... stream) {
        ((stream.waiting.is_empty() ? void() : deliver(stream.waiting, timeline)), ...);
      },
      streams_);
}

std::optional<JointView> Inbox::joints_until(Time t) const noexcept {
  const auto& queue = std::get<Stream<JointSample>>(streams_).waiting;
  const std::size_t count = queue.count_until(t);
  if (count == 0) return std::nullopt;
  const WaitingJoints& joints = queue[count - 1];
  return JointView(joints.position.data(),
                   joints.velocity.empty() ? nullptr : joints.velocity.data(),
                   joints.position.size());
}

void Inbox::prefetch(Prefetcher& prefetcher) const noexcept {
  const auto add = [&prefetcher](const auto& stream) {
    if (stream.monitor.period() > 0) stream.waiting.prefetch(prefetcher);
  };
  add(std::get<Stream<JointSample>>(streams_));
  add(std::get<Stream<ContactSample>>(streams_));
  add(std::get<Stream<ForceSample>>(streams_));
}

void Inbox::shift(Time offset) noexcept {
  std::apply([offset](auto&... stream) { (stream.waiting.shift(offset), ...); }, streams_);
}

void Inbox::clear() noexcept {
  std::apply([](auto&... stream) { ((stream.waiting.clear(), stream.monitor = {}), ...); },
             streams_);
  leg_repeats_ = RepeatMonitor(has_joints_);
  leg_freshness_ = Freshness::Live;
  for (BezierPath& path : bezier_) path.reset();
}

template <class Joints, class>
void Inbox::place(const Joints& sample, Time t, StageIndex stage,
                  Timeline& timeline) const noexcept {
  LegReading& legs = open_legs(t, leg_freshness_ == Freshness::Frozen, timeline.amend(stage));
  add_to_mean(sample.position, legs.count, legs.position, /*may_wrap=*/true);
  if (!sample.velocity.empty()) add_to_mean(sample.velocity, ++legs.velocity_count, legs.velocity);
  if (!sample.effort.empty()) add_to_mean(sample.effort, ++legs.effort_count, legs.effort);
}

void Inbox::place(const FeetSample& sample, Time t, StageIndex stage,
                  Timeline& timeline) const noexcept {
  LegReading& legs = open_legs(t, leg_freshness_ == Freshness::Frozen, timeline.amend(stage));
  add_to_mean(sample.p_IF, legs.count, legs.position);
}

void Inbox::place(const ContactSample& sample, Time /*t*/, StageIndex stage,
                  Timeline& timeline) noexcept {
  // The stage's joints are a mean, so a foot counts as down only if it was all through the stage.
  std::optional<ContactSample>& least = timeline.amend(stage).contacts;
  if (!least) least = sample;
  for (int i = 0; i < sample.contact.size(); ++i)
    least->contact[i] = std::min(least->contact[i], sample.contact[i]);
}

void Inbox::place(const ForceSample& sample, Time t, StageIndex stage,
                  Timeline& timeline) noexcept {
  keep_newest(sample, t, timeline.amend(stage).forces);
}

void Inbox::place(const PoseSample& sample, Time t, StageIndex stage, Timeline& timeline) noexcept {
  PoseSample pose = sample;
  pose.t = t;
  keep_newest(pose, t, timeline.amend(stage).camera);
  if (bezier_.empty() || !bezier_[0].add(pose)) return;
  for (; stage > timeline.oldest() && timeline.readings(stage).t > bezier_[0].start(); --stage) {
    const Time end = timeline.readings(stage).t;
    if (end > t) continue;
    timeline.amend(stage).displacement = bezier_[0].between(timeline.readings(stage - 1).t, end);
  }
}

void Inbox::place(const FixSample& sample, Time t, StageIndex stage, Timeline& timeline) noexcept {
  if (timeline.map().source(sample.source).parameters.is_in_map()) {
    FixSample fix = sample;
    fix.t = t;
    timeline.map().observe(fix);
    return;
  }
  const Mat3& R = sample.R_MS;
  const PoseSample pose{t, sample.p_MS, R, R.transpose() * sample.position_covariance * R,
                        R.transpose() * sample.orientation_covariance * R};
  keep_newest(pose, t, timeline.amend(stage).sources[sample.source].pose);
}

void Inbox::place(const VelocitySample& sample, Time t, StageIndex stage,
                  Timeline& timeline) noexcept {
  keep_newest(sample, t, timeline.amend(stage).sources[sample.source].velocity);
}

void Inbox::place(const RangeSample& sample, Time t, StageIndex stage,
                  Timeline& timeline) noexcept {
  RangeReading& mean = timeline.amend(stage).range;
  count_in(t, mean);
  mean.range =
      mean.count == 1 ? sample.range : mean.range + (sample.range - mean.range) / mean.count;
}

void Inbox::place(const AttitudeSample& sample, Time t, StageIndex stage,
                  Timeline& timeline) noexcept {
  keep_newest(AttitudeSample{t, renormalised(sample.R_WI)}, t, timeline.amend(stage).attitude);
}

void Inbox::place(const Constraint& constraint, Time /*t*/, StageIndex stage,
                  Timeline& timeline) noexcept {
  List<Constraint>& constraints = timeline.amend(stage).constraints;
  if (constraints.size() == Readings::kMaxConstraints) return;
  constraints.resize(constraints.size() + 1);
  constraints[constraints.size() - 1] = constraint;
}

}  // namespace footing
