// The path of a sample: screen, clock, inbox, timeline, readout.
#include "footing/estimator.hpp"

#include <type_traits>

#include "core/estimator/calibration.hpp"
#include "core/estimator/clock.hpp"
#include "core/estimator/health.hpp"
#include "core/estimator/inbox.hpp"
#include "core/estimator/readout.hpp"
#include "core/estimator/screen.hpp"
#include "core/math/time.hpp"
#include "core/sensors/imu_integrator.hpp"

namespace footing {

class Estimator::Impl {
 public:
  explicit Impl(const Config& config)
      : kinematics(config),
        timeline_(config, kinematics),
        screen_(config, kinematics, timeline_.writer().detector().takes_flags(),
                timeline_.writer().detector().takes_forces()),
        inbox_(config, kinematics),
        calibration_(config),
        integrator_(config),
        // A little under the period, so that an IMU at the stage rate loses no stage to jitter.
        stage_period_(0.95 / config.number("estimator.stage_rate")) {
    smoothed_.reserve(config.integer("estimator.window") + 1);
    reset();
  }

  Status add(const ImuSample& sample) noexcept {
    if (const Status status = screen_.check(sample); status != Status::Ok) return refuse(status);
    const Clock::Tick tick = clock_.tick(sample.t);
    if (tick.status != Status::Ok) return refuse(tick.status);
    if (tick.is_first) inbox_.shift(-sample.t);
    if (tick.has_jumped) {
      inbox_.clear();
      incidents_.clock_jump = now();
    }

    const ImuIntegrator::Step step =
        integrator_.step(calibration_.corrected(sample), to_seconds(tick.step));
    if (step.follows_gap && !tick.has_jumped) incidents_.imu_gap = now();
    if (step.is_saturated) incidents_.imu_saturated = now();
    open_.append(step.increment);
    if (tick.is_first || open_.dt >= stage_period_) close_stage();
    update_state();
    return Status::Ok;
  }

  template <class Sample>
  Status add(const Sample& sample) noexcept {
    Status status = screen_.check(sample);
    if (status == Status::Ok) status = clock_.check(sample.t);
    if (status != Status::Ok) return refuse(status);
    constexpr bool kIsLegs =
        std::is_same_v<Sample, JointSample> || std::is_same_v<Sample, FeetSample>;
    if (kIsLegs && screen_.legs_are_held()) return Status::Ok;
    status = inbox_.add(sample, clock_.own_time(sample.t) - calibration_.delay(sample), timeline_);
    if (status != Status::Ok) return refuse(status);
    if (sweep()) update_state();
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
      read_out(timeline_, stage, at_end_of(readings.imu), snapshot.base, past);
      past.t = clock_.stamp_at(readings.t);
      past.health = assess(to_seconds(readings.t), snapshot, incidents_, outcome_, past);
    }
    return smoothed_;
  }

  void reset() noexcept {
    timeline_.reset();
    screen_.reset();
    inbox_.clear();
    integrator_.reset();
    clock_ = {};
    incidents_ = {};
    open_ = {};
    state = {};
    state.foot_count = kinematics.foot_count();
  }

  const Kinematics kinematics;
  State state;

 private:
  static ImuIncrement at_end_of(const ImuIncrement& increment) noexcept {
    ImuIncrement empty;
    empty.gyro = increment.gyro;
    empty.accel = increment.accel;
    return empty;
  }

  double now() const noexcept { return to_seconds(clock_.now()); }

  Status refuse(Status status) noexcept {
    if (status != Status::Unexpected) incidents_.refusal = now();
    return status;
  }

  void close_stage() noexcept {
    timeline_.append(clock_.now(), open_);
    open_ = at_end_of(open_);
    inbox_.deliver(timeline_);
    sweep();
  }

  bool sweep() noexcept {
    if (!timeline_.sweep()) return false;
    outcome_ = timeline_.horizon().solve_newest();
    return true;
  }

  void update_state() noexcept {
    const Snapshot& snapshot = timeline_.snapshot(timeline_.newest());
    LinkMotion base = snapshot.base;
    if (kinematics.to_base().joint_count() > 0) {  // a waist moves between stages too
      if (const JointSample* joints = inbox_.joints_until(clock_.now())) {
        kinematics.to_base().evaluate(*joints, base);
      }
    }
    read_out(timeline_, timeline_.newest(), open_, base, state);
    state.t = clock_.stamp();
    state.health = assess(now(), snapshot, incidents_, outcome_, state);
  }

  Timeline timeline_;
  Screen screen_;
  Inbox inbox_;
  Calibration calibration_;
  ImuIntegrator integrator_;
  double stage_period_;

  Clock clock_;
  Incidents incidents_;
  ImuIncrement open_;  // since the newest stage
  Outcome outcome_ = Outcome::Solved;
  std::vector<State> smoothed_;
};

Estimator::Estimator(const Config& config) : impl_(std::make_unique<Impl>(config)) {}
Estimator::~Estimator() = default;
Estimator::Estimator(Estimator&& other) noexcept = default;
Estimator& Estimator::operator=(Estimator&& other) noexcept = default;

Status Estimator::add(const ImuSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const JointSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const FeetSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const ContactSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const ForceSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const PoseSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const RangeSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const AttitudeSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const Constraint& constraint) noexcept { return impl_->add(constraint); }

const State& Estimator::state() const noexcept { return impl_->state; }
const std::vector<State>& Estimator::smoothed() noexcept { return impl_->smoothed(); }
void Estimator::reset() noexcept { impl_->reset(); }

const std::vector<std::string>& Estimator::joint_names() const noexcept {
  return impl_->kinematics.joint_names();
}

const std::vector<std::string>& Estimator::foot_names() const noexcept {
  return impl_->kinematics.foot_names();
}

}  // namespace footing
