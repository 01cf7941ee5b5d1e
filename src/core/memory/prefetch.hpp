#pragma once

#include <array>
#include <cstddef>

namespace footing {

struct alignas(64) CacheLine {
  std::array<std::byte, 64> bytes;
};

// Starts to bring some memory into the cache, and does not wait for it.
inline void prefetch(const void* start, std::size_t size) {
  for (std::size_t at = 0; at < size; at += sizeof(CacheLine))
    __builtin_prefetch(static_cast<const std::byte*>(start) + at, 0, 2);
}

}  // namespace footing
