#include "io/log/stream_file.hpp"

#include <utility>

#include "io/text/strings.hpp"

namespace footing {

StreamFile::StreamFile(TableReader table, std::size_t stream, const Names& names, SharedMap map)
    : table_(std::move(table)),
      columns_(table_, stream, names, std::move(map)),
      arrived_column_(table_.find({kArrivalTimeColumn})),
      order_column_(table_.find({kArrivalOrderColumn})) {}

bool StreamFile::next(Row& row) {
  if (!table_.next()) return false;
  row.t = table_.time();
  row.line = table_.line_number();
  columns_.read(table_, row.sample);

  const auto read_exactly = [&](int column, TimeUnit unit) {
    const std::optional<std::int64_t> value = parse_time(table_.text(column), unit);
    if (!value) table_.fail(excerpt(table_.text(column)) + " is no time or order of arrival");
    return value;
  };
  if (arrived_column_) row.arrived = read_exactly(*arrived_column_, table_.time_unit());
  if (order_column_) row.order = read_exactly(*order_column_, TimeUnit::Nanoseconds);
  return true;
}

}  // namespace footing
