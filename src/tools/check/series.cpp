#include "tools/check/series.hpp"

#include <algorithm>

namespace footing {
namespace {

constexpr double kLongestStep = 0.15;  // s

}  // namespace

void Series::add(double t, const double* values, int width) {
  if (!empty() && (width != width_ || t <= end())) return;
  width_ = width;
  times_.push_back(t);
  values_.insert(values_.end(), values, values + width);
}

void Series::scale(int first_column, int columns, double factor) {
  for (int i = 0; i < size(); ++i) {
    for (int j = first_column; j < first_column + columns; ++j) values_[i * width_ + j] *= factor;
  }
}

void Series::offset(int column, double amount) {
  for (int i = 0; i < size(); ++i) values_[i * width_ + column] += amount;
}

void Series::shift(double seconds) {
  for (double& t : times_) t += seconds;
}

void Series::spread_bursts() {
  const double usual = period();
  for (int first = 1; first < size(); ++first) {
    int last = first;
    while (last + 1 < size() && time(last + 1) - time(last) < usual / 2) ++last;
    const double step = std::min(usual, (time(last) - time(first - 1)) / (last - first + 1));
    for (; first < last; ++first) times_[first] = time(last) - (last - first) * step;
  }
}

std::vector<double> Series::column(int index) const {
  std::vector<double> values(size());
  for (int i = 0; i < size(); ++i) values[i] = row(i)[index];
  return values;
}

int Series::row_before(double t) const {
  const auto next = std::upper_bound(times_.begin(), times_.end(), t);
  return std::max(0, static_cast<int>(next - times_.begin()) - 1);
}

int Series::step_at(double t) const {
  if (empty() || !(t >= start() && t < end())) return -1;
  const int i = row_before(t);
  return time(i + 1) - time(i) > kLongestStep ? -1 : i;
}

bool Series::interpolate(double t, double* values) const {
  const int i = step_at(t);
  if (i < 0) return false;
  const double share = (t - time(i)) / (time(i + 1) - time(i));
  Eigen::Map<Eigen::VectorXd>(values, width_) = (1 - share) * row(i) + share * row(i + 1);
  return true;
}

double quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto at =
      values.begin() + static_cast<long>(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

}  // namespace footing
