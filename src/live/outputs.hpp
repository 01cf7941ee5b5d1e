// The topics that the node publishes.
#pragma once

#include <optional>
#include <string>

#include "footing/config.hpp"
#include "live/dds/participant.hpp"
#include "live/force_publisher.hpp"
#include "live/frame_tree.hpp"
#include "live/map_publisher.hpp"
#include "live/output_messages.hpp"

namespace footing::live {

// The odometry, the tf and the forces.
class EstimatePublisher {
 public:
  // Throws Error.
  EstimatePublisher(Participant& participant, const Config& config, const Names& names);

  // Both from one thread. The tf may need the joints.
  void publish(const State& state);
  void observe(const Sample& sample);

  std::string warning() const { return tf_ ? tree_.warning() : ""; }

 private:
  FrameNames frames_;
  FrameTree tree_;
  JointValues positions_;
  double gyro_noise_;
  Publisher odometry_;
  std::optional<Publisher> tf_;
  std::optional<MapPublisher> map_;
  std::optional<ForcePublisher> forces_;
  std::optional<Time> previous_;
  double imu_period_ = 0.005;  // a guess, until there are samples to tell
  std::string bytes_;
};

class DiagnosticsPublisher {
 public:
  DiagnosticsPublisher(Participant& participant, const Config& config);

  // Publishes once a second, and at once if a level or a message has changed.
  void update(const Diagnoses& diagnoses, Instant now);

 private:
  Publisher publisher_;
  std::string hardware_;
  Diagnoses published_;
  Instant due_;
  std::string bytes_;
};

}  // namespace footing::live
