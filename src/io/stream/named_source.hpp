// The `sources.*` settings, as far as readers and writers need them.
#pragma once

#include <string>
#include <vector>

#include "footing/config.hpp"

namespace footing {

struct NamedSource {
  bool is_in_map() const { return kind == "absolute" || kind == "position"; }
  bool gives_poses() const { return kind == "absolute" || kind == "relative"; }
  bool gives_velocities() const { return kind == "velocity"; }
  // Such as "sources.lidar.topic".
  std::string key(const char* setting) const;

  std::string name;
  std::string kind;
  double position_noise = 0;
  double orientation_noise = 0;
  double velocity_noise = 0;
  bool is_ignored = false;  // by `log.ignore`
};

// In the order of Estimator::source_names(). Throws Error if a name is a stream's.
std::vector<NamedSource> named_sources(const Config& config);

// Whether the estimate has a map pose.
bool has_map(const std::vector<NamedSource>& sources);

}  // namespace footing
