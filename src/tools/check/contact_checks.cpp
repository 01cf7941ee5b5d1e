#include "tools/check/contact_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "io/text/strings.hpp"

namespace footing {
namespace {

constexpr int kFewestSteps = 3;
constexpr double kClearLift = 0.015;  // m

using TickNumbers = std::vector<int>;

// A robot with one leg is seen to hop by its free fall.
TickNumbers hops(const LegSetup& setup) {
  TickNumbers hops;
  int falling = 0;
  for (int k = 0; k < static_cast<int>(setup.imu->ticks().size()); ++k) {
    falling = setup.imu->ticks()[k].falling ? falling + 1 : 0;
    if (falling == 3) hops.push_back(k);
  }
  return hops;
}

// When the foot rises from being the lowest. It must also move against another foot, which two
// stance feet cannot do, however the IMU errs about which way is up.
TickNumbers steps_of(const LegSetup& setup, const LegFit::Track& track, int foot) {
  if (setup.kinematics->foot_count() == 1) return hops(setup);
  TickNumbers steps;
  const LegFit::Posture* down = nullptr;  // when the foot was last the lowest
  for (int k = 0; k < static_cast<int>(track.size()); ++k) {
    const DeadReckoning::Tick& tick = setup.imu->ticks()[k];
    const std::vector<LegFit::Foot>& feet = track[k].feet;
    if (feet.empty()) continue;
    const Vec3 up = (tick.imu.R_OI * setup.R_IN).transpose() * tick.up_O;
    double lift = 0;
    double moved = 0;
    for (std::size_t other = 0; other < feet.size(); ++other) {
      const Vec3 apart = feet[foot].p_NF - feet[other].p_NF;
      lift = std::max(lift, up.dot(apart));
      if (down == nullptr) continue;
      const double were_apart = (down->feet[foot].p_NF - down->feet[other].p_NF).norm();
      moved = std::max(moved, std::abs(apart.norm() - were_apart));
    }
    if (lift < kClearLift / 3) {
      down = &track[k];
    } else if (lift > kClearLift && moved > kClearLift / 3) {
      steps.push_back(k);
      down = nullptr;
    }
  }
  return steps;
}

// A sentence on each foot whose contact stays the same through many of the steps that `counts`.
std::string stuck_feet(const LegSetup& setup, const LegFit::Track& track, TimeSpan logged,
                       const std::function<bool(int tick)>& counts) {
  std::string evidence;
  for (int foot = 0; foot < static_cast<int>(setup.stances.size()); ++foot) {
    const TickNumbers steps = steps_of(setup, track, foot);
    const auto most_in_one = [&](const std::vector<TimeSpan>& spans) {
      long most = 0;
      for (const TimeSpan& span : spans) {
        most = std::max(most, std::count_if(steps.begin(), steps.end(), [&](int tick) {
                          const double t = setup.imu->ticks()[tick].t + setup.contact_delay;
                          return t > span.from && t < span.to && counts(tick);
                        }));
      }
      return most;
    };
    const long on = most_in_one(setup.stances[foot]);
    const long off = most_in_one(gaps_between(setup.stances[foot], logged));
    // A few steps amiss among many are a sensor's bad moment, or a leg that waves.
    const long most = std::max(on, off);
    if (most < kFewestSteps || 4 * most < static_cast<long>(steps.size())) continue;
    evidence += fmt::format("{}{} stays {} through {} steps.", evidence.empty() ? "" : " ",
                            excerpt(setup.kinematics->foot_names()[foot]),
                            on > off ? "on the ground" : "without contact", most);
  }
  return evidence;
}

bool any_lands_near(const Stances& stances, double t) {
  constexpr double kNear = 0.6;  // s, a slow step
  return std::any_of(stances.begin(), stances.end(), [&](const std::vector<TimeSpan>& spans) {
    return std::any_of(spans.begin(), spans.end(),
                       [&](TimeSpan span) { return std::abs(span.from - t) < kNear; });
  });
}

// How long after the start of a stance the foot stops coming down; nothing if that is unknown.
std::optional<double> time_to_land(const LegFit& fit, const LegSetup& setup,
                                   const LegFit::Result& result, int foot, TimeSpan stance) {
  constexpr double kStep = 0.005;
  const double start = stance.from - setup.contact_delay;
  const auto tick =
      std::partition_point(setup.imu->ticks().begin(), setup.imu->ticks().end(),
                           [&](const DeadReckoning::Tick& own) { return own.t < start; });
  if (tick == setup.imu->ticks().end()) return std::nullopt;
  const LegFit::Window& window =
      result.window_at(static_cast<int>(tick - setup.imu->ticks().begin()));
  if (!std::isfinite(window.error)) return std::nullopt;

  std::vector<double> heights;
  for (int i = 0; i * kStep < std::min(0.7 * stance.length(), 0.4); ++i) {
    const double t = start + i * kStep;
    const auto imu = setup.imu->at(t);
    const std::vector<LegFit::Foot> feet = fit.posture_at(t, setup).feet;
    if (!imu || feet.empty()) return std::nullopt;
    const Vec3 drifted = (t - start) * window.drift.at((t + start) / 2);
    heights.push_back(tick->up_O.dot(imu->p + imu->R_OI * setup.R_IN * feet[foot].p_NF - drifted));
  }
  if (heights.size() < 8) return std::nullopt;

  // It has landed when its fastest descent has all but ended.
  const auto descent = [&](std::size_t i) {
    return (heights[i - 1] - heights[i + 1]) / (2 * kStep);
  };
  std::size_t fastest = 1;
  for (std::size_t i = 1; i + 1 < heights.size(); ++i) {
    if (descent(i) > descent(fastest)) fastest = i;
  }
  std::size_t landed = fastest;
  while (landed + 2 < heights.size() && descent(landed) > descent(fastest) / 3) ++landed;
  const double drop = *std::max_element(&heights[0], &heights[landed]) - heights[landed];
  return drop > kClearLift / 2 ? static_cast<double>(landed) * kStep : 0;
}

}  // namespace

bool contact_seems_stuck(const LegFit& fit, const LegSetup& setup, TimeSpan logged) {
  if (setup.stances.empty()) return false;
  return !stuck_feet(setup, fit.track(setup), logged, [](int) { return true; }).empty();
}

bool check_stuck_contact(const LegFit& fit, const LegSetup& setup, TimeSpan logged,
                         Findings& findings) {
  if (!contact_seems_stuck(fit, setup, logged)) return false;
  // Steps prove nothing if the robot takes them in the air, hoisted or on its back.
  LegSetup without_contacts = setup;
  without_contacts.stances.clear();
  const LegFit::Track track = fit.track(setup);
  const LegFit::Result result = fit.fit(without_contacts, track);
  const bool never_stands = std::all_of(setup.stances.begin(), setup.stances.end(),
                                        [](const auto& spans) { return spans.empty(); });
  const std::string evidence = stuck_feet(setup, track, logged, [&](int tick) {
    const double t = setup.imu->ticks()[tick].t + setup.contact_delay;
    // Sensors that work at other times are believed when all of them feel nothing.
    if (!never_stands && !any_stands(setup.stances, t)) return false;
    return any_lands_near(setup.stances, t) || result.window_at(tick).is_carried();
  });
  if (evidence.empty()) {
    findings.push_back({Severity::Note, "steps in the air",
                        "The legs step while their contacts do not change, and nothing shows them "
                        "carrying the robot.",
                        "If it was on its feet all along, check the foot sensors."});
    return true;
  }
  findings.push_back({Severity::Fault, "contact stuck", evidence,
                      "Repair the sensor or its threshold. Until then, set contact.source: "
                      "kinematics."});
  return true;
}

void check_early_contact(const LegFit& fit, const LegSetup& setup, const LegFit::Result& result,
                         Findings& findings) {
  std::vector<double> leads;
  for (int foot = 0; foot < static_cast<int>(setup.stances.size()); ++foot) {
    for (const TimeSpan& stance : setup.stances[foot]) {
      const std::optional<double> lead = time_to_land(fit, setup, result, foot, stance);
      if (lead) leads.push_back(*lead);
    }
  }
  const double lead = quantile(leads, 0.5);
  if (leads.size() < kFewestSteps || lead < 0.025) return;
  findings.push_back(
      {Severity::Warning, "contact early",
       fmt::format("Feet keep coming down for {:.0f} ms after their contact begins (the median of "
                   "{} steps). Soft ground does this too.",
                   1e3 * lead, leads.size()),
       kContactRemedy});
}

}  // namespace footing
