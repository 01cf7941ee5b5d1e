// A log in Python's arrays. A stream is a tuple: its times, then an array for each of its fields.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "io/stream/streams.hpp"

namespace footing::python {

// The shape of an array that holds this field of `count` samples.
Shape table_shape(const Field& field, std::size_t count);

// It ends with the IMU's last sample. Only next() and progress() work without the GIL.
class ArraySource final : public Source {
 public:
  explicit ArraySource(Names names) : names_(std::move(names)) {}

  // Add streams in the order of their numbers. Raises ValueError on a wrong shape.
  void add_stream(std::size_t stream, const nb::tuple& arrays, const Config& config);
  // Makes these numbers, under each stream's name, say when each row is due instead of its time.
  void set_order(const nb::dict& order);

  std::size_t size(std::size_t stream) const;

  bool next(Arrival& arrival) override;
  double progress() const override;

 private:
  struct Column {
    Field field;
    InputArray array;
  };
  struct Table {
    bool done() const { return row == times.size(); }

    std::size_t stream = 0;
    std::vector<Time> times;
    std::vector<Time> due;
    std::vector<Column> columns;  // of the fields that were given
    std::size_t row = 0;
  };

  Names names_;
  std::vector<Table> tables_;
};

}  // namespace footing::python
