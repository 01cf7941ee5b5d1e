#include "tools/check/leg_hypotheses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "io/text/strings.hpp"
#include "tools/check/contact_checks.hpp"
#include "tools/check/small_errors.hpp"
#include "tools/check/time_offset.hpp"

namespace footing {
namespace {

using Indices = std::vector<int>;
using Pairs = std::vector<std::pair<int, int>>;

constexpr double kReach = 0.5;  // s, of the search for a delay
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

// Every order of `count` things in which up to three neighbours have changed places.
std::set<Indices> neighbour_orders(int count) {
  std::set<Indices> orders;
  for (int first = 0; first + 1 < count; ++first) {
    Indices order(count);
    std::iota(order.begin(), order.end(), 0);
    const auto end = order.begin() + std::min(first + 3, count);
    while (std::next_permutation(order.begin() + first, end)) orders.insert(order);
  }
  return orders;
}

// Contact that is off by a small part of a stance comes of a gait's schedule or a slow filter.
Finding mistimed_contact(double delay) {
  return {Severity::Warning, delay < 0 ? "contact early" : "contact late",
          fmt::format("Contacts come {:.0f} ms {} the steps that the legs take.",
                      1e3 * std::abs(delay), delay < 0 ? "before" : "after"),
          kContactRemedy};
}

class LegHypotheses {
 public:
  LegHypotheses(const LegFit& fit, const LegSetup& setup)
      : fit_(fit),
        setup_(setup),
        kinematics_(*setup.kinematics),
        legs_(kinematics_),
        track_(fit.track(setup)),
        result_(fit.fit(setup, track_)),
        legs_name_(kinematics_.has_model() ? "joints" : "foot positions") {}

  void add_joint_mistakes() {
    if (!kinematics_.has_model()) return;
    for (const Indices& group : joint_groups(legs_)) {
      add_factor(group, -1, "joint sign flipped", "turning the other way",
                 "Negate the position and velocity, or the joint's axis in the URDF.");
    }
    for (int joint = 0; joint < fit_.legs().width(); ++joint) {
      const std::vector<double> values = fit_.legs().column(setup_.columns[joint]);
      if (std::max(-quantile(values, 0.02), quantile(values, 0.98)) < 2 * M_PI) continue;
      add_factor({joint}, M_PI / 180, "joints in degrees", "in degrees",
                 "Multiply the position and velocity by pi/180.");
    }
  }

  void add_joint_orders() {
    const std::size_t length = legs_.own[0].size();
    const auto is_as_long = [&](const Indices& leg) { return leg.size() == length; };
    if (!kinematics_.has_model() || !std::all_of(legs_.own.begin(), legs_.own.end(), is_as_long)) {
      return;
    }
    Indices by_leg;
    for (const Indices& leg : legs_.own) by_leg.insert(by_leg.end(), leg.begin(), leg.end());
    // Vendors differ in the order of a hip's or an ankle's motors.
    for (const Indices& order : neighbour_orders(static_cast<int>(length))) {
      Indices sources;
      for (const Indices& leg : legs_.own) {
        for (const int k : order) sources.push_back(leg[k]);
      }
      add_order(by_leg, sources);
    }
    // Some simulators list the first joint of every leg, then the second, and so on.
    Indices by_level;
    for (std::size_t k = 0; k < length; ++k) {
      for (const Indices& leg : legs_.own) by_level.push_back(leg[k]);
    }
    add_order(by_leg, by_level);
    add_order(by_level, by_leg);
  }

  void add_swaps() {
    for (const Pairs& pairs : leg_exchanges(kinematics_.foot_count())) {
      add_swap(pairs, true, false);
      if (setup_.stances.empty()) continue;
      add_swap(pairs, false, true);
      add_swap(pairs, true, true);
    }
  }

  void add_inverted_contact() {
    if (setup_.stances.empty()) return;
    LegSetup inverted = setup_;
    for (std::vector<TimeSpan>& stances : inverted.stances) {
      stances = gaps_between(stances, {fit_.legs().start(), fit_.legs().end()});
    }
    // Swapped legs look much the same, but inverting those leaves the robot standing on nothing.
    const long before = unsupported_ticks(setup_);
    const long after = unsupported_ticks(inverted);
    if (after > before) return;
    list.push_back({{Severity::Fault, "contact inverted",
                     "The feet stand still when the log has them in the air.",
                     "Give 1, or a larger force, for a foot on the ground."},
                    inverted,
                    2 * after < before ? 0.5 : 1});
  }

  void add_delays(const LegHints& hints) {
    add_leg_delay(false, hints.legs_start);
    if (setup_.stances.empty()) return;
    if (setup_.contact_delay == 0) add_contact_delay(hints);
    add_leg_delay(true, hints.legs_start);
  }

  std::vector<LegHypothesis> list;

 private:
  double cost(const LegFit::Result& result) const { return compare(result_, result).ratio; }

  long unsupported_ticks(const LegSetup& setup) const {
    return std::count_if(
        setup_.imu->ticks().begin(), setup_.imu->ticks().end(), [&](const auto& tick) {
          return !tick.falling && !any_stands(setup.stances, tick.t + setup.contact_delay);
        });
  }

