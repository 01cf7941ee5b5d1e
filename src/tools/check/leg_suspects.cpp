#include "tools/check/leg_suspects.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bitset>
#include <map>
#include <utility>

#include "io/text/strings.hpp"
#include "tools/check/contact_checks.hpp"
#include "tools/check/time_offset.hpp"

namespace footing {
namespace {

using Indices = std::vector<int>;
using Pairs = std::vector<std::pair<int, int>>;

constexpr const char* kLookAlikes =
    " In a regular gait, contacts that are swapped, inverted or half a stride off look alike.";

// The columns that belong to one leg alone, from the hip down; and those that legs share.
struct LegColumns {
  explicit LegColumns(const Kinematics& kinematics) : own(kinematics.foot_count()) {
    std::map<int, std::vector<int>> users;
    for (int foot = 0; foot < kinematics.foot_count(); ++foot) {
      if (!kinematics.has_model()) {
        own[foot] = {3 * foot, 3 * foot + 1, 3 * foot + 2};
        continue;
      }
      const Chain& chain = kinematics.to_foot(foot);
      for (int k = 0; k < chain.joint_count(); ++k) {
        own[foot].push_back(chain.joint_index(k));
        users[chain.joint_index(k)].push_back(foot);
      }
    }
    for (const auto& [column, feet] : users) {
      if (feet.size() == 1) continue;
      shared.push_back(column);
      for (const int foot : feet)
        own[foot].erase(std::find(own[foot].begin(), own[foot].end(), column));
    }
  }

  std::vector<Indices> own;
  Indices shared;
};

// Sets of `count` things, as bits: each one and all together; of four things or fewer, pairs too.
std::vector<std::uint64_t> small_sets(std::size_t count) {
  std::vector<std::uint64_t> sets;
  std::uint64_t all = 0;
  for (std::size_t a = 0; a < count; ++a) {
    const std::uint64_t one = std::uint64_t{1} << a;
    all |= one;
    sets.push_back(one);
    for (std::size_t b = 0; count <= 4 && b < a; ++b) sets.push_back(one | std::uint64_t{1} << b);
  }
  if (count > 2) sets.push_back(all);
  return sets;
}

// A mistake in a sign is often made for the same joints of several legs.
std::vector<Indices> joint_groups(const LegColumns& legs) {
  std::vector<Indices> groups;
  for (const int column : legs.shared) groups.push_back({column});
  std::size_t longest = 0;
  for (const Indices& leg : legs.own) longest = std::max(longest, leg.size());
  for (const std::bitset<kMaxFeet> which_legs : small_sets(legs.own.size())) {
    for (const std::bitset<kMaxJoints> which_joints : small_sets(longest)) {
      Indices& group = groups.emplace_back();
      for (std::size_t leg = 0; leg < legs.own.size(); ++leg) {
        for (std::size_t k = 0; which_legs[leg] && k < legs.own[leg].size(); ++k) {
          if (which_joints[k]) group.push_back(legs.own[leg][k]);
        }
      }
    }
  }
  return groups;
}

// Any two legs; and of four legs, both pairs at once, as when left and right are mixed up.
std::vector<Pairs> leg_exchanges(int count) {
  std::vector<Pairs> exchanges;
  for (int a = 0; a < count; ++a) {
    for (int b = a + 1; b < count; ++b) exchanges.push_back({{a, b}});
  }
  if (count == 4) {
    exchanges.insert(exchanges.end(), {{{0, 1}, {2, 3}}, {{0, 2}, {1, 3}}, {{0, 3}, {1, 2}}});
  }
  return exchanges;
}

// Contact that is off by a small part of a stance comes of a gait's schedule or a slow filter.
Finding mistimed_contact(double delay) {
  return {Severity::Warning, delay < 0 ? "contact early" : "contact late",
          fmt::format("Contacts come {:.0f} ms {} the steps that the legs take.",
                      1e3 * std::abs(delay), delay < 0 ? "before" : "after"),
          kContactRemedy};
}

class Lineup {
 public:
  Lineup(const LegFit& fit, const LegSnapshot& reading)
      : fit_(fit),
        reading_(reading),
        legs_(fit.kinematics()),
        track_(fit.track(reading)),
        misfit_(fit.fit(reading, track_).misfit),
        legs_name_(fit.kinematics().has_model() ? "joints" : "foot positions") {}

