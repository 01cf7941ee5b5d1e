#include "tools/check/imu_hypotheses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

#include "core/config/vector.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

bool differs_by(double factor, double least) { return std::max(factor, 1 / factor) > least; }

// For stamps that are `factor` times too far apart.
Finding wrong_clock_rate(double factor) {
  return {
      Severity::Fault, "clock runs at the wrong rate",
      fmt::format("The stamps are about {:.3g} times as far apart as the motion shows.", factor),
      fmt::format("In a simulator, stamp with its own time, not the wall clock's. For this "
                  "log, divide every stamp by {:.3g}.",
                  factor)};
}

class ImuHypotheses {
 public:
  ImuHypotheses(const LegFit& fit, const LegSetup& setup)
      : fit_(fit), setup_(setup), track_(fit.track(setup)), result_(fit.fit(setup, track_)) {}

  void add_mounting(const Mat3& R_LI) {
    LegSetup rotated = setup_;
    rotated.R_IN = best_rotation([&](const Mat3& R_IN) {
      rotated.R_IN = R_IN;
      const LegFit::Result result = fit_.fit(rotated, track_);
      // A robot that does not fall keeps its base over its feet.
      return compare(result_, result).ratio * (1 + std::max(0.0, result.lean - 5) / 20);
    });
    if (degrees_of(rotated.R_IN) < 10) return;
    list.push_back(
        {{Severity::Fault, "IMU mounted otherwise than configured",
          fmt::format("Its axes are rotated by about {:.0f} degrees.", degrees_of(rotated.R_IN)),
          fmt::format("Check robot.imu, or set robot.imu_in_link.rpy to about {}.",
                      rpy_text(R_LI * rotated.R_IN.transpose()))},
         rotated,
         1.02});
  }

  void add_other_link(Config config, const std::string& link) {
    config.set("robot.imu", link);
    config.set("robot.imu_in_link.xyz", "[0, 0, 0]");
    config.set("robot.imu_in_link.rpy", "[0, 0, 0]");
    config.set_list("robot.joints", setup_.kinematics->joint_names());
    LegSetup moved = setup_;
    try {
      moved.kinematics = std::make_shared<Kinematics>(config);
    } catch (const Error&) {
      return;  // the joints that lead to this link were not read
    }
    list.push_back({{Severity::Fault, "wrong IMU named",
                     fmt::format("The readings fit the link {}.", excerpt(link)),
                     "Name that link as robot.imu, or give the other IMU's readings (topics.imu)."},
                    moved,
                    0.9});
  }

  // By a clock that runs f times too fast, rates look f times smaller and accelerations f² times.
  void add_clock_rate(std::optional<double> velocity_scale) {
    const auto with_clock = [&](double f) {
      LegSetup setup = scaled(1 / f, 1 / (f * f));
      setup.clock_rate = f;
      return setup;
    };
    // Joint velocities are in true seconds, so they measure the factor, unless they are wrong.
    if (const double f = velocity_scale.value_or(1); differs_by(f, 1.05)) {
      list.push_back({wrong_clock_rate(f), with_clock(f), 0.8, Signal::Known});
      list.back().finding.evidence += " The joints' velocities say the same.";
      return;
    }
    const double factor = best_factor([&](double f) { return rescaled_cost(with_clock(f)); });
    if (!differs_by(factor, 1.2)) return;
    list.push_back({wrong_clock_rate(factor), with_clock(factor), velocity_scale ? 1.2 : 1.02,
                    Signal::Variation});
  }

  void add_gyro_scale() {
    const double fitted = best_factor([&](double f) { return rescaled_cost(scaled(1 / f, 1)); });
    for (const double factor : {fitted, -1.0}) {
      if (factor > 0 && !differs_by(factor, 1.2)) continue;
      list.push_back({{Severity::Fault, "gyro scale wrong",
                       fmt::format("It reads about {:.2g} times the true rate.", factor),
                       "Check the range that the driver assumes. The gyro must give rad/s, "
                       "anticlockwise about each axis."},
                      scaled(1 / factor, 1),
                      1.02,
                      Signal::Variation});
    }
  }

