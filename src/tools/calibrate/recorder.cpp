#include "tools/calibrate/recorder.hpp"

#include <algorithm>
#include <utility>

#include "core/math/time.hpp"
#include "tools/calibrate/contact_delay.hpp"
#include "tools/calibrate/model.hpp"

namespace footing::calibrate {
namespace {

constexpr Time kMillisecond = 1'000'000;
constexpr Time kLength = static_cast<Time>(1000 * kStretchLength) * kMillisecond;
constexpr Time kMargin = 250 * kMillisecond;    // around a stretch, for delays
constexpr Time kPatience = 750 * kMillisecond;  // for samples that arrive late
constexpr Time kLegSpacing = 38 * kMillisecond;
constexpr Time kPoseSpacing = 90 * kMillisecond;
constexpr Time kAveraging = 4 * kMillisecond + kMillisecond / 2;  // either side of a leg sample
constexpr Time kSettling = 10 * kMillisecond;  // of a stance's ends, which are left out
constexpr std::size_t kMostStretches = 160;

template <class Rows>
void forget_before(Time t, Rows& rows) {
  // The count guards against a stream whose clock is far ahead of the IMU's.
  constexpr std::size_t kMostRows = 50'000;
  while (!rows.empty() && (rows.front().t < t || rows.size() > kMostRows)) rows.pop_front();
}

// The indices of rows within the stretch that are at least `spacing` apart.
template <class Rows>
std::vector<std::size_t> spaced(const Rows& rows, Time start, Time spacing) {
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Time earliest = chosen.empty() ? start : rows[chosen.back()].t + spacing;
    if (rows[i].t >= earliest && rows[i].t <= start + kLength) chosen.push_back(i);
  }
  return chosen;
}

}  // namespace

Recorder::Recorder(const Config& config)
    : kinematics_(config), estimator_(config), names_(names_of(estimator_, config)) {
  kinematics_.to_base().evaluate(JointView::at_zero(), base_);
}

void Recorder::add(const Sample& sample) {
  std::visit(
      [this](const auto& held) {
        if (estimator_.add(held) == Status::Ok) keep(held);
      },
      sample);
}

void Recorder::finish_log() {
  if (!imu_.empty()) cut_until(imu_.back().t - kLength - kMargin);
  imu_.clear();
  legs_.clear();
  loads_.clear();
  poses_.clear();
  ranges_.clear();
  estimator_.reset();
}

void Recorder::keep(const ImuSample& sample) {
  const Time step = imu_.empty() ? 0 : sample.t - imu_.back().t;
  if (step < 0 || step > kLength) {  // the clock jumped
    finish_log();
    return;
  }
  if (imu_.empty()) next_start_ = sample.t + kMargin;
  const State& state = estimator_.state();
  travel_W_ += to_seconds(step) * state.v_WB_W;
  const bool is_sound = !state.health.has(Condition::ImuGap) &&
                        !state.health.has(Condition::ImuSaturated) &&
                        !state.health.has(Condition::ClockJump);
  imu_.push_back(
      {sample.t, sample, {state.R_WB * base_.R_IL.transpose(), state.v_WB_W, 0}, is_sound});
  cut_until(sample.t - kLength - kPatience);
}

void Recorder::keep(const JointSample& sample) {
  kinematics_.to_base().evaluate(sample, base_);
  Stretch::Legs legs;
  legs.joints.position = sample.position;
  keep_legs(sample.t, legs);
}

void Recorder::keep(const FeetSample& sample) {
  Stretch::Legs legs;
  for (int i = 0; i < sample.p_IF.size(); i += 3) {
    legs.p_IF.emplace_back(sample.p_IF[i], sample.p_IF[i + 1], sample.p_IF[i + 2]);
  }
  keep_legs(sample.t, legs);
}

void Recorder::keep_legs(Time t, const Stretch::Legs& legs) {
  if (imu_.empty() || (!legs_.empty() && t <= legs_.back().t)) return;
  const State& state = estimator_.state();
  LegRow row{t, legs, {}, {}, {}};
  for (int i = 0; i < kinematics_.foot_count(); ++i) {
    row.p_IF[i] = foot_of(kinematics_, legs, i).p_IL;
    row.p_WF[i] = travel_W_ + imu_.back().estimate.R_WI * (row.p_IF[i] - base_.p_IL);
    row.is_planted[i] = state.health.trusted() && state.feet[i].contact && !state.feet[i].slipping;
  }
  // A driver that is slower than its log repeats its last reading.
  const bool repeats =
      !legs_.empty() && std::equal(row.p_IF.begin(), row.p_IF.begin() + kinematics_.foot_count(),
                                   legs_.back().p_IF.begin());
  if (!repeats) legs_.push_back(std::move(row));
}

void Recorder::cut_until(Time latest_start) {
  while (next_start_ <= latest_start) {
    cut(next_start_);
    next_start_ += kLength;
    forget_before(next_start_ - kPatience, imu_);
    forget_before(next_start_ - kPatience, legs_);
    forget_before(next_start_ - kPatience, loads_);
    forget_before(next_start_, poses_);
    forget_before(next_start_, ranges_);
  }
}

