#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

#include "core/math/rotation.hpp"

namespace footing::stereo {

using Vec2 = Eigen::Vector2d;
using Mat2 = Eigen::Matrix2d;
using Pose = Eigen::Isometry3d;

// The ideal pair that rectification makes. In this folder, C is its left camera.
struct Pinhole {
  int width = 0;
  int height = 0;
  double focal = 0;
  Vec2 centre = Vec2::Zero();
  double baseline = 0;

  Vec2 project(const Vec3& point) const { return focal * point.head<2>() / point.z() + centre; }

  Eigen::Matrix<double, 2, 3> project_jacobian(const Vec3& point) const {
    Eigen::Matrix<double, 2, 3> J;
    J << 1, 0, -point.x() / point.z(), 0, 1, -point.y() / point.z();
    return focal / point.z() * J;
  }

  // The point at depth 1 that appears at `pixel`.
  Vec3 ray(const Vec2& pixel) const { return ((pixel - centre) / focal).homogeneous(); }

  double inverse_depth(double disparity) const { return disparity / (focal * baseline); }

  bool contains(const Vec2& pixel, double margin) const {
    return pixel.x() >= margin && pixel.x() <= width - 1 - margin && pixel.y() >= margin &&
           pixel.y() <= height - 1 - margin;
  }
};

}  // namespace footing::stereo
