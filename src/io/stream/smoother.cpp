#include "io/stream/smoother.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <utility>

#include "core/math/rotation.hpp"
#include "core/math/time.hpp"

namespace footing {
namespace {

constexpr Time kNever = std::numeric_limits<Time>::max();
constexpr Time kLongestCarry = 1'000'000'000;

// A look costs in proportion to the window, so a long one is looked at less often. No state then
// loses more than a tenth of its lag.
constexpr int kLooksPerWindow = 10;

// The fixes give the map's position and heading, and the odometry only its tilt.
void tilt_map_pose(State& state) {
  const Mat3 R_MW = state.map.R_MB * state.R_WB.transpose();
  const double heading = std::atan2(R_MW(1, 0) - R_MW(0, 1), R_MW(0, 0) + R_MW(1, 1));
  state.map.R_MB = exp_rotation(heading * Vec3::UnitZ()) * state.R_WB;
}

}  // namespace

Smoother::Smoother(Estimator& estimator, const Config& config,
                   std::function<void(const State&)> output)
    : estimator_(estimator),
      output_(std::move(output)),
      stride_(std::max(1, config.integer("estimator.window") / kLooksPerWindow)) {}

void Smoother::step() {
  const State& state = estimator_.state();
  if (!held_.empty() && state.t <= held_.back().t) {  // the clock jumped back
    release_before(kNever);
    window_.clear();
  }
  held_.push_back(state);
  steps_ = (steps_ + 1) % stride_;
  if (steps_ != 0) return;
  const std::vector<State>& window = estimator_.smoothed();
  if (!window.empty()) release_before(window.front().t);
  window_ = window;
}

void Smoother::finish() {
  const std::vector<State>& window = estimator_.smoothed();
  if (!window.empty()) release_before(window.front().t);
  window_ = window;
  release_before(kNever);
}

void Smoother::release_before(Time t) {
  for (; !held_.empty() && held_.front().t < t; held_.pop_front()) {
    correct(held_.front());
    output_(held_.front());
  }
}

void Smoother::correct(State& state) {
  const auto stage = std::find_if(window_.begin(), window_.end(),
                                  [&](const State& smoothed) { return smoothed.t == state.t; });
  if (stage != window_.end()) {
    correction_ = {state.t,
                   stage->p_WB - state.p_WB,
                   stage->R_WB * state.R_WB.transpose(),
                   stage->v_WB_W - state.v_WB_W,
                   stage->w_WB_B - state.w_WB_B,
                   stage->gyro_bias - state.gyro_bias,
                   stage->accel_bias - state.accel_bias,
                   stage->height_above_feet - state.height_above_feet,
                   stage->joint_delay - state.joint_delay,
                   stage->camera_delay - state.camera_delay};
  }
  const Time age = state.t - correction_.t;
  if (age < 0 || age > kLongestCarry) return;
  const Vec3 shift = correction_.p_WB + to_seconds(age) * correction_.v_WB_W;
  state.p_WB += shift;
  state.p_WG += shift;
  state.v_WG_W += correction_.v_WB_W;
  if (state.has_forces) {
    for (FootState& foot : state.feet) foot.centre_of_pressure_W += shift;
  }
  state.R_WB = correction_.turn_W * state.R_WB;
  if (state.map.has_position) tilt_map_pose(state);
  state.gravity_B = -state.R_WB.row(2);
  state.v_WB_W += correction_.v_WB_W;
  state.v_WB_B = state.R_WB.transpose() * state.v_WB_W;
  state.w_WB_B += correction_.w_WB_B;
  state.gyro_bias += correction_.gyro_bias;
  state.accel_bias += correction_.accel_bias;
  state.height_above_feet += correction_.height_above_feet;
  state.joint_delay += correction_.joint_delay;
  state.camera_delay += correction_.camera_delay;
}

}  // namespace footing
