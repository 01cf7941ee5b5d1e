// The map pose, and the transform from the map to the odom frame (REP 105).
#pragma once

#include <string>
#include <vector>

#include "footing/config.hpp"
#include "live/dds/participant.hpp"
#include "live/output_messages.hpp"

namespace footing::live {

class MapPublisher {
 public:
  // Throws Error.
  MapPublisher(Participant& participant, const Config& config, const FrameNames& frames,
               const std::string& topic);

  // `tf` is null if nothing goes on tf.
  void publish(const State& state, double rate_variance, Publisher* tf);

 private:
  FrameNames frames_;  // with the map for the world
  bool on_tf_;
  std::vector<Transform> map_to_odom_;
  Publisher odometry_;
  std::string bytes_;
};

}  // namespace footing::live
