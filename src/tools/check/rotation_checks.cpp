#include "tools/check/rotation_checks.hpp"

#include <fmt/format.h>

#include <limits>
#include <optional>

#include "tools/check/comparison.hpp"
#include "tools/check/time_offset.hpp"
#include "tools/check/unit_checks.hpp"

namespace footing {
namespace {

constexpr double kInterval = 0.2;  // s; over less, a pose's own noise hides the turn
constexpr int kTurnsInWindow = 5;
constexpr double kRateNoise = 0.005;  // rad/s

// What may have been done to each orientation on its way into the log.
enum class Garbling : std::uint8_t { None, ScalarFirst, ScalarLast, Inverted };

Mat3 ungarbled(const Mat3& R, Garbling garbling) {
  const Eigen::Quaterniond q(R);
  switch (garbling) {
    case Garbling::ScalarFirst:
      return Eigen::Quaterniond(q.x(), q.y(), q.z(), q.w()).toRotationMatrix();
    case Garbling::ScalarLast:
      return Eigen::Quaterniond(q.z(), q.w(), q.x(), q.y()).toRotationMatrix();
    case Garbling::Inverted:
      return R.transpose();
    default:
      return R;
  }
}

Finding garbling_finding(const std::string& name, Garbling garbling) {
  if (garbling == Garbling::Inverted) {
    return {Severity::Fault, "orientations inverted",
            fmt::format("The {} turn with the gyro only when inverted.", name),
            "Give the sensor's pose in the world, not the world's in the sensor, with Hamilton "
            "quaternions."};
  }
  return {
      Severity::Fault, "quaternions in the wrong order",
      fmt::format("The {} turn with the gyro only if {}.", name,
                  garbling == Garbling::ScalarFirst ? "w x y z stands where x y z w is expected"
                                                    : "x y z w stands where w x y z is expected"),
      "A TUM file has qx qy qz qw. In a CSV file, head each column with what it holds."};
}

// Mean angular rates over the same intervals; NaN where there is none.
using Rates = std::vector<Vec3>;

class RotationFit {
 public:
  RotationFit(const Series& rows, const DeadReckoning& reckoning)
      : rows_(rows), reckoning_(reckoning) {
    for (int from = 0, to = 1; to < rows.size(); ++to) {
      const double elapsed = rows.time(to) - rows.time(from);
      if (elapsed < 0.99 * kInterval) continue;
      if (elapsed < 1.1) intervals_.emplace_back(from, to);
      from = to;
    }
  }

  Rates stream_rates(Garbling garbling) const {
    const auto R = [&](int i) { return ungarbled(Mat3(rows_.row(i).data()), garbling); };
    Rates rates;
    for (const auto& [from, to] : intervals_) {
      rates.emplace_back(log_rotation(R(from).transpose() * R(to)) /
                         (rows_.time(to) - rows_.time(from)));
    }
    return rates;
  }

  Rates gyro_rates(double delay) const {
    Rates rates;
    for (const auto& [from, to] : intervals_) {
      const auto before = reckoning_.at(rows_.time(from) - delay);
      const auto after = reckoning_.at(rows_.time(to) - delay);
      rates.push_back(before && after ? Vec3(log_rotation(before->R_OI.transpose() * after->R_OI) /
                                             (rows_.time(to) - rows_.time(from)))
                                      : Vec3::Constant(std::numeric_limits<double>::quiet_NaN()));
    }
    return rates;
  }

