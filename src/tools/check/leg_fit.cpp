#include "tools/check/leg_fit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace footing {
namespace {

constexpr double kTick = 0.03;      // s
constexpr int kTicksInWindow = 40;  // short enough that gyro bias leaves gravity a straight line
constexpr double kSoleLever = 0.2;  // m: turns a flat foot's angular rate into a speed

// Least squares for a straight line through vectors in time.
class LineFit {
 public:
  void add(double t, const Vec3& value, double other_square) {
    if (count_ == 0) origin_ = {t, value, Vec3::Zero()};  // keeps the sums small
    const double dt = t - origin_.time;
    const Vec3 dv = value - origin_.velocity;
    ++count_;
    t_ += dt;
    tt_ += dt * dt;
    v_ += dv;
    tv_ += dt * dv;
    vv_ += dv.squaredNorm() + other_square;
  }

  // The root mean square of what is left, or NaN.
  double solve(LegFit::Drift& line) const {
    if (count_ < 6) return std::numeric_limits<double>::quiet_NaN();
    const double spread = tt_ - t_ * t_ / count_;
    const Vec3 slope = (tv_ - t_ * v_ / count_) / spread;
    line = {origin_.time + t_ / count_, origin_.velocity + v_ / count_, slope};
    const double left = vv_ - v_.squaredNorm() / count_ - spread * slope.squaredNorm();
    return std::sqrt(std::max(left, 0.0) / (count_ - 2));
  }

 private:
  LegFit::Drift origin_;
  double count_ = 0, t_ = 0, tt_ = 0, vv_ = 0;
  Vec3 v_ = Vec3::Zero(), tv_ = Vec3::Zero();
};

}  // namespace

LegFit::LegFit(const Kinematics& kinematics, const Series& legs, const DeadReckoning& reckoning)
    : kinematics_(kinematics), legs_(legs), reckoning_(reckoning) {
  for (int k = 0; reckoning.start() + k * kTick < reckoning.end(); ++k) {
    const double t = reckoning.start() + k * kTick;
    const auto point = reckoning.at(t);
    if (!point) continue;
    const Vec3 against_gravity = reckoning.mean_specific_force(t - 1, t + 1);
    const Vec3 up = against_gravity.normalized();
    const double support = up.dot(reckoning.mean_specific_force(t - kTick, t + kTick));
    JointSample joints;
    if (kinematics.has_model()) legs.interpolate(t, &joints.position[0]);
    LinkMotion base;
    kinematics.to_base().evaluate(joints, base);
    ticks_.push_back({t, *point, up, support < 0.3 * against_gravity.norm(), base.p_IL});
  }
}

int LegFit::window_of(int tick) { return tick / kTicksInWindow; }

LegSnapshot LegFit::as_logged(Stances stances) const {
  LegSnapshot reading;
  reading.columns.resize(legs_.width());
  std::iota(reading.columns.begin(), reading.columns.end(), 0);
  reading.factors.assign(legs_.width(), 1);
  reading.stances = std::move(stances);
  return reading;
}

LegFit::Feet LegFit::feet_at(double t, const LegSnapshot& reading) const {
  std::array<double, kMaxJoints> row;
  if (!legs_.interpolate(t + reading.delay, row.data())) return {};
  JointSample joints;
  JointValues& values = joints.position;
  for (int j = 0; j < legs_.width(); ++j) values[j] = reading.factors[j] * row[reading.columns[j]];
  Feet feet(kinematics_.foot_count());
  for (int foot = 0; foot < kinematics_.foot_count(); ++foot) {
    LinkMotion link;
    if (kinematics_.has_model()) {
      kinematics_.to_foot(foot).evaluate(joints, link);
    } else {
      link.p_IL = {values[3 * foot], values[3 * foot + 1], values[3 * foot + 2]};
    }
    feet[foot] = {link.p_IL, link.R_IL};
  }
  return feet;
}

LegFit::Track LegFit::track(const LegSnapshot& reading) const {
  Track track;
  track.reserve(ticks_.size());
  for (const Tick& tick : ticks_) track.push_back(feet_at(tick.t, reading));
  return track;
}

