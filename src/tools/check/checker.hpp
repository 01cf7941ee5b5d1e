// Finds set-up mistakes from a log's own data, in bounded memory. docs/troubleshooting.md lists
// them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/kinematics/kinematics.hpp"
#include "footing/state.hpp"
#include "tools/check/dead_reckoning.hpp"
#include "tools/check/finding.hpp"
#include "tools/check/stream_tally.hpp"
#include "tools/check/stretch.hpp"

namespace footing {

// The config with robot.joints extended by those that lead to the URDF's other IMUs, so that a
// Checker can tell which IMU was recorded. Nothing if there are no such joints.
std::optional<Config> with_joints_to_other_imus(const Config& config);

class Checker {
 public:
  // Throws Error.
  explicit Checker(const Config& config);

  const Names& names() const { return names_; }
  const StreamTallies& streams() const { return streams_; }

  // These only count and copy. The estimates are optional.
  void add(const Arrival& arrival);
  void add(const State& state);

  // Call one of these, once, at the end. Faults come first.
  Findings findings(Search search = Search::Thorough);
  // For `footing run`: a sentence or three on each fault.
  std::vector<std::string> warnings();

 private:
  bool fits(const Sample& sample) const;
  void examine(Stretch& stretch, Search search, Findings& findings) const;
  void check_poses(const Stretch& stretch, const DeadReckoning& imu, Search search,
                   Findings& findings) const;
  void check_aiding(Findings& findings) const;
  double start_of(std::size_t stream) const;

  Config config_;
  std::shared_ptr<const Kinematics> kinematics_;
  Names names_;
  StreamTallies streams_;
  StretchPicker stretches_;
  std::int64_t estimates_ = 0;
  std::int64_t strained_estimates_ = 0;
};

}  // namespace footing
