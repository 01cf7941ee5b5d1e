#include "tools/check/leg_fit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace footing {

// In the axes O. For a stance foot, imu + leg is the drift, and spin is zero.
struct LegFit::FootVelocity {
  Vec3 residual(const Drift& drift) const { return imu + leg - drift.at(t); }
  double squared_error(const Drift& drift) const {
    return residual(drift).squaredNorm() + spin.squaredNorm();
  }

  FootTick at;
  double t;
  double height;  // of the foot, from the IMU
  Vec3 imu;       // the IMU's velocity by dead reckoning
  Vec3 leg;       // the velocity of the foot's point of contact, relative to the IMU
  Vec3 spin;      // a flat foot's angular rate, times kSoleLever
};

namespace {

using FootVelocities = std::vector<LegFit::FootVelocity>;
using Ticks = std::vector<DeadReckoning::Tick>;

constexpr double kTick = DeadReckoning::kTick;
constexpr int kTicksInWindow = 40;  // short enough that gyro bias leaves the drift a straight line
constexpr std::size_t kFewestSamples = 6;
constexpr double kSoleLever = 0.1;  // m: converts a flat foot's angular rate to a speed
constexpr double kLeastDuty = 0.2;  // even a running foot stands for this share of the time
constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

// Least squares.
LegFit::Drift fit_line(const FootVelocities& stance) {
  LegFit::Drift line;
  for (const LegFit::FootVelocity& foot : stance) {
    line.time += foot.t / static_cast<double>(stance.size());
    line.velocity += (foot.imu + foot.leg) / static_cast<double>(stance.size());
  }
  double tt = 1e-9;
  for (const LegFit::FootVelocity& foot : stance) {
    tt += (foot.t - line.time) * (foot.t - line.time);
    line.gravity += (foot.t - line.time) * (foot.imu + foot.leg - line.velocity);
  }
  line.gravity /= tt;
  return line;
}

double rms_error(const FootVelocities& stance, const LegFit::Drift& drift) {
  if (stance.size() < kFewestSamples) return kUnknown;
  double sum = 0;
  for (const LegFit::FootVelocity& foot : stance) sum += foot.squared_error(drift);
  return std::sqrt(sum / static_cast<double>(stance.size() - 2));
}

// The error that there would be with one sensor muted.
template <class Mute>
double variation(FootVelocities stance, const Mute& mute) {
  std::for_each(stance.begin(), stance.end(), mute);
  return rms_error(stance, fit_line(stance));
}

// Legs that do not move say nothing of the set-up: the robot may as well be carried.
bool are_locked(const LegFit::Track& track, int from, int to) {
  constexpr double kLeastTravel = 0.01;  // m
  const LegFit::Posture* first = nullptr;
  for (int tick = from; tick < to; ++tick) {
    for (std::size_t foot = 0; foot < track[tick].feet.size(); ++foot) {
      if (first == nullptr) first = &track[tick];
      if ((track[tick].feet[foot].p_NF - first->feet[foot].p_NF).norm() > kLeastTravel)
        return false;
    }
  }
  return true;
}

// For each tick, a bit for each foot that stands until the next. Both ends of a stance are left
// out, since flags come early, feet settle and peel off, and lift-off shows up to a sample late.
std::vector<unsigned> stance_by_contact(const LegSetup& setup, double sample_period) {
  const Ticks& ticks = setup.imu->ticks();
  std::vector<unsigned> standing(ticks.size());
  for (std::size_t foot = 0; foot < setup.stances.size(); ++foot) {
    std::size_t k = 0;
    for (const TimeSpan& stance : setup.stances[foot]) {
      const double from = stance.from + std::min(0.35 * stance.length(), 0.12);
      const double to = stance.to - std::max(std::min(0.15 * stance.length(), 0.1), sample_period);
      for (; k < ticks.size() && ticks[k].t + kTick + setup.contact_delay < to; ++k) {
        if (ticks[k].t + setup.contact_delay > from) standing[k] |= 1U << foot;
      }
    }
  }
  return standing;
}

// The samples of each foot that lie nearest to the line. Every foot must give its share, so that
// a wrong leg cannot pass for one that is in the air.
std::vector<bool> nearest_of_each_foot(const FootVelocities& all, int feet,
                                       const LegFit::Drift& drift) {
  std::vector<bool> chosen(all.size());
  std::vector<std::pair<double, std::size_t>> errors;
  for (int foot = 0; foot < feet; ++foot) {
    errors.clear();
    for (std::size_t i = foot; i < all.size(); i += feet) {
      errors.emplace_back(all[i].squared_error(drift), i);
    }
    const auto end = errors.begin() + std::lround(kLeastDuty * static_cast<double>(errors.size()));
    std::nth_element(errors.begin(), end, errors.end());
    for (auto error = errors.begin(); error != end; ++error) chosen[error->second] = true;
  }
  return chosen;
}

// The feet that are the lowest, at a tick and at its two neighbours.
std::vector<bool> lowest_feet(const FootVelocities& all, int feet) {
  constexpr double kMargin = 0.004;  // m
  std::vector<bool> low(all.size());
  for (std::size_t first = 0; first < all.size(); first += feet) {
    double least = all[first].height;
    for (int foot = 1; foot < feet; ++foot) least = std::min(least, all[first + foot].height);
    for (int foot = 0; foot < feet; ++foot) {
      low[first + foot] = all[first + foot].height <= least + kMargin;
    }
  }
  std::vector<bool> chosen(all.size());
  for (std::size_t i = feet; i + feet < all.size(); ++i) {
    const bool unbroken = all[i + feet].at.tick - all[i - feet].at.tick == 2;
    chosen[i] = unbroken && low[i - feet] && low[i] && low[i + feet];
  }
  return chosen;
}

FootVelocities those_chosen(const FootVelocities& all, const std::vector<bool>& chosen) {
  FootVelocities stance;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (chosen[i]) stance.push_back(all[i]);
  }
  return stance;
}

