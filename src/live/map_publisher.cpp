#include "live/map_publisher.hpp"

#include <fmt/format.h>

#include <array>

namespace footing::live {
namespace {

std::string map_frame(const Config& config, const FrameNames& frames) {
  std::string name = config.text("live.map_frame");
  if (name[0] == '/' || name == frames.odom || name == frames.base) {
    throw Error(
        fmt::format("live.map_frame is '{}': tf needs a name other than '{}' and '{}', without a "
                    "slash in front",
                    name, frames.odom, frames.base));
  }
  return name;
}

// The state with the map for its world. Its tilt is the odometry's, and the rest is the map's.
State in_map(const State& state, const Eigen::Matrix3d& R_MW) {
  State moved = state;
  moved.p_WB = state.map.p_MB;
  moved.R_WB = state.map.R_MB;
  const Eigen::Matrix2d turn = R_MW.topLeftCorner<2, 2>();
  moved.covariance.topLeftCorner<6, 6>().setZero();
  moved.covariance.block<2, 2>(3, 3) = turn * state.covariance.block<2, 2>(3, 3) * turn.transpose();
  constexpr std::array<int, 4> kPlace{0, 1, 2, 5};
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < 4; ++j) moved.covariance(kPlace[i], kPlace[j]) = state.map.covariance(i, j);
  }
  return moved;
}

}  // namespace

MapPublisher::MapPublisher(Participant& participant, const Config& config, const FrameNames& frames,
                           const std::string& topic)
    : frames_{map_frame(config, frames), frames.base},
      on_tf_(config.flag("live.map_tf")),
      map_to_odom_{{frames_.odom, frames.odom}},
      odometry_(participant.advertise({topic, kOdometryType.name}, kOdometryType.hash)) {}

void MapPublisher::publish(const State& state, double rate_variance, Publisher* tf) {
  if (!state.map.has_position) return;
  const Eigen::Matrix3d R_MW = state.map.R_MB * state.R_WB.transpose();
  encode_odometry(in_map(state, R_MW), rate_variance, frames_, bytes_);
  odometry_.publish(bytes_);

  // A transform has no covariance, so it could not say that its heading is a guess.
  if (tf == nullptr || !on_tf_ || !state.map.has_heading) return;
  map_to_odom_[0].pose.linear() = R_MW;
  map_to_odom_[0].pose.translation() = state.map.p_MB - R_MW * state.p_WB;
  encode_tf(state.t, map_to_odom_, bytes_);
  tf->publish(bytes_);
}

}  // namespace footing::live
