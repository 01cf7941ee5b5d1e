#include "tools/check/stream_tally.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/math/time.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

// A gap is this many usual steps, and longer than the jitter of an ordinary computer.
constexpr double kGapSteps = 2.5;
constexpr double kShortestGap = 0.05;  // s

// Hz. docs/accuracy.md gives the errors below these.
constexpr double kLeastImuRate = 100;
constexpr double kLeastLegRate = 50;
constexpr double kLeastPoseRate = 5;  // without legs

// Stamps may be anywhere in their range, where a difference of integers could overflow.
double seconds_between(Time from, Time to) {
  const bool same_sign = (from < 0) == (to < 0);
  return same_sign ? to_seconds(to - from) : to_seconds(to) - to_seconds(from);
}

void check_clock(const std::string& name, bool is_source, const StreamTally& own,
                 const StreamTally& imu, Findings& findings) {
  const double start = seconds_between(imu.earliest, own.earliest);
  const double end = seconds_between(imu.earliest, own.latest);
  const double length = seconds_between(imu.earliest, imu.latest);
  const double shared = std::min(end, length) - std::max(start, 0.0);
  const std::string spans = fmt::format(
      "The {} stream runs from {:.3f} to {:.3f} s, and the IMU from {:.3f} to {:.3f} s.", name,
      to_seconds(own.earliest), to_seconds(own.latest), to_seconds(imu.earliest),
      to_seconds(imu.latest));
  // A receiver may find its satellites late, and be recorded for longer.
  if (shared < 0 || (!is_source && shared < 0.5 * std::min(length, end - start))) {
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
  } else if (steps >= 5 && step > kShortestGap && step > kGapSteps * period()) {
    ++gaps;
    gap_time += step;
    longest_gap = std::max(longest_gap, step);
  } else if (steps >= 5 && kGapSteps * step < period()) {
    ++bunched;
    bunched_time += step;
  } else {
    ++steps;
    stepped += step;
  }
}

double StreamTally::period() const {
  if (steps == 0) return 0;
  const double usual = stepped / static_cast<double>(steps);
  const double made_up = std::min(gap_time, usual * static_cast<double>(bunched + gaps));
  return (stepped + bunched_time + made_up) / static_cast<double>(steps + bunched + gaps);
}

bool StreamTally::has_bursts() const {
  return gaps > 0 && 2 * period() * static_cast<double>(bunched) > gap_time;
}

std::string stream_table(const StreamTallies& streams, const Names& names) {
  std::string table = fmt::format("{:<9}{:>9}{:>10}{:>11}{:>11}{:>6}{:>13}{:>12}{:>14}\n", "stream",
                                  "samples", "rate, Hz", "from, s", "to, s", "gaps", "longest, s",
                                  "not finite", "out of order");
  const Time origin = streams[stream_of<ImuSample>()].earliest;
  for (std::size_t i = 0; i < stream_count(names); ++i) {
    const StreamTally& own = streams[i];
    if (own.samples == 0) continue;
    table += fmt::format("{:<9}{:>9}{:>10.1f} {:>10.3f} {:>10.3f}{:>6}{:>13}{:>12}{:>14}\n",
                         stream_name(i, names), own.samples, own.rate(),
                         seconds_between(origin, own.earliest), seconds_between(origin, own.latest),
                         own.gaps, own.gaps > 0 ? fmt::format("{:.3f}", own.longest_gap) : "-",
                         own.not_finite, own.out_of_order);
  }
  return table;
}

void check_streams(const StreamTallies& streams, const Names& names, Findings& findings) {
  const StreamTally& imu = streams[stream_of<ImuSample>()];
  if (imu.samples == 0) {
    findings.push_back({Severity::Fault, "no IMU", "The log has no IMU samples.",
                        "Record the IMU; in a bag, name its topic as topics.imu."});
    return;
  }
  const std::string gaps =
      fmt::format("It has {}, of up to {:.3f} s", counted(imu.gaps, "gap"), imu.longest_gap);
  if (imu.has_bursts()) {
    findings.push_back({Severity::Warning, "IMU stamped in bursts",
                        gaps + ", and the missing samples come together after them.",
                        "Stamp each sample when it is measured, not when it arrives."});
  } else if (imu.gaps > 0) {
    findings.push_back({Severity::Warning, "gaps in the IMU stream", gaps + ".",
                        "Deepen the recorder's queue, or lighten the computer's load."});
  }
  for (std::size_t i = 0; i < stream_count(names); ++i) {
    const StreamTally& own = streams[i];
    if (own.samples == 0) continue;
    const bool is_source = source_of(i, names) != nullptr;
    if (&own != &imu) check_clock(stream_name(i, names), is_source, own, imu, findings);
    // A range sensor says so when it has no echo (REP 117).
    const bool is_range = i == stream_of<RangeSample>();
    if (own.not_finite == 0 || (is_range && own.not_finite < own.samples)) continue;
    findings.push_back(
        {2 * own.not_finite > own.samples && !is_range && !is_source ? Severity::Fault
                                                                     : Severity::Warning,
         "values that are not finite",
         fmt::format("{} of the {} samples of the {} stream hold one, and are left out.",
                     own.not_finite, own.samples, stream_name(i, names)),
         "Look for empty cells, and for a driver that writes NaN."});
  }
}

void check_rates(const StreamTallies& streams, Findings& findings) {
  const auto check = [&](std::size_t stream, double least, const char* cost) {
    const double rate = streams[stream].rate();
    if (rate == 0 || rate > 0.9 * least) return;
    findings.push_back(
        {Severity::Warning, fmt::format("{} rate costs accuracy", kStreamNames[stream]),
         fmt::format("At {:.3g} Hz, {}.", rate, cost),
         fmt::format("Record it at {:g} Hz or more, straight from its driver.", least)});
  };
  check(stream_of<ImuSample>(), kLeastImuRate, "impacts fall between the samples");
  for (const std::size_t legs : {stream_of<JointSample>(), stream_of<FeetSample>()}) {
    check(legs, kLeastLegRate, "a stance has few samples, and its ends are not seen");
  }
  if (streams[stream_of<JointSample>()].samples + streams[stream_of<FeetSample>()].samples == 0) {
    check(stream_of<PoseSample>(), kLeastPoseRate, "the IMU drifts between poses");
  }
}

}  // namespace footing
