#include "core/estimator/pipeline.hpp"

#include "core/estimator/readout.hpp"
#include "core/math/time.hpp"

namespace footing {

Pipeline::Pipeline(Setup& setup, Heap heap)
    : setup_(setup),
      timeline_(setup, heap),
      inbox_(setup.parameters(), setup.kinematics, heap),
      imu_(setup.parameters()),
      // A little under the period, so that an IMU at the stage rate loses no stage to jitter.
      stage_period_(0.95 / setup.parameters().estimator.stage_rate) {
  reset(std::nullopt);
}

Pipeline::Receipt Pipeline::add(const ImuSample& sample) noexcept {
  const Status status = setup_.validator.check(sample);
  if (status != Status::Ok) return refuse(status);
  const Clock::Tick tick = clock_.tick(sample.t);
  if (tick.status != Status::Ok) return refuse(tick.status);
  if (tick.is_first) inbox_.shift(-sample.t);
  if (tick.has_jumped) inbox_.clear();

  imu_.add(setup_.calibration.corrected(sample), clock_.now(), tick.has_jumped,
           [this](Time t, const ImuIncrement& increment) { integrate(t, increment); });
  return announce();
}

Pipeline::Receipt Pipeline::refuse(Status status) noexcept {
  if (status != Status::Unexpected) refused_at_ = to_seconds(clock_.now());
  return {status, false};
}

Pipeline::Receipt Pipeline::announce() noexcept {
  now_ = {to_seconds(clock_.now()), open_.faults | imu_.faults(), refused_at_, now_.outcome};
  return {Status::Ok, true};
}

void Pipeline::integrate(Time t, const ImuIncrement& increment) noexcept {
  open_.append(increment);
  if (!timeline_.is_empty() && open_.dt < stage_period_) return;
  timeline_.append(t, open_);
  open_ = open_.end();
  inbox_.deliver(timeline_);
  solve();
  timeline_.update_map();
}

bool Pipeline::solve() noexcept {
  if (!timeline_.write_changed()) return false;
  now_.outcome = timeline_.horizon().solve_newest();
  return true;
}

void Pipeline::read(State& state) const noexcept {
  state.foot_count = setup_.kinematics.foot_count();
  if (has_started()) {
    read_ahead(0, state);
    state.t = clock_.stamp();
    assess(timeline_, timeline_.newest(), now_, state);
  } else if (const std::optional<InitialState>& initial = timeline_.initial()) {
    read_out(*initial, state);
  }
}

void Pipeline::read_ahead(double lead, State& state) const noexcept {
  const auto read_with = [&](const LinkMotion& base) {
    read_out(timeline_, timeline_.newest(), open_, imu_.backlog() + lead, base, state);
  };
  // A waist moves between stages too.
  const Chain& to_base = setup_.kinematics.to_base();
  const std::optional<JointView> joints =
      to_base.joint_count() > 0 ? inbox_.joints_until(clock_.now()) : std::nullopt;
  if (!joints) {
    read_with(timeline_.snapshot(timeline_.newest()).base);
    return;
  }
  LinkMotion base;
  to_base.evaluate(*joints, base);
  read_with(base);
}

void Pipeline::read_smoothed(std::vector<State>& states) noexcept {
  if (!has_started()) return;
  now_.outcome = timeline_.smooth();
  for (StageIndex stage = timeline_.oldest(); stage <= timeline_.newest(); ++stage) {
    const Readings& readings = timeline_.readings(stage);
    State& past = states.emplace_back();
    read_out(timeline_, stage, readings.imu.end(), 0, timeline_.snapshot(stage).base, past);
    past.t = clock_.stamp_at(readings.t);
    assess(timeline_, stage, {to_seconds(readings.t), 0, refused_at_, now_.outcome}, past);
  }
}

void Pipeline::reset(const std::optional<InitialState>& initial) noexcept {
  timeline_.reset(initial);
  validated_ = {};
  inbox_.clear();
  imu_.reset();
  clock_ = {};
  refused_at_ = kNever;
  open_ = {};
  now_ = {};
}

void Pipeline::copy_from(const Pipeline& other) noexcept {
  timeline_.copy_from(other.timeline_);
  validated_ = other.validated_;
  inbox_ = other.inbox_;
  imu_ = other.imu_;
  clock_ = other.clock_;
  refused_at_ = other.refused_at_;
  open_ = other.open_;
  now_ = other.now_;
}

void Pipeline::prefetch(Prefetcher& prefetcher) const noexcept {
  inbox_.prefetch(prefetcher);
  timeline_.prefetch(prefetcher);
}

}  // namespace footing
