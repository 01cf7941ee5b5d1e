// The public interface, on one pipeline with a set-up of its own.
#include "footing/estimator.hpp"

#include "core/config/fingerprint.hpp"
#include "core/estimator/pipeline.hpp"
#include "core/math/scalar.hpp"
#include "core/math/time.hpp"

namespace footing {

class Estimator::Impl {
 public:
  explicit Impl(const Config& config)
      : setup(config, read_parameters(config)), pipeline(setup), fingerprint_(fingerprint(config)) {
    smoothed.reserve(setup.parameters().estimator.window + 1);
    pipeline.read(state);
  }

  template <class Sample>
  Status add(const Sample& sample) noexcept {
    const Pipeline::Receipt receipt = pipeline.add(sample);
    if (receipt.is_news) pipeline.read(state);
    return receipt.status;
  }

  void reset(const std::optional<InitialState>& initial) noexcept {
    pipeline.reset(initial);
    state = {};
    pipeline.read(state);
  }

  Status copy_from(const Impl& other) noexcept {
    if (other.fingerprint_ != fingerprint_) return Status::Unexpected;
    pipeline.copy_from(other.pipeline);
    state = other.state;
    return Status::Ok;
  }

  Setup setup;
  Pipeline pipeline;
  State state;
  std::vector<State> smoothed;

 private:
  std::size_t fingerprint_;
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
Status Estimator::add(const FixSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const VelocitySample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const RangeSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const AttitudeSample& sample) noexcept { return impl_->add(sample); }
Status Estimator::add(const Constraint& constraint) noexcept { return impl_->add(constraint); }

const State& Estimator::state() const noexcept { return impl_->state; }

const std::vector<State>& Estimator::smoothed() noexcept {
  impl_->smoothed.clear();
  impl_->pipeline.read_smoothed(impl_->smoothed);
  return impl_->smoothed;
}

State Estimator::predict(Time t) const noexcept {
  constexpr double kUnforeseen = 5;  // m/s², and rad/s² alike: how the motion may change
  constexpr Time kFarthestAhead = 1'000'000'000'000;  // so that nothing overflows
  State later = impl_->state;
  if (!impl_->pipeline.has_started() || t <= later.t) return later;
  const double lead = to_seconds(std::min(t, later.t + kFarthestAhead) - later.t);
  impl_->pipeline.read_ahead(lead, later);
  later.t = t;
  later.covariance.diagonal().head<6>().array() += square(0.5 * kUnforeseen * lead * lead);
  later.covariance.diagonal().tail<3>().array() += square(kUnforeseen * lead);
  return later;
}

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
  return impl_->setup.kinematics.joint_names();
}

const std::vector<std::string>& Estimator::foot_names() const noexcept {
  return impl_->setup.kinematics.foot_names();
}

const std::vector<std::string>& Estimator::source_names() const noexcept {
  return impl_->setup.source_names;
}

}  // namespace footing
