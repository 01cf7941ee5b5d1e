// The landmarks of recent keyframes. Each is always matched against its own keyframe's patch, so
// error does not grow for as long as it stays in view, or comes back into it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <opencv2/core/mat.hpp>
#include <optional>
#include <vector>

#include "vision/tracking/frame.hpp"
#include "vision/tracking/patch.hpp"
#include "vision/tracking/pose_solver.hpp"

namespace footing::stereo {

class Map {
 public:
  // The image is divided into about `cells` squares, and one landmark is used in each.
  Map(const Pinhole& camera, int cells);

  struct Search {
    std::vector<std::size_t> tried;
    std::vector<Sighting> found;
  };

  // Looks for the landmarks that should be in view, given a pose good to a few pixels.
  Search search(const cv::Mat& image, const Pose& T_CV) const;

  // Takes the outcome of a search as the latest view, and drops landmarks that keep failing.
  void confirm(const Search& search, const PoseFit& fit);

  struct Growth {
    int corners = 0;
    int with_depth = 0;  // those among them that gave a landmark near enough to show translation
  };

  // Makes a keyframe of the latest view: adds a landmark to each cell that has none.
  Growth add_keyframe(const Frame& left, const cv::Mat& right, const Pose& T_CV);

  bool wants_keyframe() const;

  // The landmarks in the latest view.
  std::vector<Sighting> latest() const;

 private:
  struct Landmark {
    std::unique_ptr<const Patch> patch;  // large, and landmarks are often moved
    MapPoint point;
    Mat3 R_VK;
    Vec2 slope;         // of inverse depth, by pixel of the keyframe
    Vec2 pixel;         // in the view that last showed it
    std::int64_t view;  // that view's number
    int misses;         // in a row
  };

  std::optional<Warp> predict(const Landmark& landmark, const Pose& T_CV) const;
  std::size_t cell_of(const Vec2& pixel) const;
  std::vector<cv::Rect> empty_cells() const;
  std::size_t count_in_view() const;
  void forget();

  Pinhole camera_;
  int columns_;
  int rows_;
  std::vector<Landmark> landmarks_;  // oldest first
  std::int64_t view_ = 0;
  std::int64_t keyframe_view_ = 0;
  std::size_t keyframe_count_ = 0;  // landmarks in view at the latest keyframe
};

}  // namespace footing::stereo
