// The rate, span and gaps of each stream over a whole log.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "io/stream/streams.hpp"
#include "tools/check/finding.hpp"

namespace footing {

struct StreamTally {
  void add(Time t);
  double rate() const { return steps == 0 ? 0 : static_cast<double>(steps) / stepped; }

  std::int64_t samples = 0;
  std::int64_t not_finite = 0;
  std::int64_t out_of_order = 0;  // with a stamp that is not after the one before
  std::int64_t gaps = 0;
  double longest_gap = 0;  // s
  Time earliest = 0;
  Time latest = 0;
  Time previous = 0;
  // The steps that are not gaps, and their sum in seconds.
  std::int64_t steps = 0;
  double stepped = 0;
};

// By Sample::index().
using StreamTallies = std::array<StreamTally, kStreamCount>;

std::string stream_table(const StreamTallies& streams);

// Streams that are missing, full of holes, or on another clock than the IMU's.
void check_streams(const StreamTallies& streams, Findings& findings);

}  // namespace footing
