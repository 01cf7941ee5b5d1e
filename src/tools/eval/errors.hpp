// How far an estimate is from the truth. docs/commands.md defines each figure.
#pragma once

#include <Eigen/Core>
#include <deque>
#include <string_view>
#include <vector>

#include "tools/eval/matcher.hpp"

namespace footing {

// A root mean square over the matches.
struct Figure {
  std::string_view name;
  double value = 0;
  std::string_view unit;
  std::string_view meaning;
};

// Sums the errors of one match after another, in memory that does not grow with their number.
class Errors {
 public:
  // Relative errors are over `interval` seconds.
  explicit Errors(double interval = 1);

  void add(const Match& match);

  long count() const { return count_; }
  // Without those that the matches cannot give: velocity from TUM, for one.
  std::vector<Figure> figures() const;

  // The estimate in the truth's world, with position and heading matched at the first match.
  TrajectoryPoint aligned(const TrajectoryPoint& estimate) const;

 private:
  struct Rms {
    void add(double squared) {
      sum += squared;
      ++count;
    }
    double sum = 0;
    long count = 0;
  };

  void add_attitude(const Match& match);
  void add_position(const Match& match);
  void add_relative(const Match& match);
  Rms best_fit() const;

  Time interval_;
  long count_ = 0;
  Match first_;
  Eigen::Matrix3d R_heading_ = Eigen::Matrix3d::Identity();
  double first_yaw_ = 0;
  double yaw_drift_ = 0;  // unwrapped
  std::deque<Match> recent_;

  Rms velocity_, tilt_, yaw_, horizontal_, height_, from_first_, relative_, relative_angle_;
  Eigen::Vector3d tilt_sum_ = Eigen::Vector3d::Zero();
  // Moments of the two paths, each from its first point, for the best rigid fit.
  Eigen::Vector3d estimate_sum_ = Eigen::Vector3d::Zero();
  Eigen::Vector3d truth_sum_ = Eigen::Vector3d::Zero();
  Eigen::Matrix3d product_sum_ = Eigen::Matrix3d::Zero();
  double square_sum_ = 0;
};

}  // namespace footing
