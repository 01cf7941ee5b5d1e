// Opens whatever a user calls a log: a folder of CSV files, a bag, or a folder of stereo images.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "footing/config.hpp"
#include "io/stream/source.hpp"

namespace footing {

// The -c and --set options.
struct ConfigOptions {
  void declare(Command& command);
  // Reads `log`/robot.yaml where it exists, then each file, then each override. If those name no
  // URDF, a bag's own is taken.
  Config load(const std::string& log = "") const;

  std::vector<std::string> files;
  std::vector<std::string> overrides;
};

std::unique_ptr<Source> open_input(const std::string& log, const Config& config,
                                   const Names& names);

// Throws Error if writing `output` would destroy a part of the log or a config.
void check_is_no_input(const std::string& output, const std::string& log,
                       const ConfigOptions& options, const Config& config);

}  // namespace footing
