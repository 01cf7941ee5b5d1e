// Reads the fields of one serialized message.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "footing/samples.hpp"

namespace footing {

enum class Encoding : std::uint8_t {
  Cdr,   // ROS 2 and DDS, starting with the four bytes that give the byte order
  Ros1,  // little-endian and unpadded
};

// After a read past the end, ok() is false and every read gives zero: check once, at the end.
class Wire {
 public:
  Wire(Encoding encoding, std::string_view bytes);

  bool ok() const { return ok_; }

  template <class Number>
  Number read() {
    const std::string_view field = take(1, sizeof(Number));
    if (field.size() != sizeof(Number)) return 0;
    std::array<char, sizeof(Number)> bytes{};
    std::memcpy(bytes.data(), field.data(), sizeof(Number));
    if (swapped_) std::reverse(bytes.begin(), bytes.end());
    Number number = 0;
    std::memcpy(&number, bytes.data(), sizeof(Number));
    return number;
  }

  template <class Number>
  void skip(std::size_t count = 1) {
    take(count, sizeof(Number));
  }

  // The length of a sequence. It fails if that many elements of `least_size` bytes cannot follow.
  std::size_t length(std::size_t least_size);
  std::string_view byte_sequence() { return take(length(1), 1); }
  std::string_view text();
  std::string_view rest() { return take(bytes_.size() - position_, 1); }
  // Reads a std_msgs/Header and gives its stamp.
  Time header();
  // The same, but it stops before the frame's name.
  Time stamp();

 private:
  std::string_view take(std::size_t count, std::size_t size);

  Encoding encoding_;
  std::string_view bytes_;
  std::size_t position_ = 0;
  std::size_t widest_alignment_ = 1;
  bool swapped_ = false;
  bool ok_ = true;
};

}  // namespace footing
