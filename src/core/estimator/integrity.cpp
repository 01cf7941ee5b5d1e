#include "core/estimator/integrity.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/scalar.hpp"

namespace footing {
namespace {

constexpr double kTolerated = 0.12;  // m/s: an error of velocity that a controller would notice
constexpr double kLargeMiss = 2.5 * kTolerated;
constexpr double kProof = 0.25;  // s of testimony that settle a matter; real slips are briefer

}  // namespace

void Witness::hear(const Testimony& testimony, double t) noexcept {
  is_speaking_ = testimony.duration > 0;
  if (!is_speaking_) return;
  last_ = testimony;
  const double dt = testimony.duration;
  const double size = testimony.miss.norm();
  const double limit = kLargeMiss / std::max(size, kLargeMiss);
  const double weight = blend(std::min(dt, 0.6 * kProof), kProof);
  lean_ += weight * (limit * testimony.miss - lean_);
  mean_ += weight * (testimony.miss - mean_);
  mean_square_ += weight * (square(size) - mean_square_);
  if (agreement() > 0) agreed_at_ = t;
}

bool Witness::dissents() const noexcept { return lean_.squaredNorm() > square(kTolerated); }

double Witness::agreement() const noexcept {
  const bool agrees = is_speaking_ && !dissents() && last_.miss.squaredNorm() < square(kLargeMiss);
  return agrees ? last_.duration : 0;
}

bool Witness::denies(const Vec3& miss, double t) const noexcept {
  const double span = std::max(kProof, last_.duration);
  return t - agreed_at_ < 2 * span && square(span) * miss.squaredNorm() > last_.variance;
}

std::optional<Vec3> Witness::steady_miss() const noexcept {
  constexpr double kAlike = 0.65;  // the mean's share of the mean square
  const bool is_steady = is_speaking_ && dissents() && mean_.squaredNorm() > kAlike * mean_square_;
  return is_steady ? std::optional<Vec3>(mean_) : std::nullopt;
}

// The longer the trouble lasts, the more agreement it takes to forget it.
void Integrity::doubt(std::uint32_t conditions, double duration) noexcept {
  constexpr double kLargestDebt = 0.2;  // s
  doubts_ |= conditions;
  if (conditions != 0)
    debt_ = std::max(debt_, std::min(std::max(debt_, 0.0) + 2 * duration, kLargestDebt));
}

// Longer than any flight phase, and than the wait for a slow pose.
double Integrity::longest_unaided() const noexcept {
  constexpr double kLongestFlight = 1.2;  // s
  return std::max(kLongestFlight, 1.5 * poses_.interval());
}

bool Integrity::is_unaided() const noexcept { return unaided_for_ >= longest_unaided(); }

bool Integrity::is_adrift() const noexcept {
  return is_unaided() || (!has_heard_ && unaided_for_ > kProof);
}

std::optional<Vec3> Integrity::update(const Stage& stage, const Evidence& evidence) noexcept {
  // A second of aid makes up for this many without, since a hopper is mostly in the air.
  constexpr double kAidGoesFurther = 6;
  legs_.hear(evidence.legs, stage.t);
  poses_.hear(evidence.poses, stage.t);
  has_heard_ = has_heard_ || legs_.is_speaking() || poses_.is_speaking();
  const double agreement =
      std::max({legs_.agreement(), poses_.agreement(), evidence.is_lying_still ? stage.imu.dt : 0});
  if (agreement > 0) {
    confirmed_at_ = stage.t;
    // A mean, since agreement outlasts the start of an error by a moment.
    confirmed_velocity_ += blend(agreement, kProof) * (stage.body.v_WI - confirmed_velocity_);
  }
  unaided_for_ =
      std::clamp(unaided_for_ + stage.imu.dt - kAidGoesFurther * agreement, 0.0, longest_unaided());
  if (evidence.is_settled) debt_ -= agreement;
  if (debt_ <= 0) doubts_ = 0;

  doubt(stage.imu.faults, stage.imu.dt);
  if (is_unaided()) doubt(Condition::Unaided, stage.imu.dt);
  const bool legs_dissent =
      legs_.is_speaking() && legs_.dissents() && !poses_.denies(legs_.lean(), stage.t);
  if (legs_dissent) doubt(Condition::LegsDisagree, legs_.interval());
  if (evidence.is_absurd) doubt(Condition::LegsDisagree, stage.imu.dt);
  return find_overruling(stage);
}

std::optional<Vec3> Integrity::find_overruling(const Stage& stage) noexcept {
  constexpr double kDrift = 1.0;  // m/s², as from a tilt that is wrong by 0.1 rad
  for (const auto& [witness, other] : {std::pair{&legs_, &poses_}, std::pair{&poses_, &legs_}}) {
    const std::optional<Vec3> miss = witness->steady_miss();
    if (!miss || other->denies(*miss, stage.t)) continue;
    // At worst, all that the IMU has told since it was last confirmed is wrong.
    const double possible = (stage.body.v_WI - confirmed_velocity_).norm() +
                            kDrift * (stage.t - confirmed_at_) +
                            3 * std::sqrt(stage.velocity_variance());
    if (miss->norm() > possible && !is_starting()) continue;
    doubt(witness == &legs_ ? Condition::LegsDisagree : Condition::Unaided, kProof);
    // The witness may have been the wrong one, as on ice, and will now agree with itself for a
    // while.
    constexpr double kProbation = 1.5;  // s
    if (!is_starting()) debt_ = kProbation;
    *witness = {};
    return miss;
  }
  return std::nullopt;
}

}  // namespace footing
