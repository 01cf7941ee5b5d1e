#include "tools/check/stretch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/math/time.hpp"

namespace footing {
namespace {

constexpr double kLength = 30;            // s
constexpr double kShortestStep = 0.0039;  // s
constexpr double kMargin = 10;            // s; other streams may be this far from the IMU's time

template <int Capacity>
bool all_finite(const Values<Capacity>& values) {
  for (int i = 0; i < std::min(values.size(), Capacity); ++i) {
    if (!std::isfinite(values[i])) return false;
  }
  return true;
}

bool all_finite(const ImuSample& s) { return s.gyro.allFinite() && s.accel.allFinite(); }
bool all_finite(const JointSample& s) { return all_finite(s.position) && all_finite(s.velocity); }
bool all_finite(const FeetSample& s) { return all_finite(s.p_IF); }
bool all_finite(const ContactSample& s) { return all_finite(s.contact); }
bool all_finite(const ForceSample& s) { return all_finite(s.force); }
bool all_finite(const PoseSample& s) { return s.p_VC.allFinite() && s.R_VC.allFinite(); }
bool all_finite(const RangeSample& s) { return std::isfinite(s.range); }
bool all_finite(const AttitudeSample& s) { return s.R_WI.allFinite(); }
bool all_finite(const FixSample& s) { return s.p_MS.allFinite() && s.R_MS.allFinite(); }
bool all_finite(const VelocitySample& s) { return s.v_WS_S.allFinite(); }

// A stream's first sample comes before it has a period.
bool is_due(int waiting, double period) { return period == 0 || waiting * period >= kShortestStep; }

// In how many tenths of a second the series changes by more than a sensor at rest would.
double liveliness(const Series& series) {
  double count = 0;
  for (int from = 0, to = 1; to < series.size(); ++to) {
    if (series.time(to) - series.time(from) < 0.1) continue;
    count += std::min(1.0, (series.row(to) - series.row(from)).squaredNorm() / (0.05 * 0.05));
    from = to;
  }
  return count;
}

}  // namespace

bool is_finite(const Sample& sample) {
  return std::visit([](const auto& held) { return all_finite(held); }, sample);
}

void StretchPicker::add(const Sample& sample, double period) {
  if (const auto* imu = std::get_if<ImuSample>(&sample)) return add_imu(*imu, period);
  int& waiting = waiting_[sample.index()];
  if (!is_due(++waiting, period)) return;
  waiting = 0;
  std::visit([this](const auto& held) { this->keep(held); }, sample);
}

std::vector<Stretch> StretchPicker::take() {
  close();
  return std::move(kept_);
}

// A double holds a Unix time to a quarter of a microsecond, which is enough here.
double StretchPicker::since_origin(Time t) const {
  return to_seconds(t) - to_seconds(open_.origin);
}

void StretchPicker::add_imu(const ImuSample& sample, double period) {
  const double t = since_origin(sample.t);
  if (!started_ || t >= kLength || t < latest_ - 1) {
    close();
    started_ = true;
    open_.origin = sample.t;
  }
  latest_ = since_origin(sample.t);
  imu_sum_.head<3>() += sample.gyro;
  imu_sum_.tail<3>() += sample.accel;
  int& count = waiting_[stream_of<ImuSample>()];
  if (!is_due(++count, period)) return;
  imu_sum_ /= count;
  open_.imu.add(latest_ - period * (count - 1) / 2, imu_sum_.data(), 6);
  imu_sum_.setZero();
  count = 0;
}

void StretchPicker::keep(const PoseSample& sample) {
  Eigen::Matrix<double, 3, 4> pose;
  pose << sample.R_VC, sample.p_VC;
  keep(open_.camera, sample.t, pose.data(), 12);
}

void StretchPicker::keep(const JointSample& sample) {
  keep(open_.joints, sample.t, sample.position);
  keep(open_.joint_rates, sample.t, sample.velocity);
}

template <int Capacity>
void StretchPicker::keep(Series& series, Time t, const Values<Capacity>& values) {
  if (values.empty() || values.size() > Capacity) return;
  std::array<double, Capacity> row;
  for (int i = 0; i < values.size(); ++i) row[i] = values[i];
  keep(series, t, row.data(), values.size());
}

void StretchPicker::keep(Series& series, Time stamp, const double* values, int width) const {
  const double t = since_origin(stamp);
  if (!started_ || std::abs(t - latest_) > kMargin) return;
  series.add(t, values, width);
}

void StretchPicker::close() {
  Stretch closed = std::exchange(open_, {});
  imu_sum_.setZero();
  waiting_.fill(0);
  for (Series* series : {&closed.imu, &closed.joints, &closed.joint_rates, &closed.feet,
                         &closed.contacts, &closed.forces, &closed.attitude}) {
    series->spread_bursts();
  }
  const double lively = liveliness(closed.joints) + liveliness(closed.feet) +
                        liveliness(closed.camera) + closed.imu.duration() / kLength;
  if (lively > most_lively_) {
    // What was liveliest stays as the second, so that an early stretch is examined too.
    kept_.insert(kept_.begin(), std::move(closed));
    kept_.resize(lively > 2 * most_lively_ ? 1 : 2);
    most_lively_ = lively;
  } else if (2 * lively > most_lively_) {
    kept_.resize(2);
    kept_[1] = std::move(closed);
  }
}

}  // namespace footing