  void add_mounting(const Mat3& R_LI) {
    LegSnapshot turned = reading_;
    turned.turn = best_rotation([&](const Mat3& turn) {
      turned.turn = turn;
      const LegFit::Result result = fit_.fit(turned, track_);
      // A robot that does not fall keeps its base over its feet.
      return cost(result) * (1 + std::max(0.0, result.lean - 15) / 30);
    });
    if (degrees_of(turned.turn) < 10) return;
    suspects.push_back(
        {{Severity::Fault, "IMU mounted otherwise than configured",
          fmt::format("Its axes are turned by about {:.0f} degrees.", degrees_of(turned.turn)),
          fmt::format("Check robot.imu, or set robot.imu_in_link.rpy to about {}.",
                      rpy_text(R_LI * turned.turn.transpose()))},
         turned,
         1.02});
  }

  void add_joint_mistakes() {
    if (!fit_.kinematics().has_model()) return;
    for (const Indices& group : joint_groups(legs_)) {
      add_factor(group, -1, "joint sign flipped", "turning the other way",
                 "Negate the position and velocity, or the joint's axis in the URDF.");
    }
    for (int joint = 0; joint < fit_.legs().width(); ++joint) {
      const std::vector<double> values = fit_.legs().column(reading_.columns[joint]);
      if (std::max(-quantile(values, 0.02), quantile(values, 0.98)) < 2 * M_PI) continue;
      add_factor({joint}, M_PI / 180, "joints in degrees", "in degrees",
                 "Multiply the position and velocity by pi/180.");
    }
  }

  void add_swaps() {
    for (const Pairs& pairs : leg_exchanges(fit_.kinematics().foot_count())) {
      add_swap(pairs, true, false);
      if (reading_.stances.empty()) continue;
      add_swap(pairs, false, true);
      add_swap(pairs, true, true);
    }
  }

  void add_inverted_contact() {
    if (reading_.stances.empty()) return;
    LegSnapshot inverted = reading_;
    for (std::vector<TimeSpan>& stances : inverted.stances) {
      stances = gaps_between(stances, {fit_.legs().start(), fit_.legs().end()});
    }
    // Swapped legs look much the same, but inverting those leaves the robot standing on nothing.
    const long before = unsupported_ticks(reading_);
    const long after = unsupported_ticks(inverted);
    if (after > before) return;
    suspects.push_back({{Severity::Fault, "contact inverted",
                         "The feet stand still when the log has them in the air.",
                         "Give 1, or a larger force, for a foot on the ground."},
                        inverted,
                        2 * after < before ? 0.5 : 1});
  }

  void add_delays(const LegHints& hints) {
    add_delay(legs_name_, true, false, hints.legs_start);
    if (reading_.stances.empty()) return;
    if (reading_.contact_delay == 0) add_delay("contacts", false, true, hints.contacts_start);
    add_delay(legs_name_ + " and contacts", true, true, hints.legs_start);
  }

  std::vector<Suspect> suspects;

 private:
  double cost(const LegFit::Result& result) const {
    return compare(misfit_, result.misfit, kLegNoise).ratio;
  }

  long unsupported_ticks(const LegSnapshot& reading) const {
    return std::count_if(fit_.ticks().begin(), fit_.ticks().end(), [&](const LegFit::Tick& tick) {
      return !tick.falling && !any_stands(reading.stances, tick.t + reading.contact_delay);
    });
  }