// Without contacts, by least trimmed squares: stance feet are those that agree on one line. The
// lowest feet are only the first guess, since on stairs they are the wrong ones. `all` has every
// foot at each tick that is not in flight.
FootVelocities stance_by_motion(const FootVelocities& all, int feet) {
  FootVelocities stance = those_chosen(all, lowest_feet(all, feet));
  for (int pass = 0; pass < 6 && stance.size() >= kFewestSamples; ++pass) {
    stance = those_chosen(all, nearest_of_each_foot(all, feet, fit_line(stance)));
  }
  return stance;
}

// The angle by which gravity, drawn from the base, misses the mean footprint. The base may be
// anywhere on the trunk, so it need not be over the middle.
double lean_in(const LegSetup& setup, const LegFit::Track& track, const FootVelocities& stance) {
  Vec3 down = Vec3::Zero();
  std::vector<Vec3> to_feet(setup.kinematics->foot_count(), Vec3::Zero());
  Vec3 to_middle = Vec3::Zero();
  for (const LegFit::FootVelocity& sample : stance) {
    const DeadReckoning::Tick& tick = setup.imu->ticks()[sample.at.tick];
    const LegFit::Posture& posture = track[sample.at.tick];
    down -= setup.R_IN.transpose() * (tick.imu.R_OI.transpose() * tick.up_O);
    for (std::size_t i = 0; i < to_feet.size(); ++i) {
      to_feet[i] += posture.feet[i].p_NF - posture.p_NB;
      to_middle += posture.feet[i].p_NF - posture.p_NB;
    }
  }
  const Vec3 axis = to_middle.normalized();
  const Vec3 aside = (down - down.dot(axis) * axis).normalized();
  const auto angle = [&](const Vec3& v) { return std::atan2(v.dot(aside), v.dot(axis)); };
  double widest = 0;
  for (const Vec3& foot : to_feet) widest = std::max(widest, angle(foot));
  return std::max(0.0, angle(down) - widest) * 180 / M_PI;
}

}  // namespace

