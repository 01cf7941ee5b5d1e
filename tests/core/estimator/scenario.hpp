// A simulated run, held in memory so that a test can spoil it before the estimator sees it.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "footing/estimator.hpp"
#include "tools/sim/simulation.hpp"

namespace footing {

constexpr Time seconds(double s) { return static_cast<Time>(s * 1e9); }

// Without a camera.
SimOptions walking(const std::string& kind, double duration = 5);
SimOptions with_camera(SimOptions options);

struct Errors {
  double velocity = 0;  // RMS, in the base frame
  double worst_velocity = 0;
  double tilt = 0;           // RMS
  double velocity_nees = 0;  // means, for each dimension
  double tilt_nees = 0;
  std::uint32_t conditions = 0;  // all that were seen
  bool is_finite = true;
  State last;

  bool saw(Condition condition) const { return Health{conditions}.has(condition); }
};

class Scenario {
 public:
  explicit Scenario(const SimOptions& options);

  // Calls `change` on each sample of one type whose stamp is in [from, to) seconds.
  template <class Kind, class Change>
  void each(double from, double to, Change change) {
    for (Arrival& arrival : arrivals) {
      Kind* sample = std::get_if<Kind>(&arrival.sample);
      if (sample != nullptr && sample->t >= seconds(from) && sample->t < seconds(to))
        change(*sample);
    }
  }
  template <class Kind>
  void remove(double from = 0, double to = 1e6) {
    remove_if([=](const Sample& sample) {
      return std::holds_alternative<Kind>(sample) && stamp(sample) >= seconds(from) &&
             stamp(sample) < seconds(to);
    });
  }
  void remove_if(const std::function<bool(const Sample&)>& is_unwanted);
  void sort_by_arrival();

  // Errors against the truth from `from` seconds on. `watch` sees every estimate.
  Errors run(double from = 1, const std::function<void(const State&)>& watch = {}) const;

  Simulation simulation;
  Config config;
  std::vector<Arrival> arrivals;
};

Status feed(Estimator& estimator, const Sample& sample);

}  // namespace footing