void Recorder::cut(Time start) {
  Stretch stretch;
  for (const ImuRow& row : imu_) {
    if (row.t < start - kMargin || row.t > start + kLength + kMargin) continue;
    if (!row.is_sound) return;
    if (row.t <= start) stretch.start = row.estimate;
    stretch.imu.push_back({to_seconds(row.t - start), row.sample.gyro, row.sample.accel});
  }
  cut_legs(start, stretch);
  cut_contact_lags(start, stretch);
  for (const std::size_t i : spaced(poses_, start, kPoseSpacing)) {
    const PoseSample& pose = poses_[i];
    stretch.poses.push_back({to_seconds(pose.t - start), pose.p_VC, renormalised(pose.R_VC)});
  }
  for (const std::size_t i : spaced(ranges_, start, kLegSpacing / 2)) {
    stretch.ranges.push_back({to_seconds(ranges_[i].t - start), ranges_[i].range});
  }
  // With fewer, the unknown start of the stretch would explain them all.
  constexpr std::size_t kFewest = 8;
  if (stretch.poses.size() < kFewest / 2) stretch.poses.clear();
  if (stretch.holds.size() < kFewest) stretch.holds.clear();
  if (stretch.ranges.size() < kFewest) stretch.ranges.clear();
  if (stretch.imu.size() >= kFewest && !(stretch.holds.empty() && stretch.poses.empty())) {
    store(std::move(stretch));
  }
}

void Recorder::cut_legs(Time start, Stretch& stretch) const {
  const std::vector<std::size_t> chosen = spaced(legs_, start, kLegSpacing);
  for (const std::size_t i : chosen) stretch.legs.push_back(mean_legs(i, start));
  for (int foot = 0; foot < kinematics_.foot_count(); ++foot) {
    for (std::size_t k = 0; k + 1 < chosen.size(); ++k) {
      std::size_t first = chosen[k];
      std::size_t last = first;
      if (!legs_[first].is_planted[foot]) continue;
      while (first > 0 && legs_[first - 1].is_planted[foot]) --first;
      while (last + 1 < legs_.size() && legs_[last + 1].is_planted[foot]) ++last;
      const Time since = legs_[chosen[k]].t - legs_[first].t;
      const Time until = legs_[last].t - legs_[chosen[k + 1]].t;
      if (since < kSettling || until < kSettling) continue;
      const double stance = to_seconds(legs_[last].t - legs_[first].t);
      stretch.holds.push_back(
          {foot, static_cast<int>(k), to_seconds(since) / stance, 1 - to_seconds(until) / stance});
    }
  }
}

// Neighbours lessen the noise of a fast stream. They count in pairs, so that the mean is centred.
Stretch::Legs Recorder::mean_legs(std::size_t centre, Time start) const {
  std::size_t reach = 0;
  while (reach < centre && centre + reach + 1 < legs_.size() &&
         legs_[centre + reach + 1].t - legs_[centre - reach - 1].t <= 2 * kAveraging) {
    ++reach;
  }
  const Stretch::Legs& middle = legs_[centre].legs;
  Stretch::Legs mean = middle;
  const double share = 1 / static_cast<double>(2 * reach + 1);
  for (std::size_t i = centre - reach; i <= centre + reach; ++i) {
    const Stretch::Legs& legs = legs_[i].legs;
    mean.t += share * to_seconds(legs_[i].t - start);
    for (int j = 0; j < legs.joints.position.size(); ++j) {
      mean.joints.position[j] +=
          share * std::remainder(legs.joints.position[j] - middle.joints.position[j], 2 * M_PI);
    }
    for (std::size_t j = 0; j < legs.p_IF.size(); ++j) {
      mean.p_IF[j] += share * (legs.p_IF[j] - middle.p_IF[j]);
    }
  }
  return mean;
}

void Recorder::cut_contact_lags(Time start, Stretch& stretch) const {
  for (int foot = 0; foot < kinematics_.foot_count(); ++foot) {
    std::vector<Timed<Vec3>> path;
    std::vector<Timed<double>> load;
    path.reserve(legs_.size());
    load.reserve(loads_.size());
    for (const LegRow& row : legs_) path.push_back({to_seconds(row.t - start), row.p_WF[foot]});
    for (const LoadRow& row : loads_) load.push_back({to_seconds(row.t - start), row.load[foot]});
    add_contact_lags(path, load, stretch.contact_lags);
  }
}

void Recorder::store(Stretch stretch) {
  if (seen_++ % stride_ != 0) return;
  stretches_.push_back(std::move(stretch));
  if (stretches_.size() < kMostStretches) return;
  for (std::size_t i = 1; i < kMostStretches / 2; ++i) stretches_[i] = std::move(stretches_[2 * i]);
  stretches_.resize(kMostStretches / 2);
  stride_ *= 2;
}

}  // namespace footing::calibrate