WindowErrors LegFit::Result::errors() const {
  WindowErrors errors;
  for (const Window& window : windows) errors.push_back(window.error);
  return errors;
}

const LegFit::Window& LegFit::Result::window_at(int tick) const {
  return windows[tick / kTicksInWindow];
}

LegFit::LegFit(const Series& legs, const Config& config)
    : legs_(legs),
      foot_radius_(config.number("robot.foot_radius")),
      may_be_flat_(foot_radius_ == 0 && config.text("robot.foot_shape") != "point") {}

LegFit::Posture LegFit::posture_at(double t, const LegSetup& setup) const {
  std::array<double, kMaxJoints> row;
  if (!legs_.interpolate(t + setup.delay, row.data())) return {};
  JointSample joints;
  JointValues& values = joints.position;
  for (int j = 0; j < legs_.width(); ++j) {
    values[j] = setup.factors[j] * row[setup.columns[j]] + setup.zeros[j];
  }
  const Kinematics& kinematics = *setup.kinematics;
  LinkMotion base;
  kinematics.to_base().evaluate(joints, base);
  Posture posture{std::vector<Foot>(kinematics.foot_count()), base.p_IL};
  for (int foot = 0; foot < kinematics.foot_count(); ++foot) {
    LinkMotion link;
    if (kinematics.has_model()) {
      kinematics.to_foot(foot).evaluate(joints, link);
    } else {
      link.p_IL = {values[3 * foot], values[3 * foot + 1], values[3 * foot + 2]};
    }
    posture.feet[foot] = {link.p_IL, link.R_IL};
  }
  return posture;
}

LegFit::Track LegFit::track(const LegSetup& setup) const {
  Track track;
  track.reserve(setup.imu->ticks().size());
  for (const DeadReckoning::Tick& tick : setup.imu->ticks()) {
    track.push_back(posture_at(tick.t, setup));
  }
  return track;
}

void LegFit::add_velocities(const LegSetup& setup, const Track& track, int tick, unsigned feet,
                            FootVelocities& velocities) const {
  const DeadReckoning::Tick& from = setup.imu->ticks()[tick];
  const DeadReckoning::Tick& to = setup.imu->ticks()[tick + 1];
  if (feet == 0 || to.t - from.t > 1.5 * kTick) return;
  if (track[tick].feet.empty() || track[tick + 1].feet.empty()) return;
  const Kinematics& kinematics = *setup.kinematics;
  const Mat3 R_from = from.imu.R_OI * setup.R_IN;
  const Mat3 R_to = to.imu.R_OI * setup.R_IN;
  const Vec3 mount_moved = (to.imu.R_OI - from.imu.R_OI) * setup.p_IN;
  for (int foot = 0; foot < kinematics.foot_count(); ++foot) {
    if ((feet >> foot & 1U) == 0) continue;
    const Foot& before = track[tick].feet[foot];
    const Foot& after = track[tick + 1].feet[foot];
    const Vec3 p_from = R_from * before.p_NF;
    Vec3 leg = (R_to * after.p_NF - p_from + mount_moved) / kTick;
    Vec3 spin = Vec3::Zero();
    if (kinematics.has_model()) {
      const Mat3 dR = R_to * after.R_NF * (R_from * before.R_NF).transpose();
      const Vec3 rate =
          Vec3(dR(2, 1) - dR(1, 2), dR(0, 2) - dR(2, 0), dR(1, 0) - dR(0, 1)) / (2 * kTick);
      leg -= foot_radius_ * rate.cross(from.up_O);  // a ball foot rolls
      // Only a leg of six joints can hold its foot's orientation.
      if (may_be_flat_ && kinematics.to_foot(foot).joint_count() >= 6) spin = kSoleLever * rate;
    }
    velocities.push_back({{tick, foot},
                          from.t + kTick / 2,
                          from.up_O.dot(p_from),
                          (to.imu.p - from.imu.p) / kTick,
                          leg,
                          spin});
  }
}

