#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "footing/estimator.hpp"

namespace footing {

// Fixed-lag smoothing with one state for each IMU sample. It holds each state back until its stage
// leaves the window, then corrects it by what the window has learnt since.
class Smoother {
 public:
  Smoother(Estimator& estimator, const Config& config, std::function<void(const State&)> output);

  // After each IMU sample that the estimator accepted.
  void step();
  // After the last.
  void finish();

 private:
  // A stage's smoothed estimate less its first one. It carries over to the samples that follow.
  struct Correction {
    Time t = 0;
    Eigen::Vector3d p_WB = Eigen::Vector3d::Zero();
    Eigen::Matrix3d turn_W = Eigen::Matrix3d::Identity();
    Eigen::Vector3d v_WB_W = Eigen::Vector3d::Zero();
    Eigen::Vector3d w_WB_B = Eigen::Vector3d::Zero();
    Eigen::Vector3d gyro_bias = Eigen::Vector3d::Zero();
    Eigen::Vector3d accel_bias = Eigen::Vector3d::Zero();
    double height_above_feet = 0;
    double joint_delay = 0;
    double camera_delay = 0;
  };

  void release_before(Time t);
  void correct(State& state);

  Estimator& estimator_;
  std::function<void(const State&)> output_;
  int stride_;  // steps between two looks at the window
  int steps_ = 0;
  std::deque<State> held_;
  std::vector<State> window_;  // as of the latest look
  Correction correction_;
};

}  // namespace footing
