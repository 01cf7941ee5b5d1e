// A log as arrays: for each stream, the arguments of its Estimator.add method, a row a sample.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "arrays.hpp"
#include "footing/config.hpp"
#include "io/stream/columns.hpp"
#include "io/stream/source.hpp"

namespace footing::python {

// An array that follows the times. `shape` is that of one row.
struct Field {
  const char* name;
  Shape shape;
  bool required = true;
};

using Fields = std::vector<Field>;
inline constexpr std::size_t kMaxFields = 4;

// By Sample::index(), like kStreamNames.
std::array<Fields, kStreamCount> stream_fields(const Names& names);

std::size_t row_size(const Field& field);
// The shape of `count` rows.
Shape table_shape(const Field& field, std::size_t count);

// How long after its own stamp a sample of this stream arrives, in a replay.
Time latency_of(std::size_t stream, const Config& config);

}  // namespace footing::python