LegFit::Result LegFit::fit(const LegSetup& setup, const Track& track) const {
  const Ticks& ticks = setup.imu->ticks();
  const int count = static_cast<int>(ticks.size());
  const std::vector<unsigned> standing = stance_by_contact(setup, legs_.period());
  Result result;
  std::vector<double> leans;
  double samples = 0;
  FootVelocities stance;
  for (int first = 0; first < count; first += kTicksInWindow) {
    stance.clear();
    const int last = std::min(first + kTicksInWindow, count - 1);
    for (int k = first; k < last; ++k) {
      const unsigned any_foot = ticks[k].falling || ticks[k + 1].falling ? 0U : ~0U;
      add_velocities(setup, track, k, setup.stances.empty() ? any_foot : standing[k], stance);
    }
    if (setup.stances.empty()) stance = stance_by_motion(stance, setup.kinematics->foot_count());

    Window& window = result.windows.emplace_back();
    window.drift = fit_line(stance);
    window.error = rms_error(stance, window.drift);
    if (!std::isfinite(window.error)) continue;
    leans.push_back(lean_in(setup, track, stance));
    if (are_locked(track, first, last)) {
      window.error = kUnknown;
      continue;
    }
    for (const FootVelocity& foot : stance) {
      window.stance.push_back(foot.at);
      window.speed += foot.leg.squaredNorm();
      result.speed += foot.leg.norm();
      ++samples;
    }
    window.speed = std::sqrt(window.speed / static_cast<double>(stance.size()));
    window.by_legs = variation(stance, [](FootVelocity& foot) { foot.imu.setZero(); });
    window.by_imu = variation(stance, [](FootVelocity& foot) { foot.leg = foot.spin.setZero(); });
  }
  result.speed /= std::max(samples, 1.0);
  // A robot may kneel or fall, but a wrong mount is there all the time.
  result.lean = quantile(known(leans), 0.1);
  return result;
}

Eigen::VectorXd LegFit::residuals(const LegSetup& setup, const Track& track,
                                  const Result& reference) const {
  Eigen::Index size = 0;
  for (const Window& window : reference.windows) size += 6 * std::ptrdiff_t(window.stance.size());
  Eigen::VectorXd residuals = Eigen::VectorXd::Constant(size, kUnknown);
  Eigen::Index row = 0;
  for (const Window& window : reference.windows) {
    FootVelocities stance;
    std::vector<Eigen::Index> rows;
    for (const FootTick& at : window.stance) {
      add_velocities(setup, track, at.tick, 1U << at.foot, stance);
      if (stance.size() > rows.size()) rows.push_back(row);
      row += 6;
    }
    const Drift drift = fit_line(stance);
    const double unit = std::max(window.error, kLegNoise);
    for (std::size_t i = 0; i < stance.size(); ++i) {
      residuals.segment<6>(rows[i]) << stance[i].residual(drift) / unit, stance[i].spin / unit;
    }
  }
  return residuals;
}

Comparison compare(const LegFit::Result& before, const LegFit::Result& after, Signal signal) {
  const auto size = [&](const LegFit::Window& window) {
    const double by_legs = signal == Signal::Velocity ? window.speed : window.by_legs;
    return std::max(std::hypot(by_legs, window.by_imu), 2 * kLegNoise);
  };
  WindowErrors errors = after.errors();
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const LegFit::Window& was = before.windows[i];
    if (std::max(was.error, errors[i]) < 2 * kLegNoise) continue;
    // Sensors that oppose each other gain from muting even as a share, down to a share of 1.
    const double muting = std::max(size(was), was.error) / size(after.windows[i]);
    const double factor = signal == Signal::Known ? std::min(muting, 1.0) : std::max(muting, 1.0);
    errors[i] = std::max(errors[i], kLegNoise) * factor;
  }
  return compare(before.errors(), errors, kLegNoise);
}

}  // namespace footing
