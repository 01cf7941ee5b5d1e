// Leaves out an Imu message whose stamp is far from those on both sides of it, as the reader of a
// log folder does. It would misplace the unstamped messages and the poses around it.
#pragma once

#include <cstdlib>
#include <deque>
#include <optional>

#include "io/bag/bag_reader.hpp"

namespace footing {

class StrayFilter {
 public:
  // `imu_topic` is as in BagMessage; without one, everything passes.
  StrayFilter(BagReader& reader, std::optional<std::size_t> imu_topic)
      : reader_(reader), imu_topic_(imu_topic) {}

  bool next(BagMessage& message) {
    while (take(message)) {
      const std::optional<Time> t = imu_stamp(message);
      if (!t) return true;
      if (!is_stray(*t)) {
        previous_ = t;
        return true;
      }
      ++strays_;
    }
    return false;
  }

  std::size_t strays() const { return strays_; }

 private:
  bool take(BagMessage& message) {
    if (ahead_.empty()) return reader_.next(message);
    message = std::move(ahead_.front());
    ahead_.pop_front();
    return true;
  }

  std::optional<Time> imu_stamp(const BagMessage& message) const {
    if (message.topic != imu_topic_) return std::nullopt;
    Wire wire(message.encoding, message.bytes);
    const Time t = wire.header();
    return wire.ok() ? std::optional(t) : std::nullopt;
  }

  bool is_stray(Time t) {
    constexpr Time kOrdinaryStep = 20'000'000;
    constexpr std::size_t kMostAhead = 64;
    if (!previous_ || std::abs(t - *previous_) <= kOrdinaryStep) return false;
    for (std::size_t i = 0; i < kMostAhead; ++i) {
      if (i == ahead_.size()) {
        BagMessage message;
        if (!reader_.next(message)) break;
        ahead_.push_back(std::move(message));
      }
      if (const std::optional<Time> following = imu_stamp(ahead_[i])) {
        return std::abs(*following - *previous_) < std::abs(*following - t);
      }
    }
    return false;
  }

  BagReader& reader_;
  std::optional<std::size_t> imu_topic_;
  std::deque<BagMessage> ahead_;
  std::optional<Time> previous_;
  std::size_t strays_ = 0;
};

}  // namespace footing
