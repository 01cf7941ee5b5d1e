// A ROS bag as a source of samples: MCAP, rosbag2's sqlite3, or ROS 1. See docs/bags.md.
#pragma once

#include <memory>
#include <string>

#include "footing/config.hpp"
#include "io/stream/source.hpp"

namespace footing {

// Whether the path is a bag's file or folder, or is named like one.
bool is_bag(const std::string& path);

// Throws Error.
std::unique_ptr<Source> open_bag(const std::string& path, const Config& config, const Names& names);

}  // namespace footing