// Both ends of each stance are left out, since flags come early and feet settle and peel off.
std::vector<unsigned> LegFit::standing_by_contact(const LegSnapshot& reading) const {
  std::vector<unsigned> standing(ticks_.size());
  for (std::size_t foot = 0; foot < reading.stances.size(); ++foot) {
    std::size_t k = 0;
    for (const TimeSpan& stance : reading.stances[foot]) {
      const double from = stance.from + std::min(0.35 * stance.length(), 0.12);
      const double to = stance.to - std::min(0.15 * stance.length(), 0.1);
      for (; k < ticks_.size() && ticks_[k].t + reading.contact_delay < to; ++k) {
        if (ticks_[k].t + reading.contact_delay > from) standing[k] |= 1U << foot;
      }
    }
  }
  return standing;
}

std::vector<unsigned> LegFit::standing_by_height(const LegSnapshot& reading,
                                                 const Track& track) const {
  std::vector<unsigned> lowest(ticks_.size());
  for (std::size_t k = 0; k < ticks_.size(); ++k) {
    if (ticks_[k].falling) continue;
    const Vec3 up = reading.turn.transpose() * (ticks_[k].imu.R_OI.transpose() * ticks_[k].up);
    double ground = std::numeric_limits<double>::infinity();
    for (const Foot& foot : track[k]) ground = std::min(ground, up.dot(foot.p_IF));
    for (std::size_t foot = 0; foot < track[k].size(); ++foot) {
      if (up.dot(track[k][foot].p_IF) < ground + 0.004) lowest[k] |= 1U << foot;
    }
  }
  std::vector<unsigned> standing(ticks_.size());
  for (std::size_t k = 1; k + 1 < ticks_.size(); ++k) {
    standing[k] = lowest[k - 1] & lowest[k] & lowest[k + 1];
  }
  return standing;
}

LegFit::Result LegFit::fit(const LegSnapshot& reading, const Track& track) const {
  const std::vector<unsigned> standing =
      reading.stances.empty() ? standing_by_height(reading, track) : standing_by_contact(reading);
  std::vector<LineFit> lines(window_of(static_cast<int>(ticks_.size())) + 1);
  double count = 0;
  double speed = 0;
  Vec3 up_I = Vec3::Zero();
  Vec3 from_feet_I = Vec3::Zero();
  for (int k = 0; k + 1 < static_cast<int>(ticks_.size()); ++k) {
    const Tick& from = ticks_[k];
    const Tick& to = ticks_[k + 1];
    const unsigned both = standing[k] & standing[k + 1];
    if (both == 0 || track[k].empty() || track[k + 1].empty() || to.t - from.t > 1.5 * kTick)
      continue;
    const Mat3 R_from = from.imu.R_OI * reading.turn;
    const Mat3 R_to = to.imu.R_OI * reading.turn;
    up_I += R_from.transpose() * from.up;
    for (const Foot& foot : track[k]) from_feet_I += from.p_IB - foot.p_IF;
    for (int foot = 0; foot < kinematics_.foot_count(); ++foot) {
      if ((both >> foot & 1U) == 0) continue;
      const Foot& before = track[k][foot];
      const Foot& after = track[k + 1][foot];
      const Vec3 swept = R_to * after.p_IF - R_from * before.p_IF;
      double turned = 0;  // squared; only a leg of six joints can hold its foot's orientation
      if (kinematics_.has_model() && kinematics_.to_foot(foot).joint_count() >= 6) {
        turned = (R_to * after.R_IF - R_from * before.R_IF).squaredNorm() / 2;
      }
      lines[window_of(k)].add(from.t + kTick / 2, (to.imu.p - from.imu.p + swept) / kTick,
                              turned * (kSoleLever / kTick) * (kSoleLever / kTick));
      ++count;
      speed += swept.norm() / kTick;
    }
  }

  Result result;
  for (const LineFit& line : lines)
    result.misfit.push_back(line.solve(result.drifts.emplace_back()));
  if (count > 0) {
    result.speed = speed / count;
    result.lean = std::atan2(up_I.cross(from_feet_I).norm(), up_I.dot(from_feet_I)) * 180 / M_PI;
  }
  return result;
}

}  // namespace footing
