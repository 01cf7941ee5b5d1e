#include "tools/check/leg_checks.hpp"

#include <fmt/core.h>

#include <optional>

#include "tools/check/contact_checks.hpp"

namespace footing {
namespace {

constexpr std::size_t kMostFaults = 4;
constexpr double kPlainMisfit = 0.15;  // m/s; more than feet give by slipping and flexing
// Degrees by which the base is beside the feet rather than above them.
constexpr double kOddLean = 22;
constexpr double kImpossibleLean = 60;

LegFit::Result result_of(const LegFit& fit, const LegSnapshot& reading) {
  return fit.fit(reading, fit.track(reading));
}

bool is_unexplained(const LegFit::Result& result) {
  return quantile(known(result.misfit), 0.5) > std::max(kPlainMisfit, 0.5 * result.speed);
}

// The suspect that explains most, if it explains enough.
std::optional<Suspect> convict(const LegFit& fit, const LegSnapshot& reading, const LegHints& hints,
                               Search search) {
  const LegFit::Result before = result_of(fit, reading);
  const double tolerated = search == Search::Quick ? kPlainMisfit : 2 * kLegNoise;
  if (quantile(known(before.misfit), 0.75) < tolerated && before.lean < kOddLean)
    return std::nullopt;
  std::optional<Suspect> likeliest;
  double least = 1;
  for (Suspect& suspect : leg_suspects(fit, reading, hints)) {
    const LegFit::Result after = result_of(fit, suspect.reading);
    const Comparison trial = compare(before.misfit, after.misfit, kLegNoise);
    if (after.lean > std::max(kImpossibleLean, before.lean)) continue;
    // Putting the base back over the feet is evidence of its own.
    const bool rights_it =
        before.lean > kOddLean && after.lean < before.lean / 2 && trial.ratio < 0.95;
    const double score = trial.ratio * suspect.handicap * (rights_it ? 0.8 : 1);
    if (!(trial.is_likely() || rights_it) || score >= least) continue;
    least = score;
    Finding& finding = suspect.finding;
    finding.evidence += fmt::format(
        " Mending that takes the disagreement of legs and IMU from {:.3f} to {:.3f} m/s.",
        trial.before, trial.after);
    if (finding.severity == Severity::Fault && !trial.is_clear() && !rights_it) {
      finding.severity = Severity::Warning;
      finding.evidence += " That is short of proof.";
    }
    likeliest = std::move(suspect);
  }
  return likeliest;
}

// What is still wrong when no suspect is left. Without contacts, the robot may not be on its feet.
void check_remainder(const LegFit::Result& result, bool has_contacts, Findings& findings) {
  const std::vector<double> misfits = known(result.misfit);
  const Severity severity = has_contacts ? Severity::Fault : Severity::Warning;
  if (result.lean > kOddLean) {
    findings.push_back(
        {result.lean > kImpossibleLean ? severity : Severity::Warning,
         "IMU mounted otherwise than configured",
         fmt::format("By the accelerometer, the feet are {:.0f} degrees from below the base.",
                     result.lean),
         "Check robot.imu and robot.imu_in_link.rpy, and that the accelerometer reads +9.81 m/s² "
         "along the axis that points up."});
  } else if (misfits.size() < 3 || result.speed < 3 * kLegNoise) {
    findings.push_back({Severity::Unchecked, "legs",
                        "The robot does not walk for long enough to show swapped legs, signs, "
                        "delays or the IMU's heading.",
                        "Record ten seconds or more of walking and turning."});
  } else if (is_unexplained(result)) {
    const double misfit = quantile(misfits, 0.5);
    findings.push_back(
        {misfit > 2 * kPlainMisfit ? severity : Severity::Warning, "legs disagree with the IMU",
         fmt::format("Standing feet seem to move at {:.2f} m/s, and no single mistake "
                     "explains it.",
                     misfit),
         "Check the URDF's lengths, the joints' zeros and order, and the IMU's axes. "
         "Slippery ground does this too, and so does stepping in the air."});
  }
}

// Reports the mistakes that explain the misfit, and returns the reading with all of them undone.
LegSnapshot mend(const LegFit& fit, const LegSnapshot& logged, const LegHints& hints, Search search,
                 Findings& findings) {
  Findings culprits;
  LegSnapshot mended = logged;
  while (culprits.size() < kMostFaults) {
    const std::optional<Suspect> culprit = convict(fit, mended, hints, search);
    if (!culprit) break;
    culprits.push_back(culprit->finding);
    mended = culprit->reading;
  }
  // Where nothing makes sense, some wrong reading will always be less bad than the right one.
  if (is_unexplained(result_of(fit, mended))) return logged;
  findings.insert(findings.end(), culprits.begin(), culprits.end());
  return mended;
}

}  // namespace

void check_legs(const Stretch& stretch, const Stances& stances, const Kinematics& kinematics,
                const DeadReckoning& reckoning, const LegHints& hints, Search search,
                Findings& findings) {
  const LegFit fit(kinematics, kinematics.has_model() ? stretch.joints : stretch.feet, reckoning);
  const Series& contacts = stretch.contacts.empty() ? stretch.forces : stretch.contacts;

  const auto is_stuck = [&](const LegSnapshot& reading, Findings& found) {
    return !contacts.empty() &&
           check_stuck_contact(fit, reading, {contacts.start(), contacts.end()}, found);
  };

  // Contact that seems stuck is set aside, and judged only once the legs are mended: a wrong joint
  // makes a standing foot seem to step.
  Findings unconfirmed;
  const bool set_aside = is_stuck(fit.as_logged(stances), unconfirmed);
  LegSnapshot reading =
      mend(fit, fit.as_logged(set_aside ? Stances() : stances), hints, search, findings);
  if (set_aside) reading.stances = stances;
  if (is_stuck(reading, findings) || set_aside) reading.stances.clear();

  const LegFit::Result result = result_of(fit, reading);
  if (result.lean < kOddLean && !is_unexplained(result) && reading.contact_delay == 0) {
    check_early_contact(fit, reading, result, findings);
  }
  check_remainder(result, !reading.stances.empty(), findings);
}

}  // namespace footing
