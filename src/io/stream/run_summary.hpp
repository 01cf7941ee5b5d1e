#pragma once

#include <array>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "footing/config.hpp"
#include "footing/state.hpp"
#include "io/stream/source_usage.hpp"
#include "io/stream/streams.hpp"

namespace footing {

// What became of a run's samples and how its estimates fared, in constant memory.
class RunSummary {
 public:
  RunSummary(const Config& config, const Names& names);

  void add(const Sample& sample, Status status);
  // Each estimate, with the time that the estimator took over it.
  void add(const State& state, double step_seconds);

  // Throws Error if the input cannot have given a meaningful estimate.
  void check_usable() const;
  // A sentence each: refused samples, streams that cover little, an estimate never trusted.
  std::vector<std::string> warnings() const;
  // A few lines, for a run that took `seconds`.
  std::string text(double seconds) const;

 private:
  struct Stream {
    long total = 0;
    long accepted = 0;
    std::map<Status, long> refused;
    // Refusals count once an IMU sample follows: a stream may well outlast the IMU's.
    std::map<Status, long> refused_lately;
    Time earliest = std::numeric_limits<Time>::max();
    Time latest = std::numeric_limits<Time>::min();
  };

  void check_stream(std::size_t index) const;
  double step_quantile(double share) const;
  std::string conditions_text(int first_bit, int end_bit) const;

  Names names_;
  SourceUsage sources_;
  std::optional<std::size_t> leg_stream_;  // joints or feet, whichever the robot needs
  std::vector<Stream> streams_;

  long estimates_ = 0;
  long untrusted_ = 0;
  std::array<long, 32> conditions_{};  // estimates with each bit of Health::conditions
  Time previous_ = 0;
  double duration_ = 0;  // without jumps of the clock

  std::array<long, 1024> step_counts_{};  // by the logarithm of the step's time
  double longest_step_ = 0;
};

}  // namespace footing
