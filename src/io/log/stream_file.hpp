#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/stream/pose_columns.hpp"
#include "io/stream/source.hpp"
#include "io/text/table_reader.hpp"

namespace footing {

struct Row {
  Time t = 0;
  Sample sample;
  long line = 0;
  // Only in a recording.
  std::optional<Time> arrived;
  std::optional<std::int64_t> order;
};

// One stream's table as samples, in the order of its rows. Throws Error.
class StreamFile {
 public:
  StreamFile(TableReader table, std::size_t stream, const Names& names, SharedMap map);

  bool next(Row& row);

  const TableReader& table() const { return table_; }
  bool is_recording() const { return order_column_.has_value(); }
  bool has(std::string_view field) const { return columns_.has(field); }

 private:
  TableReader table_;
  SampleColumns columns_;
  std::optional<int> arrived_column_;
  std::optional<int> order_column_;
};

}  // namespace footing
