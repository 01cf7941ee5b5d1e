// Brings memory into the cache while other work goes on. A processor stalls on requests that come
// too many at once, or drops them, so they are queued, and that work lets a few out now and then.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace footing {

inline constexpr std::size_t kCacheLine = 64;  // bytes

class Prefetcher {
 public:
  // The last to be added is fetched first. Beyond its room it forgets them, which only costs time.
  void add(const void* start, std::size_t size) noexcept {
    if (count_ == ranges_.size()) return;
    const std::size_t lead = reinterpret_cast<std::uintptr_t>(start) % kCacheLine;
    ranges_[count_++] = {static_cast<const std::byte*>(start),
                         static_cast<int>((lead + size + kCacheLine - 1) / kCacheLine)};
  }

  // After the last add(). To look up a page stalls as well, but several lookups overlap.
  void find_pages() const noexcept {
    constexpr int kPage = 4096 / kCacheLine;
    for (std::size_t i = 0; i < count_; ++i) {
      const auto& [start, lines] = ranges_[i];
      for (int line = 0; line < lines - 1; line += kPage)
        __builtin_prefetch(start + line * kCacheLine);
      __builtin_prefetch(start + (lines - 1) * kCacheLine);
      asm volatile("");  // or GCC drops the function, as one without effect
    }
  }

  bool is_done() const noexcept { return count_ == 0; }

  // Each asks for about as many lines as memory delivers meanwhile: in 40 ns, and in 100 ns.
  void before_short_work() noexcept {
    if (!is_done()) fetch(10);
  }
  void before_long_work() noexcept {
    if (!is_done()) fetch(22);
  }

 private:
  struct Range {
    const std::byte* start;
    int lines;
  };

  [[gnu::noinline]] void fetch(int lines) noexcept {
    while (lines > 0 && !is_done()) {
      Range& range = ranges_[count_ - 1];
      const int taken = std::min(range.lines, lines);
      for (int i = 0; i < taken; ++i) __builtin_prefetch(range.start + i * kCacheLine);
      lines -= taken;
      range.lines -= taken;
      if (range.lines == 0) {
        --count_;
      } else {
        range.start += taken * kCacheLine;
      }
    }
  }

  std::array<Range, 24> ranges_{};
  std::size_t count_ = 0;
};

}  // namespace footing
