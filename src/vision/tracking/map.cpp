#include "vision/tracking/map.hpp"

#include <algorithm>
#include <cmath>

#include "vision/tracking/disparity.hpp"

namespace footing::stereo {
namespace {

constexpr int kTriesPerCell = 2;
constexpr int kMostMisses = 3;
// In pixels. An error in depth or in the calibration grows as the view changes, until the landmark
// is better replaced.
constexpr double kMostError = 1.5;
constexpr std::size_t kLandmarksPerCell = 8;  // bounds the map's size
constexpr double kShapeSigma = 0.05;
// A patch that is stretched or shrunk by more than this no longer looks like itself.
constexpr double kMostStretch = 1.6;
constexpr double kLeastDisparity = 1;  // pixels
// A keyframe is made when the share of landmarks left in view falls to this, or else now and then,
// in case that more has come into view.
constexpr double kKeyframeShare = 0.8;
constexpr int kKeyframeInterval = 15;

int divisions(int length, const Pinhole& camera, int cells) {
  // Patches that overlap much would share their errors.
  const double side = std::max(std::sqrt(1.0 * camera.width * camera.height / cells), 12.0);
  return std::max(static_cast<int>(std::lround(length / side)), 1);
}

bool too_stretched(const Mat2& A) {
  const double turning = Vec2(A(0, 0) + A(1, 1), A(1, 0) - A(0, 1)).norm() / 2;
  const double shearing = Vec2(A(0, 0) - A(1, 1), A(1, 0) + A(0, 1)).norm() / 2;
  // Their sum and difference are the singular values.
  return turning + shearing > kMostStretch || turning - shearing < 1 / kMostStretch;
}

}  // namespace

Map::Map(const Pinhole& camera, int cells)
    : camera_(camera),
      columns_(divisions(camera.width, camera, cells)),
      rows_(divisions(camera.height, camera, cells)) {}

std::optional<Warp> Map::predict(const Landmark& landmark, const Pose& T_CV) const {
  const Vec3 q = landmark.point.scaled_in(T_CV);
  if (!(q.z() > 0) || !camera_.contains(camera_.project(q), Patch::kMargin)) return std::nullopt;
  const Eigen::Matrix<double, 3, 2> across_patch =
      T_CV.linear() * landmark.R_VK.leftCols<2>() / camera_.focal +
      (T_CV * landmark.point.p_VK) * landmark.slope.transpose();
  Warp warp{camera_.project(q), camera_.project_jacobian(q) * across_patch};
  if (too_stretched(warp.shape)) return std::nullopt;
  return warp;
}

std::size_t Map::cell_of(const Vec2& pixel) const {
  const int column = static_cast<int>(pixel.x() * columns_ / camera_.width);
  const int row = static_cast<int>(pixel.y() * rows_ / camera_.height);
  return std::clamp(row, 0, rows_ - 1) * columns_ + std::clamp(column, 0, columns_ - 1);
}

Map::Search Map::search(const cv::Mat& image, const Pose& T_CV) const {
  Search search;
  std::vector<int> tries_left(static_cast<std::size_t>(columns_) * rows_, kTriesPerCell);
  // The oldest come first: they have gathered the least drift.
  for (std::size_t i = 0; i < landmarks_.size(); ++i) {
    const Landmark& landmark = landmarks_[i];
    const std::optional<Warp> guess = predict(landmark, T_CV);
    if (!guess) continue;
    int& tries = tries_left[cell_of(guess->pixel)];
    if (tries == 0) continue;
    search.tried.push_back(i);
    const std::optional<Alignment> found = landmark.patch->align(image, *guess, kShapeSigma);
    tries = found ? 0 : tries - 1;
    if (found) search.found.push_back({i, landmark.point, found->warp.pixel, found->covariance});
  }
  return search;
}

void Map::confirm(const Search& search, const PoseFit& fit) {
  ++view_;
  for (const std::size_t i : search.tried) ++landmarks_[i].misses;
  for (const Sighting& sighting : fit.inliers) {
    Landmark& landmark = landmarks_[sighting.landmark];
    landmark.pixel = sighting.pixel;
    landmark.view = view_;
    const Vec2 error = sighting.pixel - camera_.project(landmark.point.scaled_in(fit.T_CV));
    if (error.norm() < kMostError) landmark.misses = 0;
  }
  forget();
}

void Map::forget() {
  std::int64_t oldest_kept = 0;
  const std::size_t capacity = kLandmarksPerCell * columns_ * rows_;
  if (landmarks_.size() > capacity) {
    std::vector<std::int64_t> views;
    views.reserve(landmarks_.size());
    for (const Landmark& landmark : landmarks_) views.push_back(landmark.view);
    std::sort(views.begin(), views.end());
    oldest_kept = views[views.size() - capacity];
  }
  const auto useless = [&](const Landmark& landmark) {
    return landmark.misses >= kMostMisses || landmark.view < oldest_kept;
  };
  landmarks_.erase(std::remove_if(landmarks_.begin(), landmarks_.end(), useless), landmarks_.end());
}

std::vector<cv::Rect> Map::empty_cells() const {
  std::vector<bool> taken(static_cast<std::size_t>(columns_) * rows_, false);
  for (const Landmark& landmark : landmarks_) {
    if (landmark.view == view_) taken[cell_of(landmark.pixel)] = true;
  }
  // The inset keeps two cells from choosing the same corner.
  const cv::Point inset(2, 2);
  const auto corner = [&](int column, int row) {
    return cv::Point(column * camera_.width / columns_, row * camera_.height / rows_);
  };
  std::vector<cv::Rect> cells;
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      if (taken[row * columns_ + column]) continue;
      cells.emplace_back(corner(column, row) + inset, corner(column + 1, row + 1) - inset);
    }
  }
  return cells;
}

Map::Growth Map::add_keyframe(const Frame& left, const cv::Mat& right, const Pose& T_CV) {
  const Pose T_VK = T_CV.inverse();
  const double per_pixel = camera_.inverse_depth(1);
  Growth growth;
  for (const cv::Point corner : left.corners(empty_cells())) {
    ++growth.corners;
    auto patch = std::make_unique<const Patch>(left.image(), corner);
    const auto disparity = measure_disparity(*patch, corner, left.image(), right);
    if (!disparity) continue;
    const Vec2 pixel(corner.x, corner.y);
    const MapPoint point{T_VK.translation(), T_VK.linear() * camera_.ray(pixel),
                         per_pixel * disparity->pixels,
                         per_pixel * per_pixel * disparity->variance};
    landmarks_.push_back(
        {std::move(patch), point, T_VK.linear(), per_pixel * disparity->slope, pixel, view_, 0});
    if (disparity->pixels > kLeastDisparity) ++growth.with_depth;
  }
  keyframe_view_ = view_;
  keyframe_count_ = count_in_view();
  return growth;
}

std::size_t Map::count_in_view() const {
  return std::count_if(landmarks_.begin(), landmarks_.end(),
                       [&](const Landmark& landmark) { return landmark.view == view_; });
}

bool Map::wants_keyframe() const {
  return view_ - keyframe_view_ >= kKeyframeInterval ||
         static_cast<double>(count_in_view()) <
             kKeyframeShare * static_cast<double>(keyframe_count_);
}

std::vector<Sighting> Map::latest() const {
  std::vector<Sighting> sightings;
  for (std::size_t i = 0; i < landmarks_.size(); ++i) {
    const Landmark& landmark = landmarks_[i];
    if (landmark.view == view_) sightings.push_back({i, landmark.point, landmark.pixel});
  }
  return sightings;
}

}  // namespace footing::stereo
