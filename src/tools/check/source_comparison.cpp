#include "tools/check/source_comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/config/vector.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

constexpr double kTrailLength = 3;   // s
constexpr double kShortestMove = 1;  // s
constexpr double kLongestMove = 60;  // s; beyond it the odometry's drift would count
constexpr int kFewestVotes = 3;
constexpr std::size_t kMostWaiting = 10'000;

// What the odometry may be off by: a share of the move, and a little besides.
constexpr double kOdometryShare = 0.25;
constexpr double kOdometryShift = 0.03;  // m
constexpr double kOdometryTurn = 0.03;   // rad

}  // namespace

bool SourceComparison::Votes::cast(const Vec3& theirs, const Vec3& ours, double noise) {
  const double length = std::max(theirs.norm(), ours.norm());
  if (length < 4 * noise) return false;
  ++cast_count;
  if ((theirs - ours).norm() > kOdometryShare * length + noise) {
    ++against;
    their_length += theirs.norm();
    our_length += ours.norm();
    difference += (theirs - ours).norm();
  }
  return true;
}

bool SourceComparison::Votes::is_at_odds() const {
  return against >= kFewestVotes && 2 * against > cast_count;
}

SourceComparison::SourceComparison(NamedSource source, const Config& config)
    : source_(std::move(source)),
      p_IS_(vector_setting(config, source_.key("xyz"))),
      R_IS_(from_rpy(vector_setting(config, source_.key("rpy")))),
      delay_(config.number(source_.key("delay"))) {}

void SourceComparison::add(const Sample& sample) {
  ++samples_;
  if (waiting_.size() == kMostWaiting) waiting_.pop_front();
  waiting_.push_back(sample);
}

void SourceComparison::follow(double t, const Vec3& p_WI, const Mat3& R_WI, bool is_trusted) {
  if (!is_trusted || (!trail_.empty() && t < trail_.back().t)) {
    trail_.clear();
    waiting_.clear();
    start_.reset();
    latest_.reset();
    return;
  }
  trail_.push_back({t, p_WI + R_WI * p_IS_, R_WI * R_IS_});
  while (trail_.front().t < t - kTrailLength) trail_.pop_front();

  for (; !waiting_.empty(); waiting_.pop_front()) {
    const double then = to_seconds(stamp(waiting_.front())) - delay_;
    if (then > t) break;
    if (then < trail_.front().t) continue;
    const auto is_earlier = [&](const Pose& pose) { return pose.t < then; };
    compare(
        pair_of(waiting_.front(), *std::partition_point(trail_.begin(), trail_.end(), is_earlier)));
  }
}

SourceComparison::Pair SourceComparison::pair_of(const Sample& sample, const Pose& ours) const {
  const auto sigma = [](const Mat3& covariance, double noise) {
    // Without z, which a receiver may not measure.
    return covariance.isZero(0) ? noise : std::sqrt(covariance.diagonal().head<2>().maxCoeff());
  };
  if (const auto* fix = std::get_if<FixSample>(&sample)) {
    return {{ours.t, fix->p_MS, fix->R_MS},
            ours,
            sigma(fix->position_covariance, source_.position_noise)};
  }
  // Velocities add up to a path, along the odometry's attitude.
  const auto& velocity = std::get<VelocitySample>(sample);
  Pair pair{ours, ours};
  if (!latest_) return pair;
  const double dt = ours.t - latest_->ours.t;
  pair.theirs.p = latest_->theirs.p + dt * ours.R * velocity.v_WS_S;
  pair.sigma = sigma(velocity.covariance, source_.velocity_noise) * std::sqrt(dt * kShortestMove);
  return pair;
}

void SourceComparison::compare(const Pair& now) {
  // Velocities say nothing of what happened in a gap between them.
  constexpr double kLongestGap = 0.5;  // s
  if (source_.gives_velocities() && latest_ && now.ours.t - latest_->ours.t > kLongestGap)
    start_.reset();
  latest_ = now;
  if (!start_ || now.ours.t - start_->ours.t > kLongestMove) start_ = now;
  const Pair& from = *start_;
  if (now.ours.t - from.ours.t < kShortestMove) return;

  Vec3 theirs = from.theirs.R.transpose() * (now.theirs.p - from.theirs.p);
  Vec3 ours = from.ours.R.transpose() * (now.ours.p - from.ours.p);
  if (source_.kind == "position") {
    // The map's heading is unknown, and a receiver's height is poor.
    theirs = (now.theirs.p - from.theirs.p).head<2>().norm() * Vec3::UnitX();
    ours = (now.ours.p - from.ours.p).head<2>().norm() * Vec3::UnitX();
  }
  bool has_voted =
      moves_.cast(theirs, ours, kOdometryShift + 2 * std::hypot(from.sigma, now.sigma));
  if (source_.gives_poses()) {
    // Near half a turn, two rotations that agree may have opposite vectors.
    const Vec3 their_turn = log_rotation(from.theirs.R.transpose() * now.theirs.R);
    const Vec3 our_turn = log_rotation(from.ours.R.transpose() * now.ours.R);
    has_voted |= our_turn.norm() < 2 &&
                 turns_.cast(their_turn, our_turn, kOdometryTurn + 3 * source_.orientation_noise);
  }
  if (has_voted) start_ = now;
}

void SourceComparison::report(Findings& findings) const {
  if (samples_ == 0) return;
  const bool is_in_turns = turns_.is_at_odds();
  if (is_in_turns || moves_.is_at_odds()) {
    const Votes& votes = is_in_turns ? turns_ : moves_;
    findings.push_back(
        {Severity::Warning, "source at odds with the odometry",
         fmt::format("In {0} of {1} {2}, {3} gives {4:.2f} {7} on average and the odometry without "
                     "it {5:.2f} {7}, and they end {6:.2f} {7} apart.",
                     votes.against, votes.cast_count, is_in_turns ? "turns" : "moves", source_.name,
                     votes.their_length / votes.against, votes.our_length / votes.against,
                     votes.difference / votes.against, is_in_turns ? "rad" : "m"),
         fmt::format("If the lengths agree, check {}{}. If not, check its units, {} and noise.",
                     source_.key("rpy"),
                     source_.gives_velocities() ? ", and that it is in the sensor's own axes" : "",
                     source_.key("xyz"))});
  } else if (moves_.cast_count < kFewestVotes) {
    findings.push_back({Severity::Unchecked, "source against the odometry",
                        fmt::format("The robot does not move far enough for the noise of {}, or "
                                    "has no trusted odometry without it.",
                                    source_.name),
                        "Record a longer walk, with the legs."});
  }
}

}  // namespace footing
