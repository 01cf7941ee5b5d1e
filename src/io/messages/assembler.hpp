// Puts a sample together from messages that hold a part each: a limb's joints, or a foot's force.
#pragma once

#include <algorithm>
#include <bitset>
#include <cstdlib>
#include <optional>
#include <vector>

#include "footing/samples.hpp"

namespace footing {

// Decides when; the caller keeps the values, one in each slot. Parts with nearly the same stamp
// form a round. A round is over once it has every slot, or else when the next begins, and then the
// slots that it lacks keep their last values.
class Assembler {
 public:
  using Slots = std::bitset<kMaxJoints>;

  explicit Assembler(std::size_t slots) : stamps_(slots) {}

  // Whether a part comes too late for the round that is open, so that it must be closed first.
  bool begins_round(Time t, const Slots& slots) const {
    return fresh_.any() && ((fresh_ & slots).any() || std::abs(t - newest_) > kRound);
  }

  void add(Time t, const Slots& slots) {
    newest_ = fresh_.any() ? std::max(newest_, t) : t;
    fresh_ |= slots;
    for (std::size_t i = 0; i < stamps_.size(); ++i) {
      if (slots[i]) stamps_[i] = t;
    }
  }

  bool complete() const { return fresh_.count() == stamps_.size(); }

  // A slot that was never filled, or too long ago for its value to stand in.
  std::optional<std::size_t> missing() const {
    for (std::size_t i = 0; i < stamps_.size(); ++i) {
      const std::optional<Time> stamp = stamps_[i];
      if (!stamp || std::abs(newest_ - *stamp) > kStale) return i;
    }
    return std::nullopt;
  }

  // Gives the stamp of the round.
  Time close() {
    fresh_.reset();
    return newest_;
  }

 private:
  static constexpr Time kRound = 250'000;
  static constexpr Time kStale = 100'000'000;

  std::vector<std::optional<Time>> stamps_;
  Slots fresh_;
  Time newest_ = 0;
};

}  // namespace footing
