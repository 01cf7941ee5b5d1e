// A log folder as a Source. docs/formats.md describes its files.
#pragma once

#include <memory>
#include <string>

#include "footing/config.hpp"
#include "io/stream/source.hpp"

namespace footing {

// Throws Error if the folder lacks a stream that the configuration needs.
std::unique_ptr<Source> open_log(const std::string& folder, const Config& config,
                                 const Names& names);

}  // namespace footing