  // Gravity's size is checked elsewhere, and the fit leaves it free.
  void add_acceleration_scale() {
    const double factor = best_factor([&](double f) { return rescaled_cost(scaled(1, 1 / f)); });
    // Vibration alone makes a somewhat smaller reading fit better.
    if (!differs_by(factor, 1.7)) return;
    list.push_back(
        {{Severity::Fault, "acceleration scale wrong",
          fmt::format("Gravity aside, the accelerometer reads about {:.2g} times the true value.",
                      factor),
          "A simulator that differences velocities must divide by the time between those two "
          "samples, not by its physics step."},
         scaled(1, 1 / factor),
         1.02,
         Signal::Variation});
  }

  // Differencing the body-frame velocity leaves out ω × v, the transport term. The velocity that
  // it needs is the dead-reckoned one, less the fitted drift.
  void add_missing_transport_term() {
    const DeadReckoning& imu = *setup_.imu;
    const Series& samples = imu.samples();
    Series corrected;
    for (int i = 0, tick = 0; i < samples.size(); ++i) {
      const double t = samples.time(i);
      while (tick + 1 < static_cast<int>(imu.ticks().size()) && imu.ticks()[tick + 1].t < t) ++tick;
      Eigen::Matrix<double, 6, 1> row = samples.row(i);
      const auto point = imu.at(t);
      if (point && std::isfinite(result_.window_at(tick).error)) {
        const Vec3 v_O = point->v - result_.window_at(tick).drift.at(t);
        row.tail<3>() += row.head<3>().cross(point->R_OI.transpose() * v_O);
      }
      corrected.add(t, row.data(), 6);
    }
    LegSetup setup = setup_;
    setup.imu = std::make_shared<DeadReckoning>(std::move(corrected));
    list.push_back({{Severity::Fault, "accelerometer misses centripetal acceleration",
                     "It lacks the angular rate times the velocity.",
                     "A simulator must difference the velocity in the world frame, and then "
                     "rotate the result into the IMU's."},
                    setup,
                    1,
                    Signal::Variation});
  }

  std::vector<LegHypothesis> list;

 private:
  LegSetup scaled(double gyro, double accel) const {
    LegSetup setup = setup_;
    setup.imu = std::make_shared<DeadReckoning>(setup_.imu->scaled(gyro, accel));
    return setup;
  }

  double rescaled_cost(const LegSetup& setup) const {
    return compare(result_, fit_.fit(setup, track_), Signal::Variation).ratio;
  }

  const LegFit& fit_;
  const LegSetup& setup_;
  LegFit::Track track_;
  LegFit::Result result_;
};

}  // namespace

std::vector<LegHypothesis> imu_hypotheses(const LegFit& fit, const LegSetup& setup,
                                          const LegHints& hints) {
  ImuHypotheses hypotheses(fit, setup);
  if (setup.R_IN.isIdentity()) {
    hypotheses.add_mounting(from_rpy(vector_setting(hints.config, "robot.imu_in_link.rpy")));
    for (const std::string& link : other_imu_links(hints.config)) {
      hypotheses.add_other_link(hints.config, link);
    }
  }
  if (setup.clock_rate == 1) hypotheses.add_clock_rate(hints.velocity_scale);
  hypotheses.add_gyro_scale();
  hypotheses.add_acceleration_scale();
  hypotheses.add_missing_transport_term();
  return std::move(hypotheses.list);
}

std::vector<std::string> other_imu_links(const Config& config) {
  std::vector<std::string> links;
  for (const Link& link : config.model.links) {
    std::string name = link.name;
    for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    const bool is_named = config.has("robot.imu") && link.name == config.text("robot.imu");
    if (!is_named && name.find("imu") != std::string::npos) links.push_back(link.name);
  }
  return links;
}

}  // namespace footing
