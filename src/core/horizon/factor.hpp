// The factored problem, as plain data laid out for vector instructions.
#pragma once

#include <array>
#include <cstdint>

namespace footing {

// Three numbers and a zero, so that they fill one vector register.
struct alignas(32) Triple {
  double& operator[](int i) { return lanes[i]; }
  const double& operator[](int i) const { return lanes[i]; }
  std::array<double, 4> lanes;
};

inline double dot(const Triple& a, const Triple& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

// These two work on the zero as well, which lets the compiler use one vector instruction.
inline void add_scaled(Triple& sum, double scale, const Triple& v) {
  sum = {sum[0] + scale * v[0], sum[1] + scale * v[1], sum[2] + scale * v[2],
         sum[3] + scale * v[3]};
}

inline void add_products(Triple& sum, const Triple& a, const Triple& b) {
  for (int i = 0; i < 4; ++i) sum[i] += a[i] * b[i];
}

// A 3x3 matrix. A strip is an array of tiles, side by side: three rows of a wide matrix.
using Tile = std::array<Triple, 3>;

// The blocks in use, each in a slot. The slots have no gaps, so the kernels walk plain arrays.
class Slots {
 public:
  static constexpr int kCapacity = 32;

  int size() const { return size_; }
  int of(int block) const { return slots_[block]; }
  int block_in(int slot) const { return blocks_[slot]; }
  bool has(int block) const { return (in_use_ >> block & 1U) != 0; }
  const std::uint8_t* begin() const { return blocks_.data(); }
  const std::uint8_t* end() const { return blocks_.data() + size_; }

  void clear() { size_ = in_use_ = 0; }
  void add(int block) {
    put(block, size_++);
    in_use_ |= 1U << block;
  }
  // The last block takes its slot.
  void remove(int block) {
    put(block_in(--size_), of(block));
    in_use_ &= ~(1U << block);
  }

 private:
  void put(int block, int slot) {
    slots_[block] = static_cast<std::uint8_t>(slot);
    blocks_[slot] = static_cast<std::uint8_t>(block);
  }

  std::array<std::uint8_t, kCapacity> blocks_{};
  std::array<std::uint8_t, kCapacity> slots_{};
  int size_ = 0;
  std::uint32_t in_use_ = 0;  // a bit for each block
};

// Some items in an array that another owns.
template <class T>
struct Span {
  T* begin() const { return items; }
  T* end() const { return items + count; }
  T* items = nullptr;
  int count = 0;
};

// The sums 0, 1, 1 + 2 and so on. To look one up is quicker than to multiply.
inline constexpr std::array<std::int64_t, Slots::kCapacity + 2> kRowStarts = [] {
  std::array<std::int64_t, Slots::kCapacity + 2> starts{};
  for (std::size_t row = 1; row < starts.size(); ++row) starts[row] = starts[row - 1] + row;
  return starts;
}();

// A mean, by block, and a covariance, by slot: its lower triangle of tiles, row after row.
struct Belief {
  static constexpr int tile_count(int slots) { return slots * (slots + 1) / 2; }
  Tile* row(std::int64_t slot) const { return covariance + kRowStarts[slot]; }
  Tile& variance(int block) const { return row(blocks.of(block))[blocks.of(block)]; }

  Slots blocks;
  Triple* mean = nullptr;
  Tile* covariance = nullptr;
};

// A matrix, or a multiple of the identity, times one block.
struct Term {
  double scalar() const { return numbers[0]; }
  double at(int row, int column) const { return numbers[3 * column + row]; }

  int block;
  std::uint8_t is_scalar;  // not a bool, which may not be copied while it is unset
  std::array<double, 9> numbers;
};

// What a measurement z = H x + noise leaves behind.
struct Gain {
  // The columns of a lower triangular T that makes the innovation's covariance the identity, but
  // with a zero for each row that was already known.
  Tile whitener;
  Triple residual;  // T (z - H x)
  Triple response;  // what the last forward sweep would take from the residual
  Tile* strip;      // T H P, by slot
  Slots blocks;
};

// A term of a Bound, as recorded.
struct Weight {
  Triple vector;
  int block;
};

// Some bounds' values, carried through the later stages as if they were part of the state. They
// come in groups of three, so that each group is like a block.
struct Carried {
  // The covariance of a block of the state with each group.
  Tile* strip(std::int64_t block) const { return cross + block * stride; }
  Belief values;
  Tile* cross = nullptr;
  std::int64_t stride = 0;
};

// One call of assign, increment or observe. The sweeps go through those that a stage has recorded.
struct Step {
  enum class Kind : std::uint8_t { Assign, Increment, Observe };
  Span<const Term> terms;
  Gain* gain;  // for Observe
  int block;   // for the others
  Kind kind;
};

}  // namespace footing
