#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>

#include "core/memory/records.hpp"
#include "footing/samples.hpp"

namespace footing {

// A JointSample in no more room than this robot's joints need.
struct WaitingJoints {
  WaitingJoints(Arena& room, int joint_count)
      : position(room, joint_count), velocity(room, joint_count), effort(room, joint_count) {}

  void set(const JointSample& sample) {
    for (const auto& [from, to] :
         {std::pair{&sample.position, &position}, std::pair{&sample.velocity, &velocity},
          std::pair{&sample.effort, &effort}}) {
      to->resize(from->size());
      std::copy_n(from->data(), from->size(), to->data());
    }
  }

  Time t = 0;
  List<double> position;
  List<double> velocity;
  List<double> effort;
};

// Samples that are ahead of the newest stage, in time order. Its room is fixed at set-up.
template <class Sample>
class WaitingQueue {
 public:
  static constexpr bool kIsJoints = std::is_same_v<Sample, JointSample>;
  using Waiting = std::conditional_t<kIsJoints, WaitingJoints, Sample>;

  // Joints need their count.
  template <class... Sizes>
  WaitingQueue(Heap heap, std::size_t capacity, const Sizes&... sizes)
      : ring_(heap, capacity, sizes...) {}

  bool is_empty() const { return size_ == 0; }
  bool is_full() const { return size_ == ring_.size(); }
  std::size_t size() const { return size_; }
  const Waiting& operator[](std::size_t i) const { return ring_[index(i)]; }

  // Stores the sample with the stamp `t`. There must be room.
  void push(const Sample& sample, Time t) {
    std::size_t i = size_++;
    for (; i > 0 && at(i - 1).t > t; --i) ring_.assign(index(i), at(i - 1));
    if constexpr (kIsJoints) {
      at(i).set(sample);
    } else {
      at(i) = sample;
    }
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

  // Those that wait, and the place for one more.
  void prefetch(Prefetcher& prefetcher) const {
    if (is_full()) return;
    prefetcher.add(&ring_[head_], std::min(size_ + 1, ring_.size() - head_) * ring_.record_size());
  }

 private:
  Waiting& at(std::size_t i) { return ring_[index(i)]; }
  std::size_t index(std::size_t i) const {
    return head_ + i < ring_.size() ? head_ + i : head_ + i - ring_.size();
  }

  Records<Waiting> ring_;
  std::size_t head_ = 0;
  std::size_t size_ = 0;
};

}  // namespace footing
