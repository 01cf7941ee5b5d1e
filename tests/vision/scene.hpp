// A textured room with a crate in it, rendered by ray casting through a stereo camera's lenses.
// The room is z-up, 5 m square and 2.5 m high, with the origin in the middle of its floor.
#pragma once

#include <Eigen/Geometry>
#include <random>
#include <vector>

#include "vision/image_file.hpp"

namespace footing::test {

// A camera at `position` that is turned by `yaw` from +x and pitched down by `pitch`.
Eigen::Isometry3d looking(const Eigen::Vector3d& position, double yaw, double pitch);

struct Pair {
  GreyImage left;
  GreyImage right;
};

class Scene {
 public:
  explicit Scene(const StereoCalibration& calibration, unsigned seed = 1);

  Pair render(const Eigen::Isometry3d& T_WL);

  double noise = 2;  // grey levels
  double gain = 1;
  Eigen::Vector3d crate = {1.6, 0.6, 0.3};  // the centre of a cube of 0.6 m

 private:
  using Rays = std::vector<Eigen::Vector3f>;

  GreyImage render(const Camera& camera, const Rays& rays, const Eigen::Isometry3d& T_WC);
  float shade(const float* origin, const float* direction) const;
  float texel(float a, float b) const;

  StereoCalibration calibration_;
  std::mt19937 random_;
  std::vector<float> texture_;
  Rays left_rays_;
  Rays right_rays_;
};

// A box blur over (2 across + 1) by (2 down + 1) pixels.
GreyImage blurred(const GreyImage& image, int across, int down);

}  // namespace footing::test
