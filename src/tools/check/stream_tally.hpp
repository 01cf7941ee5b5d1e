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
  // The mean step. A gap counts only as far as samples that came in bursts make up for it.
  double period() const;
  double rate() const { return steps == 0 ? 0 : 1 / period(); }
  // Whether the samples that the gaps lack come right after them.
  bool has_bursts() const;

  std::int64_t samples = 0;
  std::int64_t not_finite = 0;
  std::int64_t out_of_order = 0;  // with a stamp that is not after the one before
  std::int64_t gaps = 0;
  double longest_gap = 0;  // s
  Time earliest = 0;
  Time latest = 0;
  Time previous = 0;
  double gap_time = 0;  // s
  // The steps that are far shorter than the mean, and the ordinary ones, with their sums in
  // seconds.
  std::int64_t bunched = 0;
  double bunched_time = 0;
  std::int64_t steps = 0;
  double stepped = 0;
};

// By stream_of().
using StreamTallies = std::array<StreamTally, kMostStreams>;

std::string stream_table(const StreamTallies& streams, const Names& names);

// Streams that are missing, full of holes, or on another clock than the IMU's.
void check_streams(const StreamTallies& streams, const Names& names, Findings& findings);

// Streams that are slow enough to cost accuracy.
void check_rates(const StreamTallies& streams, Findings& findings);

}  // namespace footing