 private:
  const Series& rows_;
  const DeadReckoning& reckoning_;
  std::vector<std::pair<int, int>> intervals_;
};

// Medians, so that the jumps of a visual odometry do not count.
WindowErrors by_window(const std::vector<double>& errors) {
  WindowErrors window_errors;
  for (auto first = errors.begin(); errors.end() - first >= kTurnsInWindow;
       first += kTurnsInWindow) {
    const std::vector<double> own = known({first, first + kTurnsInWindow});
    window_errors.push_back(own.size() < 3 ? std::numeric_limits<double>::quiet_NaN()
                                           : quantile(own, 0.5));
  }
  return window_errors;
}

// In rad/s, apart from a constant, which is the gyro's bias.
WindowErrors errors_of(const Rates& stream, const Mat3& R_IS, const Rates& gyro) {
  std::vector<double> squares(stream.size());
  std::vector<double> errors(stream.size());
  for (int axis = 0; axis < 3; ++axis) {
    for (std::size_t i = 0; i < errors.size(); ++i) {
      errors[i] = gyro[i][axis] - R_IS.row(axis).dot(stream[i]);
    }
    const double bias = quantile(known(errors), 0.5);
    for (std::size_t i = 0; i < errors.size(); ++i) squares[i] += std::pow(errors[i] - bias, 2);
  }
  for (double& square : squares) square = std::sqrt(square);
  return by_window(squares);
}

// How many times faster than the stream the gyro says that the robot rotates; 1 if they are not
// clearly in proportion.
double gyro_scale(const Rates& stream, const Mat3& R_IS, const Rates& gyro) {
  const WindowErrors as_logged = errors_of(stream, R_IS, gyro);
  const auto errors = [&](double factor) { return errors_of(stream, factor * R_IS, gyro); };
  const double factor =
      best_factor([&](double f) { return compare(as_logged, errors(f), kRateNoise).ratio; });
  // Any factor near zero hides a noisy or unrelated stream, so the rest must be small beside the
  // gyro's own signal too.
  const bool is_proportional = compare(errors(0), errors(factor), kRateNoise).ratio < 0.3 &&
                               compare(as_logged, errors(factor), kRateNoise).is_clear();
  return is_proportional ? factor : 1;
}

struct Explanation {
  Garbling garbling = Garbling::None;
  Mat3 R_IS;
  double delay = 0;
  Comparison gain;
};

// Tries each garbling with the configured axes, then with any; then each with a delay. A further
// mistake is assumed only where it clearly explains more.
Explanation explain(const RotationStream& stream, const RotationFit& fit,
                    const WindowErrors& as_logged) {
  Explanation best{Garbling::None, stream.R_IS, 0, {}};
  WindowErrors least = as_logged;
  for (const int mistakes : {0, 1, 2, 3}) {
    const bool find_axes = (mistakes & 1) != 0;
    const bool find_delay = (mistakes & 2) != 0;
    const WindowErrors to_beat = least;
    for (const Garbling garbling :
         {Garbling::None, Garbling::ScalarFirst, Garbling::ScalarLast, Garbling::Inverted}) {
      const Rates rates = fit.stream_rates(garbling);
      const auto cost = [&](const Mat3& R_IS, const Rates& gyro) {
        return compare(as_logged, errors_of(rates, R_IS, gyro), kRateNoise).ratio;
      };
      Explanation own{garbling, stream.R_IS, find_delay ? best.delay : 0, {}};
      for (int pass = 0; pass < (find_axes && find_delay ? 2 : 1); ++pass) {
        const Rates gyro = fit.gyro_rates(own.delay);
        if (find_axes) own.R_IS = best_rotation([&](const Mat3& R) { return cost(R, gyro); });
        if (!find_delay) continue;
        own.delay = best_shift([&](double delay) { return cost(own.R_IS, fit.gyro_rates(delay)); },
                               2, stream.start);
      }
      const WindowErrors window_errors = errors_of(rates, own.R_IS, fit.gyro_rates(own.delay));
      own.gain = compare(as_logged, window_errors, kRateNoise);
      if (!compare(to_beat, window_errors, kRateNoise).is_clear()) continue;
      if (own.gain.ratio > 0.9 * best.gain.ratio) continue;
      best = own;
      least = window_errors;
    }
  }
  return best;
}

}  // namespace

void check_rotations(const RotationStream& stream, const DeadReckoning& reckoning, Search search,
                     Findings& findings) {
  const RotationFit fit(stream.rows, reckoning);
  const Rates rates = fit.stream_rates(Garbling::None);
  const Rates gyro = fit.gyro_rates(0);
  const WindowErrors as_logged = errors_of(rates, stream.R_IS, gyro);
  const std::vector<double> motion = known(errors_of(rates, Mat3::Zero(), gyro));
  const std::optional<Finding> dead_gyro = silent_gyro(reckoning.samples());
  if (dead_gyro && quantile(known(as_logged), 0.5) > 10 * kRateNoise) {
    findings.push_back(*dead_gyro);
    return;
  }
  if (motion.size() < 3 || quantile(motion, 0.75) < 4 * kRateNoise) {
    findings.push_back({Severity::Unchecked, stream.name,
                        "The robot does not turn for long enough to show wrong axes or a delay.",
                        "Record ten seconds or more of turning about several axes."});
    return;
  }

  const double disagreement = quantile(known(as_logged), 0.5);
  if (disagreement < (search == Search::Quick ? 0.2 : 0.05) * quantile(motion, 0.5)) return;
  if (const double scale = gyro_scale(rates, stream.R_IS, gyro); std::abs(std::log(scale)) > 0.1) {
    findings.push_back(
        {Severity::Fault, "gyro scale or clock rate wrong",
         fmt::format("By the gyro, the robot rotates {:.3g} times as far as by the {}.", scale,
                     stream.name),
         "Check the range that the gyro's driver assumes. In a simulator, stamp with its own time, "
         "not the wall clock's."});
    return;
  }
  const Explanation best = explain(stream, fit, as_logged);
  const double left = disagreement * best.gain.ratio;
  // What still disagrees as much as a sensor that never turned is not explained at all.
  if (left > 0.7 * quantile(motion, 0.5)) {
    if (left < 4 * kRateNoise) return;
    findings.push_back(
        {Severity::Warning, "orientations disagree with the gyro",
         fmt::format("The {} differ from it by {:.2f} rad/s, and no single mistake explains it.",
                     stream.name, disagreement),
         "Check that they belong to this recording, and that the sensor is fixed to the IMU."});
    return;
  }
  const auto report = [&](Finding finding) {
    finding.evidence +=
        fmt::format(" Correcting that takes the disagreement from {:.2f} to {:.2f} rad/s.",
                    best.gain.before, best.gain.after);
    findings.push_back(finding);
  };
  if (best.garbling != Garbling::None) report(garbling_finding(stream.name, best.garbling));
  if (const double degrees = degrees_of(best.R_IS.transpose() * stream.R_IS); degrees > 5) {
    report({degrees > 15 ? Severity::Fault : Severity::Warning, stream.axes_title,
            fmt::format("The {} turn about axes that are {:.0f} degrees from those configured.",
                        stream.name, degrees),
            fmt::format("{} about {}.", stream.axes_remedy, rpy_text(best.R_IS))});
  }
  if (std::abs(best.delay) >= 0.01) report(time_offset(stream.name, best.delay));
}

}  // namespace footing
