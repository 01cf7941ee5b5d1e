// Structs that hold lists whose length is fixed at set-up, such as an entry for each foot. Each
// struct lies in one piece of memory with its lists, so it is copied and fetched in one go.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "core/memory/arena.hpp"
#include "core/memory/heap.hpp"
#include "core/memory/prefetcher.hpp"

namespace footing {

// It finds its items by their distance from itself, which stays right when the record is copied.
template <class T>
class List {
 public:
  // `room` is the arena that the list itself is in.
  List(Arena& room, int size)
      : offset_(static_cast<std::int32_t>(address(room.take<T>(size)) - address(this))),
        size_(size) {}
  List(const List&) = delete;
  List& operator=(const List&) = delete;

  int size() const { return size_; }
  bool empty() const { return size_ == 0; }
  // To at most the size that it began with.
  void resize(int size) { size_ = size; }

  // NOLINTBEGIN(performance-no-int-to-ptr): the items are outside this object
  T* begin() { return reinterpret_cast<T*>(address(this) + offset_); }
  const T* begin() const { return reinterpret_cast<const T*>(address(this) + offset_); }
  // NOLINTEND(performance-no-int-to-ptr)
  T* data() { return begin(); }
  const T* data() const { return begin(); }
  T* end() { return begin() + size_; }
  const T* end() const { return begin() + size_; }
  T& operator[](int i) { return begin()[i]; }
  const T& operator[](int i) const { return begin()[i]; }

 private:
  static std::uintptr_t address(const void* item) { return reinterpret_cast<std::uintptr_t>(item); }

  std::int32_t offset_;
  std::int32_t size_;
};

// An array of such structs. Their members must be plain data.
template <class T>
class Records {
 public:
  // Each starts as T(room, sizes...), or as T() if there are no sizes.
  template <class... Sizes>
  Records(Heap heap, std::size_t count, const Sizes&... sizes) : count_(count), lines_(heap) {
    constexpr std::size_t kLargest = 32768;  // bytes; twice what the most feet and sources need
    Arena room(kLargest, count > 0 ? kLargest : 0);
    void* const place = room.take<std::byte>(sizeof(T));
    const T* first = nullptr;
    if constexpr (sizeof...(Sizes) == 0) {
      first = new (place) T();
    } else {
      first = new (place) T(room, sizes...);
    }
    stride_ = (room.used() + kCacheLine - 1) / kCacheLine;
    lines_.resize(count * stride_);
    for (std::size_t i = 0; i < count; ++i) assign(i, *first);
  }

  std::size_t size() const { return count_; }
  T& operator[](std::size_t i) { return reinterpret_cast<T&>(lines_[i * stride_]); }
  const T& operator[](std::size_t i) const {
    return reinterpret_cast<const T&>(lines_[i * stride_]);
  }

  // From another record with the same sizes.
  void assign(std::size_t i, const T& from) {
    std::memcpy(&lines_[i * stride_], reinterpret_cast<const std::byte*>(&from), record_size());
  }

  std::size_t record_size() const { return stride_ * kCacheLine; }

 private:
  struct alignas(kCacheLine) Line {
    std::array<std::byte, kCacheLine> bytes;
  };

  std::size_t count_;
  std::size_t stride_;  // in lines
  std::pmr::vector<Line> lines_;
};

}  // namespace footing
