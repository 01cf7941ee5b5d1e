// The path of a sample: validator, clock, inbox, timeline, readout.
#include "footing/estimator.hpp"

#include "core/config/fingerprint.hpp"
#include "core/config/setting.hpp"
#include "core/estimator/calibration.hpp"
#include "core/estimator/health.hpp"
#include "core/estimator/readout.hpp"
#include "core/input/clock.hpp"
#include "core/input/imu_stream.hpp"
#include "core/input/inbox.hpp"
#include "core/input/validator.hpp"
#include "core/math/scalar.hpp"
#include "core/math/time.hpp"

namespace footing {

class Estimator::Impl {
 public:
  Impl(const Config& config, const Parameters& parameters)
      : kinematics(config),
        sources(footing::source_names(config)),
        fingerprint_(fingerprint(config)),
        timeline_(parameters, kinematics),
        validator_(parameters, kinematics),
        inbox_(parameters, kinematics),
        calibration_(config, parameters),
        imu_(parameters),
        // A little under the period, so that an IMU at the stage rate loses no stage to jitter.
        stage_period_(0.95 / parameters.estimator.stage_rate) {
    smoothed_.reserve(parameters.estimator.window + 1);
    reset(std::nullopt);
  }

  Status add(const ImuSample& sample) noexcept {
    if (const Status status = validator_.check(sample); status != Status::Ok) return refuse(status);
    const Clock::Tick tick = clock_.tick(sample.t);
    if (tick.status != Status::Ok) return refuse(tick.status);
    if (tick.is_first) inbox_.shift(-sample.t);
    if (tick.has_jumped) inbox_.clear();

    imu_.add(calibration_.corrected(sample), clock_.now(), tick.has_jumped,
             [this](Time t, const ImuIncrement& increment) { integrate(t, increment); });
    update_state();
    return Status::Ok;
  }

  template <class Sample>
  Status add(const Sample& sample) noexcept {
    Status status = validator_.check(sample);
    if (status == Status::Ok) status = clock_.check(sample.t);
    if (status != Status::Ok) return refuse(status);
    const Time stamp = clock_.own_time(sample.t) - calibration_.delay(sample);
    status = inbox_.add(sample, stamp, validator_.legs_repeat(), timeline_);
    if (status != Status::Ok) return refuse(status);
    if (solve()) update_state();
    return Status::Ok;
  }

  const std::vector<State>& smoothed() noexcept {
    smoothed_.clear();
    if (timeline_.is_empty()) return smoothed_;
    outcome_ = timeline_.horizon().solve_window();
    for (StageIndex stage = timeline_.oldest(); stage <= timeline_.newest(); ++stage) {
      const Readings& readings = timeline_.readings(stage);
      const Snapshot& snapshot = timeline_.snapshot(stage);
      State& past = smoothed_.emplace_back();
      read_out(timeline_, stage, readings.imu.end(), 0, snapshot.base, past);
      past.t = clock_.stamp_at(readings.t);
      assess(timeline_, stage, {to_seconds(readings.t), 0, refused_at_, outcome_}, past);
    }
    return smoothed_;
  }

  State predict(Time t) const noexcept {
    constexpr double kUnforeseen = 5;  // m/s², and rad/s² alike: how the motion may change
    constexpr Time kFarthestAhead = 1'000'000'000'000;  // so that nothing overflows
    State later = state;
    if (timeline_.is_empty() || t <= state.t) return later;
    const double lead = to_seconds(std::min(t, state.t + kFarthestAhead) - state.t);
    read_out(timeline_, timeline_.newest(), open_, imu_.backlog() + lead, current_base(), later);
    later.t = t;
    later.covariance.diagonal().head<6>().array() += square(0.5 * kUnforeseen * lead * lead);
    later.covariance.diagonal().tail<3>().array() += square(kUnforeseen * lead);
    return later;
  }

  Status copy_from(const Impl& other) noexcept {
    if (other.fingerprint_ != fingerprint_) return Status::Unexpected;
    timeline_.copy_from(other.timeline_);
    validator_ = other.validator_;
    inbox_ = other.inbox_;
    imu_ = other.imu_;
    clock_ = other.clock_;
    refused_at_ = other.refused_at_;
    open_ = other.open_;
    outcome_ = other.outcome_;
    state = other.state;
    return Status::Ok;
  }

