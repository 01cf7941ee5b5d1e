#include "tools/check/stream_tally.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/math/time.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

// A gap is this many usual steps, and longer than the jitter of an ordinary computer.
constexpr double kGapSteps = 2.5;
constexpr double kShortestGap = 0.05;  // s

// Stamps may be anywhere in their range, where a difference of integers could overflow.
double seconds_between(Time from, Time to) {
  const bool same_sign = (from < 0) == (to < 0);
  return same_sign ? to_seconds(to - from) : to_seconds(to) - to_seconds(from);
}

void check_clock(const char* name, const StreamTally& own, const StreamTally& imu,
                 Findings& findings) {
  const double start = seconds_between(imu.earliest, own.earliest);
  const double end = seconds_between(imu.earliest, own.latest);
  const double length = seconds_between(imu.earliest, imu.latest);
  const double shared = std::min(end, length) - std::max(start, 0.0);
  const std::string spans = fmt::format(
      "The {} stream runs from {:.3f} to {:.3f} s, and the IMU from {:.3f} to {:.3f} s.", name,
      to_seconds(own.earliest), to_seconds(own.latest), to_seconds(imu.earliest),
      to_seconds(imu.latest));
  if (shared < 0 || shared < 0.5 * std::min(length, end - start)) {
    findings.push_back({Severity::Fault, "streams on different clocks", spans,
                        fmt::format("Stamp every stream from one clock. If both began together, "
                                    "add {:.3f} s to the stamps of the {} stream.",
                                    -start, name)});
  } else if (shared < 0.75 * length && length - shared > 2) {
    findings.push_back({Severity::Warning, "stream covers part of the log", spans,
                        "Find why it started late or stopped, and check its unit of time."});
  }
}

}  // namespace

void StreamTally::add(Time t) {
  if (samples++ == 0) {
    earliest = latest = previous = t;
    return;
  }
  const double step = seconds_between(previous, t);
  previous = t;
  earliest = std::min(earliest, t);
  latest = std::max(latest, t);
  if (step <= 0) {
    ++out_of_order;
  } else if (steps >= 5 && step > kShortestGap && step * rate() > kGapSteps) {
    ++gaps;
    longest_gap = std::max(longest_gap, step);
  } else {
    ++steps;
    stepped += step;
  }
}

std::string stream_table(const StreamTallies& streams) {
  std::string table = fmt::format("{:<9}{:>9}{:>10}{:>11}{:>11}{:>6}{:>13}{:>12}{:>14}\n", "stream",
                                  "samples", "rate, Hz", "from, s", "to, s", "gaps", "longest, s",
                                  "not finite", "out of order");
  const Time origin = streams[stream_of<ImuSample>()].earliest;
  for (std::size_t i = 0; i < kStreamCount; ++i) {
    const StreamTally& own = streams[i];
    if (own.samples == 0) continue;
    table += fmt::format("{:<9}{:>9}{:>10.1f} {:>10.3f} {:>10.3f}{:>6}{:>13}{:>12}{:>14}\n",
                         kStreamNames[i], own.samples, own.rate(),
                         seconds_between(origin, own.earliest), seconds_between(origin, own.latest),
                         own.gaps, own.gaps > 0 ? fmt::format("{:.3f}", own.longest_gap) : "-",
                         own.not_finite, own.out_of_order);
  }
  return table;
}

void check_streams(const StreamTallies& streams, Findings& findings) {
  const StreamTally& imu = streams[stream_of<ImuSample>()];
  if (imu.samples == 0) {
    findings.push_back({Severity::Fault, "no IMU", "The log has no IMU samples.",
                        "Record the IMU; in a bag, name its topic as topics.imu."});
    return;
  }
  if (imu.gaps > 0) {
    findings.push_back(
        {Severity::Warning, "gaps in the IMU stream",
         fmt::format("It has {}, of up to {:.3f} s.", counted(imu.gaps, "gap"), imu.longest_gap),
         "Deepen the recorder's queue, or lighten the computer's load."});
  }
  for (std::size_t i = 0; i < kStreamCount; ++i) {
    const StreamTally& own = streams[i];
    if (own.samples == 0) continue;
    if (&own != &imu) check_clock(kStreamNames[i], own, imu, findings);
    if (own.not_finite == 0) continue;
    findings.push_back(
        {2 * own.not_finite > own.samples ? Severity::Fault : Severity::Warning,
         "values that are not finite",
         fmt::format("{} of the {} samples of the {} stream hold one, and are left out.",
                     own.not_finite, own.samples, kStreamNames[i]),
         "Look for empty cells, and for a driver that writes NaN."});
  }
}

}  // namespace footing
