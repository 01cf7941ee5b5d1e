// The `vision.poses` and `vision.latency` settings, for a bag.
#pragma once

#include <memory>

#include "footing/config.hpp"
#include "io/stream/source.hpp"

namespace footing {

// Adds the poses of the file, if one is set, and holds every pose back by the latency.
std::unique_ptr<Source> with_replayed_poses(std::unique_ptr<Source> bag, const Config& config);

}  // namespace footing
