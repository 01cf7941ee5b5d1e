#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/log/stream_file.hpp"

namespace footing {

// A stream's rows with their stamps put right, as far as a few rows of look-ahead allow. Rows that
// are slightly swapped go back in order, and a stamp far from its neighbours is left out. Where the
// clock jumps back for good, a new lap starts. A recording is passed on untouched.
class OrderedStream {
 public:
  explicit OrderedStream(StreamFile file);
  OrderedStream(OrderedStream&&) = default;

  // Null at the end.
  const Row* front() const { return waiting_.empty() ? nullptr : &waiting_.front()->row; }
  // How often the clock has jumped back before front().
  long lap() const { return jumps_.count + lap_shift_; }

  // Takes up the lap of the IMU's stream, where only one of the two has jumped.
  void keep_up_with(const OrderedStream& imu);
  void pop();

  const StreamFile& file() const { return file_; }
  std::vector<std::string> warnings() const;

 private:
  struct Waiting {
    Row row;
    std::size_t overtaken = 0;  // by how many rows that stand after it in the file
  };

  struct Tally {
    void add(const Row& row) {
      if (count++ == 0) first_line = row.line;
    }
    long count = 0;
    long first_line = 0;
  };

  void advance();
  void fill();
  std::size_t place_for(Time t) const;
  void insert(std::unique_ptr<Waiting> newest);
  bool front_is_stray() const;

  StreamFile file_;
  bool file_ended_ = false;
  std::deque<std::unique_ptr<Waiting>> waiting_;
  std::unique_ptr<Waiting> spare_;  // a row is large, so the last one is used again
  std::optional<Time> previous_;    // the stamp before front()'s
  long lap_shift_ = 0;
  // A stream that passes this time is not going to make the jump that this one made last.
  Time lap_deadline_ = 0;
  Tally swapped_;
  Tally strays_;
  Tally jumps_;
};

}  // namespace footing
