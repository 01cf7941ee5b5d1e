// The camera's pose from where known points appear in its image.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "vision/tracking/pinhole.hpp"
#include "vision/tracking/solve.hpp"

namespace footing::stereo {

// A point on a ray from its keyframe's camera K. Inverse depth keeps a far point usable, and its
// error Gaussian.
struct MapPoint {
  Vec3 p_VK = Vec3::Zero();
  Vec3 ray_V = Vec3::Zero();
  double inverse_depth = 0;
  double variance = 0;  // of inverse_depth

  // Its position in C, times its inverse depth.
  Vec3 scaled_in(const Pose& T_CV) const {
    return T_CV.linear() * ray_V + inverse_depth * (T_CV * p_VK);
  }
};

struct Sighting {
  std::size_t landmark = 0;
  MapPoint point;
  Vec2 pixel = Vec2::Zero();
  Mat2 covariance = Mat2::Identity();
};

struct PoseFit {
  Pose T_CV = Pose::Identity();
  Mat6 covariance = Mat6::Zero();  // of position, then orientation, both in C
  std::vector<Sighting> inliers;
  double median_error = 0;  // pixels
};

// Iteratively reweighted Gauss-Newton from a close guess. Each point counts by the uncertainty of
// its pixel and of its depth. Nothing if the points do not fix a pose.
std::optional<PoseFit> refine_pose(const Pinhole& camera, const std::vector<Sighting>& sightings,
                                   const Pose& guess);

// RANSAC, then refine_pose: for a rough guess, and sightings of which most may be wrong.
std::optional<PoseFit> find_pose(const Pinhole& camera, const std::vector<Sighting>& sightings,
                                 const Pose& guess);

}  // namespace footing::stereo
