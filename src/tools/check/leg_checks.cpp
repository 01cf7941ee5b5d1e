#include "tools/check/leg_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <optional>

#include "tools/check/contact_checks.hpp"
#include "tools/check/imu_hypotheses.hpp"
#include "tools/check/small_errors.hpp"
#include "tools/check/unit_checks.hpp"

namespace footing {
namespace {

constexpr std::size_t kMostFaults = 4;
constexpr double kPlainError = 0.15;  // m/s; more than feet give by slipping and flexing
// Degrees by which the base is outside the feet.
constexpr double kOddLean = 15;
constexpr double kImpossibleLean = 45;

double error_quantile(const LegFit::Result& result, double share) {
  return quantile(known(result.errors()), share);
}

// Stance feet seem to move fast, or the IMU feels next to nothing of what the legs do.
bool is_unexplained(const LegFit::Result& result) {
  std::vector<double> felt;
  for (const LegFit::Window& window : result.windows) {
    if (std::isfinite(window.error)) felt.push_back(window.by_imu);
  }
  const double error = error_quantile(result, 0.5);
  return error > std::max(kPlainError, 0.5 * result.speed) ||
         error > std::max(2 * kLegNoise, 10 * quantile(felt, 0.5));
}

// Putting the base back over the feet is evidence of its own.
bool stands_it_up(const LegFit::Result& before, const LegFit::Result& after) {
  return before.lean > kOddLean && after.lean < before.lean / 3 &&
         compare(before, after).ratio < 0.95;
}

bool is_proven(const LegHypothesis& hypothesis, const Comparison& gain) {
  return hypothesis.signal == Signal::Known ? gain.is_favoured() : gain.is_clear();
}

bool is_likely(const LegHypothesis& hypothesis, const Comparison& gain) {
  return is_proven(hypothesis, gain) || gain.is_likely();
}

std::optional<LegHypothesis> best_hypothesis(const LegFit& fit, const LegSetup& setup,
                                             const LegFit::Result& before, const LegHints& hints) {
  std::vector<LegHypothesis> hypotheses = imu_hypotheses(fit, setup, hints);
  for (LegHypothesis& own : leg_hypotheses(fit, setup, hints)) hypotheses.push_back(std::move(own));
  std::optional<LegHypothesis> best;
  double least = 1;
  for (LegHypothesis& hypothesis : hypotheses) {
    const LegFit::Result after = fit.fit(hypothesis.setup);
    if (after.lean > std::max(kImpossibleLean, before.lean)) continue;
    const Comparison gain = compare(before, after, hypothesis.signal);
    const bool upright = stands_it_up(before, after);
    const double score = gain.ratio * hypothesis.penalty * (upright ? 0.8 : 1);
    if (!(is_likely(hypothesis, gain) || upright) || score >= least) continue;
    least = score;
    best = std::move(hypothesis);
  }
  return best;
}

// The mistake that explains most, if it explains more than small errors of calibration can.
std::optional<LegHypothesis> find_mistake(const LegFit& fit, const LegSetup& setup,
                                          const LegHints& hints, Search search) {
  const LegFit::Result result = fit.fit(setup);
  const double tolerated = search == Search::Quick ? kPlainError : 2 * kLegNoise;
  if (error_quantile(result, 0.75) < tolerated && result.lean < kOddLean) return std::nullopt;
  std::optional<LegHypothesis> best = best_hypothesis(fit, setup, result, hints);
  if (!best) return std::nullopt;

  const LegFit::Result before = fit.fit(with_small_errors_fitted(fit, setup));
  const LegFit::Result after = fit.fit(with_small_errors_fitted(fit, best->setup));
  const Comparison gain = compare(before, after, best->signal);
  const Comparison raw = compare(result.errors(), fit.fit(best->setup).errors(), kLegNoise);
  const bool upright = stands_it_up(before, after);
  if (!is_likely(*best, gain) && !upright) return std::nullopt;
  Finding& finding = best->finding;
  finding.evidence += fmt::format(
      " Correcting that takes the disagreement of legs and IMU from {:.3f} to {:.3f} m/s.",
      raw.before, raw.after);
  if (finding.severity == Severity::Fault && !is_proven(*best, gain) && !upright) {
    finding.severity = Severity::Warning;
    finding.evidence += " That is short of proof.";
  }
  return best;
}

// Reports the mistakes that explain the error, and returns the set-up with all of them corrected.
LegSetup correct(const LegFit& fit, const LegSetup& configured, const LegHints& hints,
                 Search search, Findings& findings) {
  Findings mistakes;
  LegSetup corrected = configured;
  while (mistakes.size() < kMostFaults) {
    const std::optional<LegHypothesis> mistake = find_mistake(fit, corrected, hints, search);
    if (!mistake) break;
    mistakes.push_back(mistake->finding);
    corrected = mistake->setup;
  }
  // Where nothing makes sense, some wrong set-up will always be less bad than the right one.
  if (mistakes.empty() || is_unexplained(fit.fit(corrected))) return configured;
  findings.insert(findings.end(), mistakes.begin(), mistakes.end());
  return corrected;
}

// What is still wrong when no hypothesis is left; true if nothing is. Without contacts, the robot
// may be off its feet.
bool check_remainder(const LegFit::Result& result, bool has_contacts, Findings& findings) {
  const Severity severity = has_contacts ? Severity::Fault : Severity::Warning;
  if (result.lean > kOddLean) {
    findings.push_back(
        {result.lean > kImpossibleLean ? severity : Severity::Warning,
         "IMU mounted otherwise than configured",
         fmt::format("By the accelerometer, the base leans {:.0f} degrees beyond the feet.",
                     result.lean),
         "Check robot.imu and robot.imu_in_link.rpy, and that the accelerometer reads +9.81 m/s² "
         "along the axis that points up."});
  } else if (known(result.errors()).size() < 3 || result.speed < 3 * kLegNoise) {
    findings.push_back({Severity::Unchecked, "legs",
                        "There are too few samples of walking to show swapped legs, signs, "
                        "delays or the IMU's heading.",
                        "Record ten seconds or more of walking and turning."});
  } else if (is_unexplained(result)) {
    findings.push_back(
        {error_quantile(result, 0.25) > 2 * kPlainError ? severity : Severity::Warning,
         "legs disagree with the IMU",
         fmt::format("Stance feet seem to move at {:.2f} m/s, and no single mistake explains it.",
                     error_quantile(result, 0.5)),
         "Check the URDF's lengths, the joints' zeros and order, and the IMU's axes. "
         "Slippery ground does this too, and so does stepping in the air."});
  } else {
    return true;
  }
  return false;
}

// For when the IMU has not shown the clock to be at fault.
void check_velocity_scale(double scale, Findings& findings) {
  if (std::abs(std::log(scale)) < 0.2) return;
  findings.push_back(
      {Severity::Warning, "joint velocities or clock rate wrong",
       fmt::format("All velocities are {:.3g} times the rates of their positions.", scale),
       "In a simulator, stamp with its own time, not the wall clock's. Otherwise correct the "
       "velocities, or leave them out."});
}

void check_calibration(const LegFit& fit, const LegSetup& setup, const LegFit::Result& result,
                       Findings& findings) {
  const LegSetup calibrated = with_small_errors_fitted(fit, setup);
  const Comparison gain = compare(result, fit.fit(calibrated));
  if (!gain.is_likely()) return;
  const double delay = calibrated.delay - setup.delay;
  const std::string timing =
      std::abs(delay) < 0.005 ? ""
                              : fmt::format(" The legs' stamps seem {:.0f} ms {} than the IMU's.",
                                            1e3 * std::abs(delay), delay > 0 ? "later" : "earlier");
  findings.push_back(
      {Severity::Note, "calibration would help",
       fmt::format("Small changes to the joints' zeros, the IMU's mount and the delay take the "
                   "disagreement of legs and IMU from {:.3f} to {:.3f} m/s.{}",
                   gain.before, gain.after, timing),
       fmt::format("Run {}, and give its result with -c.", kCalibrateCommand)});
}

}  // namespace

std::shared_ptr<const DeadReckoning> check_legs(const Stretch& stretch,
                                                std::shared_ptr<const Kinematics> kinematics,
                                                std::shared_ptr<const DeadReckoning> imu,
                                                const LegHints& hints, Search search,
                                                Findings& findings) {
  const Config& config = hints.config;
  const LegFit fit(kinematics->has_model() ? stretch.joints : stretch.feet, config);
  LegSetup setup;
  setup.kinematics = std::move(kinematics);
  setup.imu = std::move(imu);
  setup.columns.resize(fit.legs().width());
  std::iota(setup.columns.begin(), setup.columns.end(), 0);
  setup.factors.assign(fit.legs().width(), 1);
  setup.zeros.assign(fit.legs().width(), 0);
  const Stances stances = setup.stances = find_stances(stretch, config);

  // A robot that walks without rotating has a gyro that reads nothing, but its legs agree with it.
  const std::optional<Finding> dead_gyro = silent_gyro(setup.imu->samples());
  if (dead_gyro && error_quantile(fit.fit(setup), 0.75) > 2 * kLegNoise) {
    findings.push_back(*dead_gyro);
    return nullptr;
  }

  // Contact that seems stuck is set aside, and judged only once the legs are corrected: a wrong
  // joint makes a stance foot seem to step.
  const Series& contacts = stretch.contacts.empty() ? stretch.forces : stretch.contacts;
  const TimeSpan logged =
      contacts.empty() ? TimeSpan() : TimeSpan{contacts.start(), contacts.end()};
  const bool set_aside = contact_seems_stuck(fit, setup, logged);
  if (set_aside) setup.stances.clear();
  setup = correct(fit, setup, hints, search, findings);
  if (set_aside) setup.stances = stances;
  if (setup.clock_rate == 1) check_velocity_scale(hints.velocity_scale.value_or(1), findings);
  if (check_stuck_contact(fit, setup, logged, findings)) return setup.imu;

  const LegFit::Result result = fit.fit(setup);
  if (check_remainder(result, !setup.stances.empty(), findings) && search == Search::Thorough) {
    check_calibration(fit, setup, result, findings);
  }
  if (hints.has_flags && result.lean < kOddLean && !is_unexplained(result) &&
      setup.contact_delay == 0) {
    check_early_contact(fit, setup, result, findings);
  }
  return setup.imu;
}

}  // namespace footing
