#pragma once

#include <algorithm>
#include <memory>
#include <new>
#include <type_traits>

#include "core/memory/prefetch.hpp"
#include "footing/samples.hpp"

namespace footing {

template <class Sample>
void copy_sample(const Sample& from, Sample& to) {
  to = from;
}

// Most of its room is unused. The sizes must be valid.
inline void copy_sample(const JointSample& from, JointSample& to) {
  to.t = from.t;
  for (const auto list : {&JointSample::position, &JointSample::velocity, &JointSample::effort}) {
    (to.*list).resize((from.*list).size());
    std::copy_n((from.*list).data(), (from.*list).size(), &(to.*list)[0]);
  }
}

// Samples that are ahead of the newest stage, in time order. Its room is fixed at set-up,
// but only the part that is used is ever brought into memory.
template <class Sample>
class WaitingQueue {
 public:
  static_assert(std::is_trivially_destructible_v<Sample>);

  explicit WaitingQueue(std::size_t capacity) : ring_(new Room[capacity]), capacity_(capacity) {}
  WaitingQueue(const WaitingQueue& other) : WaitingQueue(other.capacity_) { *this = other; }
  // From one of the same capacity.
  WaitingQueue& operator=(const WaitingQueue& other) noexcept {
    if (this == &other) return *this;
    clear();
    for (std::size_t i = 0; i < other.size(); ++i) push(other[i], other[i].t);
    return *this;
  }

  bool is_empty() const { return size_ == 0; }
  bool is_full() const { return size_ == capacity_; }
  std::size_t size() const { return size_; }
  const Sample& operator[](std::size_t i) const { return at(i); }

  // Stores the sample with the stamp `t`. There must be room.
  void push(const Sample& sample, Time t) {
    std::size_t i = size_++;
    if (index(i) == made_) new (&ring_[made_++]) Sample;
    for (; i > 0 && at(i - 1).t > t; --i) copy_sample(at(i - 1), at(i));
    copy_sample(sample, at(i));
    at(i).t = t;
  }

  void pop(std::size_t count = 1) {
    size_ -= count;
    head_ = size_ == 0 ? 0 : index(count);  // starting over keeps the ring in the cache
  }
  void clear() { pop(size_); }

  // How many are stamped at or before `t`.
  std::size_t count_until(Time t) const {
    std::size_t count = 0;
    while (count < size_ && (*this)[count].t <= t) ++count;
    return count;
  }

  // Corrects the stamp of the newest sample, if that is `from`.
  void restamp(Time from, Time to) {
    if (size_ > 0 && (*this)[size_ - 1].t == from) at(size_ - 1).t = to;
  }

  void shift(Time offset) {
    for (std::size_t i = 0; i < size_; ++i) at(i).t += offset;
  }

  // Those that wait, and the room for one more.
  void prefetch() const {
    footing::prefetch(ring_.get() + head_, std::min(size_ + 1, capacity_ - head_) * sizeof(Room));
  }

 private:
  struct alignas(Sample) Room {
    std::array<std::byte, sizeof(Sample)> bytes;
  };

  Sample& at(std::size_t i) const {
    return *std::launder(reinterpret_cast<Sample*>(&ring_[index(i)]));
  }
  std::size_t index(std::size_t i) const {
    return head_ + i < capacity_ ? head_ + i : head_ + i - capacity_;
  }

  std::unique_ptr<Room[]> ring_;
  std::size_t capacity_;
  std::size_t head_ = 0;
  std::size_t size_ = 0;
  std::size_t made_ = 0;  // the places before this one hold a sample, in use or not
};

}  // namespace footing
