#include "array_source.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace footing::python {
namespace {

std::vector<Time> to_times(const InputArray& seconds, const std::string& name) {
  if (seconds.ndim() != 1) throw std::invalid_argument(name + " must have one dimension");
  std::vector<Time> times(seconds.size());
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = to_time(seconds.data()[i], name);
  return times;
}

void check_count(const std::string& name, const std::vector<Field>& fields, std::size_t given) {
  std::size_t required = 1;
  std::string form = "t";
  for (const Field& field : fields) {
    required += field.is_optional ? 0 : 1;
    form += field.is_optional ? fmt::format("[, {}]", field.name) : fmt::format(", {}", field.name);
  }
  if (given < required || given > 1 + fields.size()) {
    throw std::invalid_argument(
        fmt::format("{} must be the arrays ({}), but has {}", name, form, given));
  }
}

}  // namespace

Shape table_shape(const Field& field, std::size_t count) {
  Shape shape = field.shape;
  shape.insert(shape.begin(), count);
  return shape;
}

void ArraySource::add_stream(std::size_t stream, const nb::tuple& arrays, const Config& config) {
  const std::string name = stream_name(stream, names_);
  const std::vector<Field> fields = fields_of(stream, names_);
  check_count(name, fields, arrays.size());

  Table& table = tables_.emplace_back();
  table.stream = stream;
  table.times = to_times(to_array(arrays[0], name + ": t"), name + ": t");
  const Time latency = latency_of(stream, config, names_);
  for (const Time t : table.times) table.due.push_back(t + latency);
  for (std::size_t i = 0; i + 1 < arrays.size(); ++i) {
    const Field& field = fields[i];
    if (field.is_optional && arrays[i + 1].is_none()) continue;
    const Shape shape = table_shape(field, table.times.size());
    table.columns.push_back({field, to_array(arrays[i + 1], name + ": " + field.name, shape)});
  }
}

void ArraySource::set_order(const nb::dict& order) {
  for (Table& table : tables_) {
    const std::string stream = stream_name(table.stream, names_);
    if (!order.contains(stream.c_str())) {
      throw std::invalid_argument(
          fmt::format("order must cover every stream, but lacks {}", stream));
    }
    const std::string name = fmt::format("order['{}']", stream);
    table.due = to_times(to_array(order[stream.c_str()], name, {table.times.size()}), name);
  }
}

std::size_t ArraySource::size(std::size_t stream) const {
  for (const Table& table : tables_) {
    if (table.stream == stream) return table.times.size();
  }
  return 0;
}

bool ArraySource::next(Arrival& arrival) {
  Table* first = &tables_.front();
  if (first->done()) return false;
  // The IMU's table is the first, so it loses every tie.
  for (Table& table : tables_) {
    if (!table.done() && table.due[table.row] <= first->due[first->row]) first = &table;
  }
  const std::size_t row = first->row++;
  arrival.arrived = first->due[row];
  reset_sample(arrival.sample, first->stream, names_, first->times[row]);
  for (const auto& [field, array] : first->columns) {
    field.set(arrival.sample, array.data() + row * field.columns.size());
  }
  return true;
}

double ArraySource::progress() const {
  const Table& imu = tables_.front();
  return imu.done() ? 1 : static_cast<double>(imu.row) / static_cast<double>(imu.times.size());
}

}  // namespace footing::python
