#include "tools/calibrate/calibrate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/config/setting.hpp"
#include "core/math/scalar.hpp"
#include "tools/calibrate/contact_delay.hpp"
#include "tools/calibrate/fit.hpp"

namespace footing::calibrate {
namespace {

constexpr std::size_t kHeldOutOneIn = 4;
constexpr int kRounds = 5;  // of weighing the stretches and fitting them
// With some forty unknowns and errors that are not quite Gaussian, three would give false changes.
constexpr double kSigmas = 4;
constexpr double kSigmasOverall = 2;
constexpr double kLeastGain = 0.02;  // of the held-out misfit, for changes of geometry

// Where feet give way, they also do so with the load of the moment, which the stride pattern does
// not hold. A share of that may have the very shape of an error of the legs' geometry, however
// long the log. So for that geometry, and only for it, the data count for less.
class Evidence {
 public:
  Evidence(const Unknowns& unknowns, const Fit& fit, const Eigen::VectorXd& changes)
      : unknowns_(unknowns),
        discount_(std::sqrt(1 + square(kLikeness) * fit.stride_pattern().energy())),
        plain_(fit.linearised(changes)),
        discounted_(plain_.discounted(discount_)) {}

  double discount() const { return discount_; }

  LinearFit::Solution solve(const Free& free) const {
    LinearFit::Solution solution = plain_.solve(free);
    const LinearFit::Solution careful = discounted_.solve(free);
    for (const int i : free) {
      const Quantity& quantity = *unknowns_[i].quantity;
      solution.sigmas[i] =
          std::hypot(solution.sigmas[i], (discount_ - 1) * quantity.slip_sigma / quantity.prior);
      if (quantity.role != Role::Legs) continue;
      solution.changes[i] = careful.changes[i];
      solution.sigmas[i] = careful.sigmas[i];
    }
    return solution;
  }

 private:
  static constexpr double kLikeness = 0.15;  // that share, in amplitude

