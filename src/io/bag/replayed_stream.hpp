// The settings for the file and the latency of the camera's poses or a named source, for a bag.
#pragma once

#include <memory>

#include "footing/config.hpp"
#include "io/stream/local_map.hpp"
#include "io/stream/source.hpp"

namespace footing {

// Adds the samples of the stream's file, if one is set, and holds the stream back by its latency.
std::unique_ptr<Source> with_replayed_stream(std::unique_ptr<Source> bag, std::size_t stream,
                                             const Config& config, const Names& names,
                                             const SharedMap& map);

}  // namespace footing
