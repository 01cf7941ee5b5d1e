#include "tools/calibrate/contact_delay.hpp"

#include <algorithm>
#include <cmath>

namespace footing::calibrate {
namespace {

using Signal = std::vector<Timed<double>>;

double quantile(std::vector<double> values, double share) {
  const auto place = values.begin() + static_cast<long>(share * (values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

double quantile(const Signal& signal, double share) {
  std::vector<double> values;
  for (const Timed<double>& sample : signal) values.push_back(sample.value);
  return quantile(values, share);
}

Signal speeds(const std::vector<Timed<Vec3>>& path) {
  constexpr double kSpan = 0.01;  // s; a shorter one shows the joints' noise
  Signal speed;
  std::size_t to = 0;
  for (const Timed<Vec3>& from : path) {
    while (to < path.size() && path[to].t < from.t + kSpan) ++to;
    if (to == path.size()) break;
    speed.push_back(
        {(from.t + path[to].t) / 2, (path[to].value - from.value).norm() / (path[to].t - from.t)});
  }
  return speed;
}

struct Interval {
  double begin = 0;
  double end = 0;
};

// Those intervals of which both ends were seen, in which the signal is above the level, or below.
std::vector<Interval> intervals(const Signal& signal, double level, bool above) {
  std::vector<Interval> found;
  std::optional<double> begin;
  for (std::size_t i = 1; i < signal.size(); ++i) {
    const Timed<double>& a = signal[i - 1];
    const Timed<double>& b = signal[i];
    if ((a.value > level) == (b.value > level)) continue;
    const double t = a.t + (b.t - a.t) * (level - a.value) / (b.value - a.value);
    if ((b.value > level) == above) {
      begin = t;
    } else if (begin) {
      found.push_back({*begin, t});
    }
  }
  return found;
}

}  // namespace

void add_contact_lags(const std::vector<Timed<Vec3>>& path, const Signal& load,
                      std::vector<Stretch::ContactLag>& lags) {
  constexpr double kSlowestSwing = 0.2;  // m/s
  const Signal speed = speeds(path);
  if (speed.empty() || load.empty()) return;
  const double swing = quantile(speed, 0.9);
  if (swing < kSlowestSwing) return;
  const std::vector<Interval> rests = intervals(speed, 0.2 * swing, false);
  const double half_load = (quantile(load, 0.1) + quantile(load, 0.9)) / 2;
  for (const Interval& stance : intervals(load, half_load, true)) {
    const double middle = (stance.begin + stance.end) / 2;
    if (middle < 0 || middle >= kStretchLength) continue;
    for (const Interval& rest : rests) {
      if (middle < rest.begin || middle > rest.end) continue;
      lags.push_back({stance.begin - rest.begin, stance.end - rest.end});
    }
  }
}

std::optional<ContactDelay> contact_delay(const std::vector<Stretch>& stretches) {
  constexpr std::size_t kFewest = 4;
  std::vector<double> means;
  std::vector<double> halves;
  for (const Stretch& stretch : stretches) {
    for (const Stretch::ContactLag& lag : stretch.contact_lags) {
      means.push_back((lag.touchdown + lag.liftoff) / 2);
      halves.push_back((lag.touchdown - lag.liftoff) / 2);
    }
  }
  if (means.size() < kFewest) return std::nullopt;
  const double scatter = quantile(means, 0.75) - quantile(means, 0.25);
  return ContactDelay{quantile(means, 0.5),
                      std::abs(quantile(halves, 0.5)) + 3 * scatter / std::sqrt(means.size())};
}

}  // namespace footing::calibrate
