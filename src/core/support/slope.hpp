// The slope of the ground under the last few footholds.
#pragma once

#include <Eigen/LU>

#include "core/math/rotation.hpp"

namespace footing {

// A least-squares fit of rise against run over pairs of footholds, which forgets with distance.
class Slope {
 public:
  // `variance` is that of the rise, step.z().
  void add(const Vec3& step, double variance) noexcept {
    information_ += step.head<2>() * step.head<2>().transpose() / variance;
    moment_ += step.head<2>() * step.z() / variance;
  }
  void forget(double keep) noexcept {
    information_ *= keep;
    moment_ *= keep;
  }

  // Rise over run, in the world's x and y. `prior` is its standard deviation without any footholds.
  Eigen::Vector2d gradient(double prior) const noexcept {
    return (information_ + Eigen::Matrix2d::Identity() / (prior * prior)).inverse() * moment_;
  }

 private:
  Eigen::Matrix2d information_ = Eigen::Matrix2d::Zero();
  Eigen::Vector2d moment_ = Eigen::Vector2d::Zero();
};

}  // namespace footing
