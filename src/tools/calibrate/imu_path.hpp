// The IMU's motion through a stretch by its own readings alone, and how that motion may be wrong.
#pragma once

#include <vector>

#include "tools/calibrate/model.hpp"

namespace footing::calibrate {

class ImuPath {
 public:
  struct Point {
    double t = 0;
    Mat3 R_WI;
    Vec3 p_WI;
    Vec3 v_WI;
  };

  ImuPath(const Stretch& stretch, const Stretch::Start& start, const ImuModel& imu);

  // `t` is on the IMU's clock.
  Point at(double t) const;

 private:
  std::vector<Point> points_;
};

// The path's errors, as linear functions of independent causes that each have variance 1: first
// the errors of the start, then the IMU's noise in each short interval.
class PathErrors {
 public:
  using Effect = Eigen::Matrix<double, 3, Eigen::Dynamic>;
  struct Effects {
    Effect attitude;  // a small rotation about the world's axes
    Effect velocity;
    Effect position;
  };

  PathErrors(const Stretch& stretch, const ImuPath& path, const Model& model);

  Eigen::Index cause_count() const { return nodes_[0].attitude.cols(); }
  Effects at(double t) const;
  // Corrects a start by the likeliest values of the causes.
  void correct(const Eigen::VectorXd& causes, Stretch::Start& start) const;

 private:
  std::vector<Effects> nodes_;
};

}  // namespace footing::calibrate