  void add_factor(const Indices& joints, double factor, const char* title, const char* how,
                  const char* remedy) {
    LegSetup changed = setup_;
    std::string names;
    for (const int joint : joints) {
      changed.factors[joint] *= factor;
      names += (names.empty() ? "" : ", ") + excerpt(kinematics_.joint_names()[joint]);
    }
    list.push_back({{Severity::Fault, title,
                     fmt::format("The legs make sense with {} {}.", names, how), remedy},
                    changed,
                    0.98 + 0.02 * static_cast<double>(joints.size())});
  }

  // The value of each of `joints` is logged under the name of its source.
  void add_order(const Indices& joints, const Indices& sources) {
    if (joints == sources) return;
    const std::vector<std::string>& names = kinematics_.joint_names();
    LegSetup reordered = setup_;
    std::string moves;
    for (std::size_t i = 0; i < joints.size(); ++i) {
      if (joints[i] == sources[i]) continue;
      reordered.columns[joints[i]] = setup_.columns[sources[i]];
      moves += fmt::format("{}{} is really {}", moves.empty() ? "" : ", ",
                           excerpt(names[sources[i]]), excerpt(names[joints[i]]));
    }
    list.push_back({{Severity::Fault, "joints in the wrong order",
                     fmt::format("The legs make sense if {}.", moves),
                     "For a LowState, list the motors' joints in topics.motor_order. Otherwise "
                     "correct the names."},
                    reordered,
                    1.02});
  }

  void add_swap(const Pairs& pairs, bool legs, bool contacts) {
    LegSetup swapped = setup_;
    std::string names;
    for (const auto& [a, b] : pairs) {
      if (legs && legs_.own[a].size() != legs_.own[b].size()) return;
      for (std::size_t k = 0; legs && k < legs_.own[a].size(); ++k) {
        std::swap(swapped.columns[legs_.own[a][k]], swapped.columns[legs_.own[b][k]]);
      }
      if (contacts) std::swap(swapped.stances[a], swapped.stances[b]);
      const std::vector<std::string>& feet = kinematics_.foot_names();
      names += fmt::format("{}{} with {}", names.empty() ? "" : ", and ", excerpt(feet[a]),
                           excerpt(feet[b]));
    }
    const std::string what = legs ? legs_name_ + (contacts ? " and contacts" : "") : "contacts";
    list.push_back({{Severity::Fault, "legs swapped",
                     fmt::format("The {} fit best exchanged: {}.", what, names),
                     "Check which leg each joint and contact column belongs to. For a bag, see "
                     "topics.motor_order and topics.foot_order." +
                         std::string(legs ? "" : kLookAlikes)},
                    swapped});
  }

  LegSetup delayed(double legs, double contacts) const {
    LegSetup setup = setup_;
    setup.delay += legs;
    setup.contact_delay += contacts;
    return setup;
  }

  // Less than a sample's shift would only smooth the noise.
  bool is_resolved(double delay, double least) const {
    return std::abs(delay) > std::max(least, fit_.legs().period());
  }

  static double delay_penalty(double delay, double hint) {
    return std::abs(delay) < 0.15 || std::abs(delay - hint) < 0.05 ? 1.02 : 1.2;
  }

  void add_leg_delay(bool with_contacts, double hint) {
    const auto setup = [&](double delay) { return delayed(delay, with_contacts ? delay : 0); };
    const double delay =
        best_shift([&](double shift) { return cost(fit_.fit(setup(shift))); }, kReach, hint);
    if (!is_resolved(delay, kSmallDelay)) return;
    list.push_back({time_offset(legs_name_ + (with_contacts ? " and contacts" : ""), delay),
                    setup(delay), delay_penalty(delay, hint) * (with_contacts ? 1.1 : 1)});
  }

  void add_contact_delay(const LegHints& hints) {
    const auto result = [&](double delay) { return fit_.fit(delayed(0, delay), track_); };
    const double delay =
        best_shift([&](double shift) { return cost(result(shift)); }, kReach, hints.contacts_start);
    // Moving the contacts always gains a little, by picking the calmest part of each stance.
    if (!is_resolved(delay, 0.01) || !compare(result_, result(delay)).is_clear()) return;
    Finding finding = time_offset("contacts", delay);
    finding.remedy += kLookAlikes;
    if (std::abs(delay) < 0.4 * usual_length(setup_.stances)) {
      if (!hints.has_flags) return;  // where a force begins to count is only our own choice
      finding = mistimed_contact(delay);
    }
    list.push_back({finding, delayed(0, delay), delay_penalty(delay, hints.contacts_start)});
  }

  const LegFit& fit_;
  const LegSetup& setup_;
  const Kinematics& kinematics_;
  LegColumns legs_;
  LegFit::Track track_;
  LegFit::Result result_;
  std::string legs_name_;
};

}  // namespace

std::vector<LegHypothesis> leg_hypotheses(const LegFit& fit, const LegSetup& setup,
                                          const LegHints& hints) {
  LegHypotheses hypotheses(fit, setup);
  hypotheses.add_joint_mistakes();
  hypotheses.add_joint_orders();
  hypotheses.add_swaps();
  hypotheses.add_inverted_contact();
  hypotheses.add_delays(hints);
  return std::move(hypotheses.list);
}

}  // namespace footing
