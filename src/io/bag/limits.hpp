// What a bag may ask of us. Each limit is far above real use; docs/bags.md states them.
#pragma once

#include <cstddef>

namespace footing {

inline constexpr std::size_t kMebibyte = std::size_t{1} << 20U;

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
inline constexpr std::size_t kLargestChunk = kMebibyte;  // so that a fuzzer reaches it quickly
#else
inline constexpr std::size_t kLargestChunk = 512 * kMebibyte;  // or record, packed or not
#endif
inline constexpr std::size_t kLargestMessage = kLargestChunk / 32;  // on a topic that we read
inline constexpr std::size_t kLargestBacklog = kLargestChunk * 2;   // of messages being sorted
inline constexpr std::size_t kLargestMetadata = 16 * kMebibyte;
inline constexpr std::size_t kMostChannels = 65536;
inline constexpr std::size_t kLongestDefinition = 16384;  // of a vendor's message
inline constexpr std::size_t kLongestName = 1024;
// How many times its size a compressed file may unpack to, beyond kLargestChunk.
inline constexpr std::size_t kLargestExpansion = 1000;

}  // namespace footing
