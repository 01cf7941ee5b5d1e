#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "footing/config.hpp"
#include "footing/constraint.hpp"
#include "footing/samples.hpp"
#include "footing/state.hpp"

namespace footing {

class Checkpoint;

/// The state estimator. Only the constructor allocates or throws (Error); nothing locks or prints.
/// Use it from one thread at a time.
///
/// Each IMU sample advances the estimate. Other samples may come in any order, early or late; it
/// is cheapest to add them before the IMU sample of the same time.
class Estimator {
 public:
  explicit Estimator(const Config& config);
  ~Estimator();
  Estimator(Estimator&& other) noexcept;
  Estimator& operator=(Estimator&& other) noexcept;
  Estimator(const Estimator&) = delete;
  Estimator& operator=(const Estimator&) = delete;

  Status add(const ImuSample& sample) noexcept;
  Status add(const JointSample& sample) noexcept;
  Status add(const FeetSample& sample) noexcept;
  Status add(const ContactSample& sample) noexcept;
  Status add(const ForceSample& sample) noexcept;
  Status add(const PoseSample& sample) noexcept;
  Status add(const FixSample& sample) noexcept;
  Status add(const VelocitySample& sample) noexcept;
  Status add(const RangeSample& sample) noexcept;
  Status add(const AttitudeSample& sample) noexcept;
  Status add(const Constraint& constraint) noexcept;

  /// The estimate at the latest IMU sample. The reference stays valid, and follows add().
  const State& state() const noexcept;

  /// state(), carried on to a later time to make up for latency. It is good for some tens of
  /// milliseconds. A time that is not later gives state().
  State predict(Time t) const noexcept;

  /// The estimate at each stage of the window, oldest first, given everything that has arrived.
  /// Covariance and health are each stage's own, from before smoothing. Valid until the next call.
  const std::vector<State>& smoothed() noexcept;

  /// Forgets every sample, as if newly constructed.
  void reset() noexcept;
  /// The same, but the next IMU sample finds the robot in this state. Changes nothing unless Ok.
  Status reset_to(const InitialState& initial) noexcept;

  /// After restore(), the estimator goes on bit for bit as it would have after save(). Both answer
  /// Unexpected, and change nothing, if the checkpoint was made for another configuration.
  Status save(Checkpoint& checkpoint) const noexcept;
  Status restore(const Checkpoint& checkpoint) noexcept;

  /// The order of the values in a JointSample: the setting `robot.joints`, or without it the
  /// joints between IMU, base and feet, foot by foot from the IMU outwards.
  const std::vector<std::string>& joint_names() const noexcept;
  const std::vector<std::string>& foot_names() const noexcept;
  /// The names under the setting `sources`, in alphabetical order.
  const std::vector<std::string>& source_names() const noexcept;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

/// Room for the whole state of an estimator with this configuration. It starts as a new one's.
class Checkpoint {
 public:
  explicit Checkpoint(const Config& config) : saved_(config) {}

 private:
  friend class Estimator;
  Estimator saved_;
};

}  // namespace footing