  void reset(const std::optional<InitialState>& initial) noexcept {
    timeline_.reset(initial);
    validator_.reset();
    inbox_.clear();
    imu_.reset();
    clock_ = {};
    refused_at_ = kNever;
    open_ = {};
    state = {};
    state.foot_count = kinematics.foot_count();
    if (!initial) return;
    state.p_WB = initial->p_WB;
    state.R_WB = initial->R_WB;
    state.v_WB_W = initial->v_WB_W;
    state.v_WB_B = initial->R_WB.transpose() * initial->v_WB_W;
    state.gravity_B = -initial->R_WB.row(2);
    state.gyro_bias = initial->gyro_bias;
    state.accel_bias = initial->accel_bias;
  }

  const Kinematics kinematics;
  const std::vector<std::string> sources;
  State state;

 private:
  Status refuse(Status status) noexcept {
    if (status != Status::Unexpected) refused_at_ = to_seconds(clock_.now());
    return status;
  }

  void integrate(Time t, const ImuIncrement& increment) noexcept {
    open_.append(increment);
    if (!timeline_.is_empty() && open_.dt < stage_period_) return;
    timeline_.append(t, open_);
    open_ = open_.end();
    inbox_.deliver(timeline_);
    solve();
    timeline_.update_map();
  }

  // Returns whether there was anything new to solve.
  bool solve() noexcept {
    if (!timeline_.write_changed()) return false;
    outcome_ = timeline_.horizon().solve_newest();
    return true;
  }

  // A waist moves between stages too.
  LinkMotion current_base() const noexcept {
    LinkMotion base = timeline_.snapshot(timeline_.newest()).base;
    if (kinematics.to_base().joint_count() == 0) return base;
    if (const JointSample* joints = inbox_.joints_until(clock_.now()))
      kinematics.to_base().evaluate(*joints, base);
    return base;
  }

  void update_state() noexcept {
    read_out(timeline_, timeline_.newest(), open_, imu_.backlog(), current_base(), state);
    state.t = clock_.stamp();
    assess(timeline_, timeline_.newest(),
           {to_seconds(clock_.now()), open_.faults | imu_.faults(), refused_at_, outcome_}, state);
  }

  std::size_t fingerprint_;
  Timeline timeline_;
  Validator validator_;
  Inbox inbox_;
  Calibration calibration_;
  ImuStream imu_;
  double stage_period_;

  Clock clock_;
  double refused_at_ = kNever;
  ImuIncrement open_;  // since the newest stage
  Outcome outcome_ = Outcome::Solved;
  std::vector<State> smoothed_;
};

Estimator::Estimator(const Config& config)
    : impl_(std::make_unique<Impl>(config, read_parameters(config))) {}
Estimator::~Estimator() = default;
Estimator::Estimator(Estimator&& other) noexcept = default;
Estimator& Estimator::operator=(Estimator&& other) noexcept = default;

Status Estimator::add(const ImuSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const JointSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const FeetSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const ContactSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const ForceSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const PoseSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const FixSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const VelocitySample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const RangeSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const AttitudeSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const Constraint& constraint) noexcept { return impl_->add(constraint); }

const State& Estimator::state() const noexcept { return impl_->state; }
const std::vector<State>& Estimator::smoothed() noexcept { return impl_->smoothed(); }
State Estimator::predict(Time t) const noexcept { return impl_->predict(t); }
void Estimator::reset() noexcept { impl_->reset(std::nullopt); }

Status Estimator::reset_to(const InitialState& initial) noexcept {
  const Status status = Validator::check(initial);
  if (status == Status::Ok) impl_->reset(initial);
  return status;
}

Status Estimator::save(Checkpoint& checkpoint) const noexcept {
  return checkpoint.saved_.impl_->copy_from(*impl_);
}
Status Estimator::restore(const Checkpoint& checkpoint) noexcept {
  return impl_->copy_from(*checkpoint.saved_.impl_);
}

const std::vector<std::string>& Estimator::joint_names() const noexcept {
  return impl_->kinematics.joint_names();
}

const std::vector<std::string>& Estimator::foot_names() const noexcept {
  return impl_->kinematics.foot_names();
}

const std::vector<std::string>& Estimator::source_names() const noexcept { return impl_->sources; }

}  // namespace footing
