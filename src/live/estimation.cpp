#include "live/estimation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/stream/streams.hpp"
#include "io/text/strings.hpp"

namespace footing::live {
namespace {

// An estimate older than this is no estimate.
constexpr std::chrono::milliseconds kShelfLife{500};

// These come and go in ordinary running, so they are listed but raise no warning.
constexpr std::uint32_t kEveryday = static_cast<std::uint32_t>(Condition::Slipping) |
                                    static_cast<std::uint32_t>(Condition::VisionRejected) |
                                    static_cast<std::uint32_t>(Condition::SourceRejected) |
                                    static_cast<std::uint32_t>(Condition::SampleRefused);

std::string names_of(std::uint32_t conditions) {
  std::vector<std::string> names;
  for (std::uint32_t bit = 1; bit != 0; bit <<= 1U) {
    if ((conditions & bit) != 0) names.emplace_back(to_string(static_cast<Condition>(bit)));
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

Diagnosis judge(Health health) {
  const std::string names = names_of(health.conditions & ~kEveryday);
  if (!health.trusted()) return {"estimate", Level::Error, "not to be trusted: " + names};
  if (!names.empty()) return {"estimate", Level::Warning, "trusted, but " + names};
  return {"estimate", Level::Ok, "trusted"};
}

}  // namespace

Estimation::Estimation(Estimator estimator, Listeners listeners)
    : estimator_(std::move(estimator)),
      listeners_(std::move(listeners)),
      worker_("footing step", kCapacity, [this](const Arrival& arrival) { take(arrival); }) {}

// A driver may send the IMU's message right behind the others. Going to sleep in between would add
// the time to wake up to every estimate, so the thread stays awake wherever that has been the
// order.
void Estimation::take(const Arrival& arrival) {
  constexpr std::chrono::microseconds kLinger{100};
  const bool is_imu = std::holds_alternative<ImuSample>(arrival.sample);
  if (is_imu) imu_comes_close_behind_ = SteadyClock::now() - last_other_ < 2 * kLinger;
  step(arrival);
  if (is_imu) return;
  last_other_ = SteadyClock::now();
  if (imu_comes_close_behind_) worker_.linger(kLinger);
}

void Estimation::step(const Arrival& arrival) {
  const Status status =
      std::visit([this](const auto& sample) { return estimator_.add(sample); }, arrival.sample);
  const bool advanced = status == Status::Ok && std::holds_alternative<ImuSample>(arrival.sample);
  // The estimate goes out first: all the rest can wait.
  if (advanced) listeners_.on_estimate(estimator_.state());
  listeners_.on_sample(arrival);

  const std::lock_guard lock(mutex_);
  if (status != Status::Ok) ++refused_[{stream_of(arrival.sample), status}];
  if (advanced) {
    ++estimates_;
    last_estimate_ = SteadyClock::now();
    const State& state = estimator_.state();
    latest_ = state.health;
    height_above_feet_ = state.height_above_feet;
    joint_delay_ = state.joint_delay;
    camera_delay_ = state.camera_delay;
    recent_.conditions |= latest_.conditions;
  }
}

Diagnosis Estimation::diagnose(Instant now) {
  std::unique_lock lock(mutex_);
  const std::uint32_t recent = std::exchange(recent_.conditions, 0);
  const Health health{recent | latest_.conditions};
  const std::size_t estimates = estimates_;
  const bool stale = now - last_estimate_ > kShelfLife;
  const double height_above_feet = height_above_feet_;
  const double joint_delay = joint_delay_;
  const double camera_delay = camera_delay_;
  lock.unlock();

  if (const std::size_t dropped = worker_.dropped(); dropped != dropped_) {
    dropped_ = dropped;
    overloaded_until_ = now + kPatience;
  }

  Diagnosis diagnosis = judge(health);
  if (estimates == 0) {
    diagnosis = {"estimate", Level::Error, "none yet"};
  } else if (stale || now < overloaded_until_) {
    diagnosis = {"estimate", Level::Error,
                 stale ? "stopped, for want of usable IMU samples"
                       : "falling behind: samples come faster than they can be used"};
    // This may be the only diagnosis that covers a brief condition.
    const std::string names = names_of(recent & ~kEveryday);
    if (!names.empty()) diagnosis.message += "; also " + names;
  }
  const bool starting = (health.conditions & ~kEveryday) == Health{}.conditions;
  diagnosis.routine = estimates == 0 || (starting && !stale && now >= overloaded_until_);
  diagnosis.values = {{"estimates", std::to_string(estimates)},
                      {"conditions", names_of(health.conditions)},
                      {"height_above_feet", fmt::format("{:.4f}", height_above_feet)},
                      {"joint_delay", fmt::format("{:.4f}", joint_delay)},
                      {"camera_delay", fmt::format("{:.4f}", camera_delay)}};
  for (const std::string& loss : losses()) diagnosis.values.emplace_back("warning", loss);
  return diagnosis;
}

std::vector<std::string> Estimation::losses() const {
  std::unique_lock lock(mutex_);
  const auto refused = refused_;
  lock.unlock();

  std::vector<std::string> lines;
  lines.reserve(refused.size() + 1);
  for (const auto& [kind, count] : refused) {
    const std::size_t stream = kind.first;
    const std::string name = stream < kStreamCount
                                 ? kStreamNames[stream]
                                 : estimator_.source_names().at(stream - kStreamCount);
    lines.push_back(fmt::format("{}: {} refused as {}", name, counted(count, "sample"),
                                to_string(kind.second)));
  }
  if (const std::size_t dropped = worker_.dropped()) {
    lines.push_back(counted(dropped, "sample") + " dropped from the full queue");
  }
  return lines;
}

std::vector<std::string> Estimation::finish() {
  worker_.finish();
  return losses();
}

std::size_t Estimation::estimates() const {
  const std::lock_guard lock(mutex_);
  return estimates_;
}

}  // namespace footing::live
