#include "tools/check/contact_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/text/strings.hpp"

namespace footing {
namespace {

constexpr int kFewestSteps = 3;
constexpr double kClearLift = 0.015;  // m

// A robot with one leg is seen to hop by its free fall.
std::vector<double> times_of_hops(const LegFit& fit) {
  std::vector<double> times;
  int falling = 0;
  for (const LegFit::Tick& tick : fit.ticks()) {
    falling = tick.falling ? falling + 1 : 0;
    if (falling == 3) times.push_back(tick.t);
  }
  return times;
}

// When the foot rises from being the lowest. It must also move against another foot, which two
// standing feet cannot do, however the IMU errs about which way is up.
std::vector<double> times_of_steps(const LegFit& fit, const LegSnapshot& reading,
                                   const LegFit::Track& track, int foot) {
  if (fit.kinematics().foot_count() == 1) return times_of_hops(fit);
  std::vector<double> times;
  const LegFit::Feet* down = nullptr;  // the feet when it was last the lowest
  for (std::size_t k = 0; k < track.size(); ++k) {
    const LegFit::Tick& tick = fit.ticks()[k];
    const LegFit::Feet& feet = track[k];
    if (feet.empty()) continue;
    const Vec3 up = (tick.imu.R_OI * reading.turn).transpose() * tick.up;
    double lift = 0;
    double moved = 0;
    for (std::size_t other = 0; other < feet.size(); ++other) {
      const Vec3 apart = feet[foot].p_IF - feet[other].p_IF;
      lift = std::max(lift, up.dot(apart));
      if (down == nullptr) continue;
      const double were_apart = ((*down)[foot].p_IF - (*down)[other].p_IF).norm();
      moved = std::max(moved, std::abs(apart.norm() - were_apart));
    }
    if (lift < kClearLift / 3) {
      down = &feet;
    } else if (lift > kClearLift && moved > kClearLift / 3) {
      times.push_back(tick.t + reading.contact_delay);
      down = nullptr;
    }
  }
  return times;
}

long most_steps_in_one(const std::vector<TimeSpan>& spans, const std::vector<double>& steps) {
  long most = 0;
  for (const TimeSpan& span : spans) {
    most = std::max(most, std::count_if(steps.begin(), steps.end(),
                                        [&](double t) { return t > span.from && t < span.to; }));
  }
  return most;
}

// How long after the start of a stance the foot stops coming down; nothing if that is unknown.
std::optional<double> time_to_land(const LegFit& fit, const LegSnapshot& reading,
                                   const LegFit::Result& result, int foot, TimeSpan stance) {
  constexpr double kStep = 0.005;
  const double start = stance.from - reading.contact_delay;
  const auto tick = std::partition_point(fit.ticks().begin(), fit.ticks().end(),
                                         [&](const LegFit::Tick& own) { return own.t < start; });
  const int window = LegFit::window_of(static_cast<int>(tick - fit.ticks().begin()));
  if (tick == fit.ticks().end() || !std::isfinite(result.misfit[window])) return std::nullopt;

  std::vector<double> heights;
  for (int i = 0; i * kStep < std::min(0.7 * stance.length(), 0.4); ++i) {
    const double t = start + i * kStep;
    const auto imu = fit.reckoning().at(t);
    const LegFit::Feet feet = fit.feet_at(t, reading);
    if (!imu || feet.empty()) return std::nullopt;
    const Vec3 drifted = (t - start) * result.drifts[window].at((t + start) / 2);
    heights.push_back(tick->up.dot(imu->p + imu->R_OI * reading.turn * feet[foot].p_IF - drifted));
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

bool check_stuck_contact(const LegFit& fit, const LegSnapshot& reading, TimeSpan logged,
                         Findings& findings) {
  const LegFit::Track track = fit.track(reading);
  std::string evidence;
  Severity severity = Severity::Warning;
  for (int foot = 0; foot < static_cast<int>(reading.stances.size()); ++foot) {
    const std::vector<double> steps = times_of_steps(fit, reading, track, foot);
    const long on = most_steps_in_one(reading.stances[foot], steps);
    const long off = most_steps_in_one(gaps_between(reading.stances[foot], logged), steps);
    // A few steps amiss among many are a sensor's bad moment, or a leg that waves.
    const long most = std::max(on, off);
    if (most < kFewestSteps || 4 * most < static_cast<long>(steps.size())) continue;
    // A robot may step in the air for a while, hanging from a gantry.
    if (on >= off || 10 * off > 9 * static_cast<long>(steps.size())) severity = Severity::Fault;
    evidence += fmt::format("{}{} stays {} through {} steps.", evidence.empty() ? "" : " ",
                            excerpt(fit.kinematics().foot_names()[foot]),
                            on > off ? "on the ground" : "without contact", most);
  }
  if (evidence.empty()) return false;
  findings.push_back({severity, "contact stuck", evidence,
                      "Mend the sensor or its threshold. Until then, set contact.source: "
                      "kinematics."});
  return severity == Severity::Fault;
}

void check_early_contact(const LegFit& fit, const LegSnapshot& reading,
                         const LegFit::Result& result, Findings& findings) {
  std::vector<double> leads;
  for (int foot = 0; foot < static_cast<int>(reading.stances.size()); ++foot) {
    for (const TimeSpan& stance : reading.stances[foot]) {
      const std::optional<double> lead = time_to_land(fit, reading, result, foot, stance);
      if (lead) leads.push_back(*lead);
    }
  }
  const double lead = quantile(leads, 0.5);
  if (leads.size() < kFewestSteps || lead < 0.025) return;
  findings.push_back(
      {lead > 0.4 * usual_length(reading.stances) ? Severity::Fault : Severity::Warning,
       "contact early",
       fmt::format("Feet keep coming down for {:.0f} ms after their contact begins (the median of "
                   "{} steps).",
                   1e3 * lead, leads.size()),
       kContactRemedy});
}

}  // namespace footing
