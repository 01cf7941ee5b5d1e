// What the page shows, gathered one estimate at a time.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "footing/state.hpp"
#include "tools/eval/errors.hpp"
#include "tools/eval/matcher.hpp"
#include "tools/report/trace.hpp"

namespace footing {

// The motion of the base: estimated or true, both in the estimate's world.
struct MotionTraces {
  std::array<Trace, 3> velocity;  // in the base's axes
  std::array<Trace, 3> rpy;
  Trace height;
  Track path;
};

// When something held, and for how many estimates.
struct Occurrences {
  void add(double t) {
    times.add(t, 1);
    ++count;
  }

  Trace times;
  std::int64_t count = 0;
};

struct FootHistory {
  Trace contact;  // 0 or 1
  std::int64_t contact_count = 0;
  Occurrences slips;
  std::array<Trace, 3> force;
};

struct SourceHistory {
  Trace used;  // 0 or 1
  std::int64_t used_count = 0;
  Occurrences rejections;
};

struct MapHistory {
  Track path;
  Trace height;
  Trace horizontal_margin;  // 3 sigma
};

struct VelocityError {
  Trace error;
  Band band;  // 3 sigma
  std::int64_t count = 0;
  std::int64_t inside_count = 0;
};

class StepTimes {
 public:
  void add(double t, double microseconds);
  // The time that this share of the steps stayed within, to about 1%.
  double quantile(double share) const;

  Trace trace;
  double longest = 0;

 private:
  std::map<int, std::int64_t> counts_;  // by the logarithm of the time
  std::int64_t total_ = 0;
};

class History {
 public:
  // `truth_file` may be empty.
  History(std::size_t foot_count, const std::string& truth_file, std::size_t source_count = 0);

  void add(const State& state, double step_seconds);
  // Returns what was odd about the truth and the clock.
  std::vector<std::string> finish();

  // Seconds since the first estimate, less any jumps of the clock: the time of every trace.
  double elapsed = 0;
  std::int64_t count = 0;
  std::int64_t trusted_count = 0;
  MotionTraces estimate;
  MotionTraces truth;
  std::array<Band, 3> velocity_band;
  std::array<VelocityError, 3> velocity_error;
  std::array<Trace, 3> gyro_bias;
  std::array<Trace, 3> accel_bias;
  std::array<Trace, 3> external_force;  // empty without forces
  std::vector<FootHistory> feet;
  std::vector<SourceHistory> sources;
  MapHistory map;
  std::map<Condition, Occurrences> conditions;
  StepTimes steps;
  Errors errors;

 private:
  void advance_clock(Time t);
  void add_motion(const State& state);
  void add_forces(const State& state);
  void add_health(const State& state);
  void add_sources(const State& state);
  void add_truth(const Match& match);

  std::optional<Matcher> matcher_;
  Time latest_ = 0;
  std::int64_t clock_jumps_ = 0;
  Eigen::Vector3d rpy_ = Eigen::Vector3d::Zero();     // the latest, unwrapped
  Eigen::Vector3d margin_ = Eigen::Vector3d::Zero();  // the latest 3 sigma of velocity
};

}  // namespace footing
