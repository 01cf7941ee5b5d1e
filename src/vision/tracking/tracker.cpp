#include "vision/tracking/tracker.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/math/time.hpp"

namespace footing::stereo {
namespace {

constexpr int kFewestLandmarks = 15;
// Chance matches, as between swapped cameras or unlike views, stay well under this share.
constexpr double kLeastShare = 0.3;
// With this share of landmarks found, no other guess is tried.
constexpr double kGoodShare = 0.6;
// In pixels. A poor calibration stays within this, and chance matches do not.
constexpr double kMostMedianError = 2;
constexpr double kLongestCoast = 0.25;       // s
constexpr double kMostPositionSigma = 0.05;  // m

bool is_usable(const PoseFit& fit) {
  return static_cast<int>(fit.inliers.size()) >= kFewestLandmarks &&
         fit.median_error < kMostMedianError &&
         std::sqrt(fit.covariance.diagonal().head<3>().sum()) < kMostPositionSigma;
}

}  // namespace

double Tracker::Match::share() const {
  return static_cast<double>(fit.inliers.size()) / static_cast<double>(search.tried.size());
}

Tracker::Tracker(const Pinhole& camera, int features, Time t, Frame left, const Pose& T_CV)
    : camera_(camera), map_(camera, features), t_(t), frame_(std::move(left)), T_CV_(T_CV) {}

std::optional<Tracker> Tracker::start(const Pinhole& camera, int features, Time t,
                                      const Frame& left, const cv::Mat& right, const Pose& T_CV) {
  Tracker tracker(camera, features, t, left, T_CV);
  const Map::Growth growth = tracker.map_.add_keyframe(left, right, T_CV);
  if (growth.with_depth < kFewestLandmarks) return std::nullopt;
  if (static_cast<double>(tracker.map_.latest().size()) < kLeastShare * growth.corners) {
    return std::nullopt;
  }
  // The keyframe's match with itself shows whether the map can fix a pose at all.
  const std::optional<Match> match = tracker.match_near(T_CV, left);
  if (!match) return std::nullopt;
  tracker.covariance_ = match->fit.covariance;
  return tracker;
}

bool Tracker::track(Time t, const Frame& left) {
  std::optional<Match> best;
  const auto suffices = [&](const Pose& guess) {
    std::optional<Match> match = match_from(guess, left);
    if (match && (!best || match->fit.inliers.size() > best->fit.inliers.size())) {
      best = std::move(match);
    }
    return best && best->share() > kGoodShare;
  };
  // The camera has kept its speed, or has stopped (as on landing), or may be anywhere.
  if (!suffices(coasted(t)) && !suffices(T_CV_)) {
    const std::optional<PoseFit> rough =
        find_pose(camera_, left.seek(frame_, map_.latest()), T_CV_);
    if (rough) suffices(rough->T_CV);
  }
  if (!best) return false;

  const Pose motion = best->fit.T_CV * T_CV_.inverse();
  rate_ << motion.translation(), log_rotation(motion.linear());
  rate_ /= to_seconds(t - t_);
  t_ = t;
  frame_ = left;
  T_CV_ = best->fit.T_CV;
  covariance_ = best->fit.covariance;
  map_.confirm(best->search, best->fit);
  return true;
}

Pose Tracker::coasted(Time t) const {
  const Vec6 step = std::min(to_seconds(t - t_), kLongestCoast) * rate_;
  Pose motion = Pose::Identity();
  motion.translation() = step.head<3>();
  motion.linear() = exp_rotation(step.tail<3>());
  return motion * T_CV_;
}

// Optical flow from the last frame gives a rough pose, and the keyframes' patches the exact one.
std::optional<Tracker::Match> Tracker::match_from(const Pose& guess, const Frame& left) const {
  const std::vector<Sighting> followed = left.follow(frame_, map_.latest(), camera_, guess);
  const std::optional<PoseFit> rough = find_pose(camera_, followed, guess);
  std::optional<Match> match = rough ? match_near(rough->T_CV, left) : std::nullopt;
  // Optical flow fails on a view that has grown or turned much, where the guess may yet be right.
  if (!match) match = match_near(guess, left);
  if (!match || match->share() > kGoodShare) return match;
  // Perhaps only a part of the image was near enough to its guess to be found.
  std::optional<Match> again = match_near(match->fit.T_CV, left);
  return again ? again : match;
}

std::optional<Tracker::Match> Tracker::match_near(const Pose& T_CV, const Frame& left) const {
  Map::Search search = map_.search(left.image(), T_CV);
  std::optional<PoseFit> fit = refine_pose(camera_, search.found, T_CV);
  if (!fit || !is_usable(*fit)) return std::nullopt;
  Match match{std::move(search), std::move(*fit)};
  if (match.share() < kLeastShare) return std::nullopt;
  return match;
}

}  // namespace footing::stereo
