// One piece of memory, handed out in order, so that what a stage writes lies on few pages.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>

namespace footing {

class Arena {
 public:
  // How many bytes take<T>(count) uses up.
  template <class T>
  static constexpr std::size_t size_of(std::size_t count) {
    return (count * sizeof(T) + sizeof(Cell) - 1) / sizeof(Cell) * sizeof(Cell);
  }

  // Only the first `usual` bytes are brought into memory now; a vector would touch them all.
  Arena(std::size_t room, std::size_t usual) : cells_(new Cell[room / sizeof(Cell)]) {
    std::fill_n(cells_.get(), usual / sizeof(Cell), Cell{});
  }

  // Their values are unset. There must be room.
  template <class T>
  T* take(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= alignof(Cell));
    T* const items = reinterpret_cast<T*>(reinterpret_cast<std::byte*>(cells_.get()) + used_);
    std::uninitialized_default_construct_n(items, count);
    used_ += size_of<T>(count);
    return items;
  }

  // Takes the contents of an arena of the same room. Pointers in them still lead into the other.
  void copy_from(const Arena& other) {
    used_ = other.used_;
    std::copy_n(other.cells_.get(), used_ / sizeof(Cell), cells_.get());
  }
  // The place here that matches one in `other`.
  template <class T>
  std::remove_const_t<T>* counterpart(T* item, const Arena& other) const {
    if (item == nullptr) return nullptr;
    const auto offset = reinterpret_cast<const std::byte*>(item) - other.cells_[0].bytes.data();
    return reinterpret_cast<std::remove_const_t<T>*>(reinterpret_cast<std::byte*>(cells_.get()) +
                                                     offset);
  }

  std::size_t used() const { return used_; }
  // Takes back everything after the first `kept` bytes.
  void shrink_to(std::size_t kept) { used_ = kept; }

 private:
  struct alignas(32) Cell {
    std::array<std::byte, 32> bytes;
  };

  std::unique_ptr<Cell[]> cells_;
  std::size_t used_ = 0;
};

}  // namespace footing
