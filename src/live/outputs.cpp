#include "live/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/math/time.hpp"

namespace footing::live {
namespace {

constexpr const char* kTfTopic = "/tf";
constexpr const char* kStaticTfTopic = "/tf_static";
constexpr const char* kDiagnosticsTopic = "/diagnostics";

std::string base_frame(const Config& config) {
  for (const char* key : {"live.base_frame", "robot.base", "robot.imu"}) {
    if (config.has(key)) return config.text(key);
  }
  return "base_link";
}

FrameNames frame_names(const Config& config) {
  FrameNames frames{config.text("live.odom_frame"), base_frame(config)};
  const auto unfit = [](const std::string& name) { return name.empty() || name[0] == '/'; };
  if (unfit(frames.odom) || unfit(frames.base) || frames.odom == frames.base) {
    throw Error(fmt::format(
        "live.odom_frame is '{}' and live.base_frame is '{}': tf needs two different names, "
        "without a slash in front",
        frames.odom, frames.base));
  }
  return frames;
}

std::string odometry_topic(const Config& config) {
  std::string name = absolute_topic(config.text("live.odometry"));
  if (name == kTfTopic || name == kStaticTfTopic || name == kDiagnosticsTopic) {
    throw Error(fmt::format("live.odometry: {} is taken; choose another, such as /odom", name));
  }
  return name;
}

std::string map_topic(const Config& config) {
  std::string name = absolute_topic(config.text("live.map_odometry"));
  if (name == kTfTopic || name == kStaticTfTopic || name == kDiagnosticsTopic ||
      name == odometry_topic(config)) {
    throw Error(
        fmt::format("live.map_odometry: {} is taken; choose another, such as /odom_map", name));
  }
  return name;
}

Publisher advertise(Participant& participant, const std::string& name, const OutputType& type) {
  return participant.advertise({name, type.name}, type.hash);
}

bool same_situation(const Diagnosis& a, const Diagnosis& b) {
  return a.name == b.name && a.level == b.level && a.message == b.message;
}

}  // namespace

EstimatePublisher::EstimatePublisher(Participant& participant, const Config& config,
                                     const Names& names)
    : frames_(frame_names(config)),
      tree_(config, frames_, names.joints),
      gyro_noise_(config.number("imu.gyro_noise")),
      odometry_(advertise(participant, odometry_topic(config), kOdometryType)) {
  if (has_map(names.sources)) map_.emplace(participant, config, frames_, map_topic(config));
  if (!names.joints.empty()) {
    forces_.emplace(participant, absolute_topic(config.text("live.forces")), names.feet,
                    frames_.base);
  }
  if (!config.flag("live.tf")) return;
  tf_ = advertise(participant, kTfTopic, kTfType);
  if (const std::vector<Transform> fixed = tree_.fixed(); !fixed.empty()) {
    encode_tf(wall_time(), fixed, bytes_);
    participant.advertise({kStaticTfTopic, kTfType.name}, kTfType.hash, true).publish(bytes_);
  }
}

void EstimatePublisher::observe(const Sample& sample) {
  const auto* joints = std::get_if<JointSample>(&sample);
  if (joints == nullptr) return;
  for (int i = 0; i < joints->position.size(); ++i) {
    if (!std::isfinite(joints->position[i])) return;
  }
  positions_ = joints->position;
}

void EstimatePublisher::publish(const State& state) {
  // A density becomes the variance of one sample through the usual period, not a gap or a jump.
  const double period = previous_ ? to_seconds(state.t - *previous_) : 0;
  if (period > 0 && period < 0.1) imu_period_ += 0.05 * (period - imu_period_);
  previous_ = state.t;

  const double rate_variance = gyro_noise_ * gyro_noise_ / imu_period_;
  encode_odometry(state, rate_variance, frames_, bytes_);
  odometry_.publish(bytes_);
  if (map_) map_->publish(state, rate_variance, tf_ ? &*tf_ : nullptr);
  if (forces_) forces_->publish(state);
  if (!tf_) return;
  if (const std::vector<Transform>& moving = tree_.moving(state, positions_); !moving.empty()) {
    encode_tf(state.t, moving, bytes_);
    tf_->publish(bytes_);
  }
}

DiagnosticsPublisher::DiagnosticsPublisher(Participant& participant, const Config& config)
    : publisher_(advertise(participant, kDiagnosticsTopic, kDiagnosticsType)),
      hardware_(base_frame(config)) {}

void DiagnosticsPublisher::update(const Diagnoses& diagnoses, Instant now) {
  if (now < due_ && std::equal(diagnoses.begin(), diagnoses.end(), published_.begin(),
                               published_.end(), same_situation)) {
    return;
  }
  encode_diagnostics(wall_time(), diagnoses, hardware_, bytes_);
  publisher_.publish(bytes_);
  published_ = diagnoses;
  due_ = now + std::chrono::seconds(1);
}

}  // namespace footing::live
