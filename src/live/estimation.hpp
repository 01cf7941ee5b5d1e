// The one thread that runs the estimator.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "footing/estimator.hpp"
#include "io/stream/source.hpp"
#include "live/diagnosis.hpp"
#include "live/worker.hpp"

namespace footing::live {

class Estimation {
 public:
  // Over a second of three streams at 1 kHz.
  static constexpr std::size_t kCapacity = 4096;

  // Both run on the estimation thread.
  struct Listeners {
    std::function<void(const State&)> on_estimate;
    std::function<void(const Arrival&)> on_sample;  // each that the estimator saw, in its order
  };

  Estimation(Estimator estimator, Listeners listeners);

  // From any thread. It never waits for the estimator.
  void push(const Arrival& arrival) { worker_.push(arrival); }

  // Covers the time since the last call.
  Diagnosis diagnose(Instant now);

  // Works off the queue, stops, and gives a sentence for each kind of sample that was left out.
  std::vector<std::string> finish();
  std::size_t estimates() const;

 private:
  void take(const Arrival& arrival);
  void step(const Arrival& arrival);
  std::vector<std::string> losses() const;

  Estimator estimator_;
  Listeners listeners_;
  Instant last_other_;  // when a sample that is not the IMU's was last used
  bool imu_comes_close_behind_ = false;

  mutable std::mutex mutex_;  // for this group
  std::size_t estimates_ = 0;
  Instant last_estimate_;
  Health latest_;
  double height_above_feet_ = 0;  // these three are the latest estimate's
  double joint_delay_ = 0;
  double camera_delay_ = 0;
  Health recent_{0};  // every condition since the last diagnosis, however brief
  std::map<std::pair<std::size_t, Status>, std::size_t> refused_;  // by stream and cause

  std::size_t dropped_ = 0;
  Instant overloaded_until_;

  Worker<Arrival> worker_;
};

}  // namespace footing::live
