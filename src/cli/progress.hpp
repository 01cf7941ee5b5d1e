#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>

namespace footing {

// A line on the terminal that is rewritten as the work goes on, and gone after it.
class Progress {
 public:
  Progress(const char* activity, bool wanted)
      : activity_(activity), wanted_(wanted && isatty(STDERR_FILENO) != 0) {}
  ~Progress() {
    if (wanted_) std::fputs("\r\033[K", stderr);
  }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  // `share` is from 0 to 1.
  void show(double share) {
    if (!wanted_ || Clock::now() - shown_ < std::chrono::milliseconds(100)) return;
    shown_ = Clock::now();
    fmt::print(stderr, "\r{}: {:3.0f}%", activity_, 100 * share);
  }

 private:
  using Clock = std::chrono::steady_clock;

  const char* activity_;
  bool wanted_;
  Clock::time_point shown_;
};

}  // namespace footing