  const Unknowns& unknowns_;
  double discount_;
  LinearFit plain_;
  LinearFit discounted_;
};

bool is_learnt(const Unknown& unknown) { return unknown.quantity->role == Role::Learnt; }

// 1 or more if a change is both certain and large enough to matter.
double strength(const Unknowns& unknowns, int i, const LinearFit::Solution& solution) {
  if (!unknowns.allows(i, solution.changes[i])) return 0;
  const Quantity& quantity = *unknowns[i].quantity;
  return std::abs(solution.changes[i]) /
         std::max(kSigmas * solution.sigmas[i], quantity.tolerance / quantity.prior);
}

// Puts the weakest change back as given and solves again, until all that remain are strong. Where
// several errors would look alike, this keeps the fewest that explain the logs.
Free needed_unknowns(const Unknowns& unknowns, const Evidence& evidence,
                     const LinearFit::Solution& overall) {
  Free free = all_of(unknowns);
  while (true) {
    const LinearFit::Solution solution = evidence.solve(free);
    const auto strength_of = [&](int i) {
      if (is_learnt(unknowns[i])) return HUGE_VAL;
      // It must also stand out with every unknown free, or it may only stand in for another.
      return std::min(strength(unknowns, i, solution),
                      std::abs(solution.changes[i]) / (kSigmasOverall * overall.sigmas[i]));
    };
    const auto weakest = std::min_element(
        free.begin(), free.end(), [&](int a, int b) { return strength_of(a) < strength_of(b); });
    if (strength_of(*weakest) >= 1) return free;
    free.erase(weakest);
  }
}

Free learnt_unknowns(const Unknowns& unknowns) {
  Free learnt;
  for (int i = 0; i < unknowns.size(); ++i) {
    if (is_learnt(unknowns[i])) learnt.push_back(i);
  }
  return learnt;
}

// Stretches that no fit has seen, weighed as suits one vector of changes.
Fit weighed(const Unknowns& unknowns, const std::vector<Stretch>& held_out,
            const Eigen::VectorXd& changes) {
  Fit check(unknowns, held_out, changes);
  for (int round = 0; round < kRounds; ++round) check.reweigh(changes);
  return check;
}

// Of the changes in `after`, keeps those that the held-out stretches bear out. What the estimator
// learns by itself is judged apart, or a large bias would carry any other change through with it.
Eigen::VectorXd checked_changes(const Unknowns& unknowns, const std::vector<Stretch>& held_out,
                                const Eigen::VectorXd& before, const Eigen::VectorXd& after,
                                const LinearFit::Solution& overall, Result& result) {
  const Fit check_before = weighed(unknowns, held_out, before);
  const Fit check_after = weighed(unknowns, held_out, after);
  const bool helps = check_after.misfit(after) < (1 - kLeastGain) * check_before.misfit(before);
  result.dropped_changes = !helps && after != before;
  const Eigen::VectorXd& best = helps ? after : before;
  const Fit& check = helps ? check_after : check_before;

  const auto is_borne_out = [&](const Quantity* quantity) {
    Eigen::VectorXd without = best;
    for (int i = 0; i < unknowns.size(); ++i) {
      if (unknowns[i].quantity == quantity) without[i] = 0;
    }
    return check.misfit(best) < check.misfit(without);
  };
  Eigen::VectorXd made = Eigen::VectorXd::Zero(unknowns.size());
  for (int i = 0; i < unknowns.size(); ++i) {
    if (best[i] == 0 || !unknowns.allows(i, best[i])) continue;
    if (!is_learnt(unknowns[i]) ||
        (strength(unknowns, i, overall) >= 1 && is_borne_out(unknowns[i].quantity))) {
      made[i] = best[i];
    }
  }
  Eigen::VectorXd none = Eigen::VectorXd::Zero(unknowns.size());
  if (made == none) return none;
  const double ratio = weighed(unknowns, held_out, made).misfit(made) /
                       weighed(unknowns, held_out, none).misfit(none);
  result.misfit_ratio = std::min(ratio, 1.0);
  result.dropped_changes = result.dropped_changes || ratio >= 1;
  return ratio < 1 ? made : none;
}

Value value_of(const Unknowns& unknowns, int i, double made, const LinearFit::Solution& overall) {
  const Quantity& quantity = *unknowns[i].quantity;
  const double change = quantity.prior * (made != 0 ? made : overall.changes[i]);
  const double sigma = std::hypot(quantity.prior * overall.sigmas[i], quantity.hidden_sigma);
  Verdict verdict = Verdict::NotShown;
  if (std::abs(change) + sigma < 2 * quantity.tolerance) verdict = Verdict::Fine;
  if (made != 0) verdict = Verdict::Changed;
  const double given = unknowns.given_value(i);
  return {quantity.name, unknowns[i].name(), unknowns[i].slides ? "m" : quantity.unit,
          given,         given + change,     sigma,
          verdict,       quantity.motion};
}

// A delay counts only if both ends of the stances show it, in both parts of the logs.
void add_contact_delay(const std::vector<Stretch>& fitted, const std::vector<Stretch>& held_out,
                       Result& result) {
  // A foot takes about this long to come to rest and to take load, even on a hard floor.
  constexpr double kTolerance = 0.012;  // s
  const std::optional<ContactDelay> found = contact_delay(fitted);
  if (!found) return;
  const std::optional<ContactDelay> check = contact_delay(held_out);
  const double given = result.config.number("contact.delay");
  const auto differs = [&](const ContactDelay& other) {
    return std::abs(other.delay - given) > std::max(other.uncertainty, kTolerance);
  };
  Value value{"contacts' delay",
              "contacts' delay",
              "s",
              given,
              found->delay,
              found->uncertainty / std::sqrt(3),
              Verdict::NotShown,
              "take quick, crisp steps on a hard floor"};
  if (check && differs(*found) && differs(*check) &&
      std::abs(check->delay - found->delay) < std::abs(check->delay - given) &&
      std::abs(found->delay) <= find_setting("contact.delay").range.highest) {
    value.verdict = Verdict::Changed;
    result.config.set("contact.delay", found->delay);
  } else if (std::abs(found->delay - given) <= kTolerance) {
    value.verdict = Verdict::Fine;
  }
  result.values.push_back(value);
}

}  // namespace

Result find_calibration(const Config& given, const std::vector<Stretch>& stretches,
                        const std::function<void(double)>& progress) {
  if (stretches.size() < kHeldOutOneIn) {
    throw Error(fmt::format(
        "only {:g} s of the logs have a sound IMU together with planted feet or poses, and {:g} s "
        "are needed; record a minute of walking, and mend what `footing check` finds in it",
        kStretchLength * stretches.size(), kStretchLength * kHeldOutOneIn));
  }
  std::vector<Stretch> fitted;
  std::vector<Stretch> held_out;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    (i % kHeldOutOneIn == 2 ? held_out : fitted).push_back(stretches[i]);
  }

  const Unknowns unknowns(given, fitted);
  const Free all = all_of(unknowns);
  Eigen::VectorXd changes = Eigen::VectorXd::Zero(unknowns.size());
  Fit fit(unknowns, fitted, changes);
  for (int round = 0; round < kRounds; ++round) {
    progress((round + 1.0) / (kRounds + 2));
    fit.learn_stride_pattern(changes);
    fit.minimise(all, changes);
    fit.reweigh(changes);
  }

  Result result;
  result.fitted_seconds = kStretchLength * fitted.size();
  result.held_out_seconds = kStretchLength * held_out.size();
  fit.learn_stride_pattern(changes);
  const Evidence evidence(unknowns, fit, changes);
  result.slip_discount = evidence.discount();
  const LinearFit::Solution overall = evidence.solve(all);
  const Free learnt = learnt_unknowns(unknowns);
  const Free needed = needed_unknowns(unknowns, evidence, overall);
  progress((kRounds + 1.0) / (kRounds + 2));

  Eigen::VectorXd before = evidence.solve(learnt).changes;
  Eigen::VectorXd after = evidence.solve(needed).changes;
  fit.minimise(learnt, before);
  if (needed == learnt) {
    after = before;
  } else {
    fit.minimise(needed, after);
  }
  const Eigen::VectorXd made = checked_changes(unknowns, held_out, before, after, overall, result);
  for (int i = 0; i < unknowns.size(); ++i) {
    if (*unknowns[i].quantity->key == '\0') continue;
    result.values.push_back(value_of(unknowns, i, made[i], overall));
  }
  result.config = unknowns.config(made);
  add_contact_delay(fitted, held_out, result);
  return result;
}

}  // namespace footing::calibrate
