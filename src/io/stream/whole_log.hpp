// Settings for the best estimate that a whole log allows, from a first pass over it.
#pragma once

#include <functional>

#include "footing/config.hpp"
#include "footing/state.hpp"
#include "io/stream/source.hpp"

namespace footing {

// The longest window carries tilt, velocity and the IMU's delay back by some seconds. The biases
// take longer to learn, and tilt and heading depend on them, so the first pass learns them for the
// second to start from. Neither pass needs more memory for a longer log.
class WholeLog {
 public:
  // Reads `source` to its end, and calls `on_step` for each IMU sample.
  WholeLog(const Config& config, Source& source, const std::function<void()>& on_step);

  // For the second pass, which is to be smoothed.
  const Config& config() const { return config_; }
  // Makes the biases of the second pass mean what they would with the user's own config.
  void restore_biases(State& state) const;

 private:
  Config config_;
  Eigen::Vector3d gyro_bias_ = Eigen::Vector3d::Zero();
  Eigen::Vector3d accel_bias_ = Eigen::Vector3d::Zero();
};

}  // namespace footing