  void add_factor(const Indices& joints, double factor, const char* title, const char* how,
                  const char* remedy) {
    LegSnapshot changed = reading_;
    std::string names;
    for (const int joint : joints) {
      changed.factors[joint] *= factor;
      names += (names.empty() ? "" : ", ") + excerpt(fit_.kinematics().joint_names()[joint]);
    }
    suspects.push_back({{Severity::Fault, title,
                         fmt::format("The legs make sense with {} {}.", names, how), remedy},
                        changed,
                        0.98 + 0.02 * static_cast<double>(joints.size())});
  }

  void add_swap(const Pairs& pairs, bool legs, bool contacts) {
    LegSnapshot swapped = reading_;
    std::string names;
    for (const auto& [a, b] : pairs) {
      if (legs && legs_.own[a].size() != legs_.own[b].size()) return;
      for (std::size_t k = 0; legs && k < legs_.own[a].size(); ++k) {
        std::swap(swapped.columns[legs_.own[a][k]], swapped.columns[legs_.own[b][k]]);
      }
      if (contacts) std::swap(swapped.stances[a], swapped.stances[b]);
      const std::vector<std::string>& feet = fit_.kinematics().foot_names();
      names += fmt::format("{}{} with {}", names.empty() ? "" : ", and ", excerpt(feet[a]),
                           excerpt(feet[b]));
    }
    const std::string what = legs ? legs_name_ + (contacts ? " and contacts" : "") : "contacts";
    suspects.push_back({{Severity::Fault, "legs swapped",
                         fmt::format("The {} fit best exchanged: {}.", what, names),
                         "Check which leg each joint and contact column belongs to. For a bag, see "
                         "topics.motor_order and topics.foot_order." +
                             std::string(legs ? "" : kLookAlikes)},
                        swapped});
  }

  void add_delay(const std::string& streams, bool legs, bool contacts, double hint) {
    const auto delayed = [&](double delay) {
      LegSnapshot reading = reading_;
      if (legs) reading.delay += delay;
      if (contacts) reading.contact_delay += delay;
      return reading;
    };
    const double delay = best_shift(
        [&](double shift) {
          const LegSnapshot reading = delayed(shift);
          return cost(legs ? fit_.fit(reading, fit_.track(reading)) : fit_.fit(reading, track_));
        },
        0.5, hint);
    // Less than a sample's shift would only smooth the noise.
    if (std::abs(delay) < std::max(0.01, fit_.legs().duration() / fit_.legs().size())) return;
    const bool small = std::abs(delay) < 0.15 || std::abs(delay - hint) < 0.05;
    Suspect suspect{time_offset(streams, delay), delayed(delay),
                    (small ? 1.02 : 1.2) * (legs && contacts ? 1.1 : 1)};
    if (!legs) {
      // Moving the contacts always gains a little, by picking the calmest part of each stance.
      if (!compare(misfit_, fit_.fit(suspect.reading, track_).misfit, kLegNoise).is_clear()) return;
      suspect.finding.remedy += kLookAlikes;
      if (std::abs(delay) < 0.4 * usual_length(reading_.stances))
        suspect.finding = mistimed_contact(delay);
    }
    suspects.push_back(suspect);
  }

  const LegFit& fit_;
  const LegSnapshot& reading_;
  LegColumns legs_;
  LegFit::Track track_;
  Misfit misfit_;
  std::string legs_name_;
};

}  // namespace

std::vector<Suspect> leg_suspects(const LegFit& fit, const LegSnapshot& reading,
                                  const LegHints& hints) {
  Lineup lineup(fit, reading);
  if (reading.turn.isIdentity()) lineup.add_mounting(hints.R_LI);
  lineup.add_joint_mistakes();
  lineup.add_swaps();
  lineup.add_inverted_contact();
  lineup.add_delays(hints);
  return std::move(lineup.suspects);
}

}  // namespace footing
