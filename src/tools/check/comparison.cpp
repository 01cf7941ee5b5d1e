#include "tools/check/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace footing {
namespace {

constexpr double kClearRatio = 0.7;
constexpr int kFewestWindows = 3;

// Keeps the cheapest of what it is offered.
template <class Value>
struct Cheapest {
  bool offer(const Value& candidate) {
    const double own = cost(candidate);
    if (!(own < least)) return false;
    least = own;
    value = candidate;
    return true;
  }

  const std::function<double(const Value&)> cost;
  Value value;
  double least = std::numeric_limits<double>::infinity();
};

std::vector<Mat3> right_angle_rotations() {
  std::vector<Mat3> rotations;
  const auto axis = [](int i) { return Vec3((i < 3 ? 1 : -1) * Vec3::Unit(i % 3)); };
  for (int x = 0; x < 6; ++x) {
    for (int y = 0; y < 6; ++y) {
      if (x % 3 == y % 3) continue;
      rotations.push_back((Mat3() << axis(x), axis(y), axis(x).cross(axis(y))).finished());
    }
  }
  return rotations;
}

Mat3 refined(const std::function<double(const Mat3&)>& cost, const Mat3& start) {
  Cheapest<Mat3> best{cost, start};
  best.offer(start);
  for (const double step : {0.4, 0.4, 0.2, 0.2, 0.1, 0.1, 0.05, 0.02, 0.01}) {
    for (int axis = 0; axis < 3; ++axis) {
      const Mat3 R = exp_rotation(step * Vec3::Unit(axis));
      if (!best.offer(R * best.value)) best.offer(R.transpose() * best.value);
    }
  }
  return best.value;
}

}  // namespace

bool Comparison::is_clear() const {
  const bool unanimous = ratio < 0.8 && better >= 4 * kFewestWindows && worse == 0;
  return unanimous || (ratio < kClearRatio && better >= kFewestWindows && better >= 3 * worse);
}

bool Comparison::is_likely() const {
  return is_clear() || (ratio < 0.87 && better >= 2 * kFewestWindows && better >= 6 * worse);
}

bool Comparison::is_favoured() const {
  return ratio < 0.9 && better >= kFewestWindows && better >= 3 * worse;
}

Comparison compare(const WindowErrors& before, const WindowErrors& after, double noise) {
  Comparison result;
  int count = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (!std::isfinite(before[i] + after[i]) || std::max(before[i], after[i]) < 2 * noise) continue;
    const double was = std::max(before[i], noise);
    const double is = std::max(after[i], noise);
    result.before += std::log(was);
    result.after += std::log(is);
    result.better += is < 0.85 * was ? 1 : 0;
    result.worse += was < 0.85 * is ? 1 : 0;
    ++count;
  }
  if (count < kFewestWindows) return {};
  result.before = std::exp(result.before / count);
  result.after = std::exp(result.after / count);
  result.ratio = result.after / result.before;
  return result;
}

std::vector<double> known(const std::vector<double>& values) {
  std::vector<double> finite;
  std::copy_if(values.begin(), values.end(), std::back_inserter(finite),
               [](double value) { return std::isfinite(value); });
  return finite;
}

Mat3 best_rotation(const std::function<double(const Mat3&)>& cost) {
  Cheapest<Mat3> square{cost, Mat3::Identity()};
  for (const Mat3& R : right_angle_rotations()) square.offer(R);
  Cheapest<Mat3> any{cost, square.value};
  any.offer(refined(cost, square.value));
  if (!square.value.isIdentity()) any.offer(refined(cost, Mat3::Identity()));
  return any.least < 0.85 * square.least ? any.value : square.value;
}

double best_shift(const std::function<double(double)>& cost, double reach, double hint) {
  constexpr double kStep = 0.04;
  const int half = static_cast<int>(reach / kStep);
  std::vector<double> costs;
  for (int i = -half; i <= half; ++i) costs.push_back(cost(i * kStep));
  const double lowest = *std::min_element(costs.begin(), costs.end());
  std::vector<double> starts{0};
  for (int i = 0; i <= 2 * half; ++i) {
    const double beside = std::min(costs[std::max(i - 1, 0)], costs[std::min(i + 1, 2 * half)]);
    const bool is_dip = costs[i] <= beside && costs[i] < std::min(2 * lowest, costs[half]);
    if (is_dip) starts.push_back((i - half) * kStep);
  }
  if (std::abs(hint) > reach) starts.push_back(hint);
  std::sort(starts.begin(), starts.end(), [](double a, double b) { return a * a < b * b; });

  double best = 0;
  double least = std::numeric_limits<double>::infinity();
  for (const double start : starts) {
    Cheapest<double> shift{cost, start};
    shift.offer(start);
    for (const double step : {0.02, 0.01, 0.005, 0.0025}) {
      if (!shift.offer(shift.value + step)) shift.offer(shift.value - step);
    }
    if (shift.least >= kClearRatio * least) continue;
    best = shift.value;
    least = shift.least;
  }
  return best;
}

double best_factor(const std::function<double(double)>& cost) {
  Cheapest<double> factor{cost, 1};
  for (const double start : {1.0, 1.5, 1 / 1.5, 2.5, 1 / 2.5, 6.0, 1 / 6.0}) factor.offer(start);
  for (const double step : {1.4, 1.2, 1.1, 1.05, 1.02}) {
    if (!factor.offer(factor.value * step)) factor.offer(factor.value / step);
  }
  return factor.value;
}

std::string rpy_text(const Mat3& R) {
  const Vec3 rpy = (1e4 * to_rpy(R)).array().round() / 1e4 + 0.0;  // adding zero turns -0 into 0
  return fmt::format("[{:g}, {:g}, {:g}]", rpy.x(), rpy.y(), rpy.z());
}

double degrees_of(const Mat3& R) { return log_rotation(R).norm() * 180 / M_PI; }

}  // namespace footing
