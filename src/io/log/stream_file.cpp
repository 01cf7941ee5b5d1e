#include "io/log/stream_file.hpp"

#include <algorithm>
#include <utility>

#include "io/text/strings.hpp"

namespace footing {
namespace {

template <int Capacity>
void read_values(TableReader& table, const std::vector<int>& columns, Values<Capacity>& values) {
  values.resize(static_cast<int>(columns.size()));
  for (int i = 0; i < std::min(values.size(), Capacity); ++i) values[i] = table.number(columns[i]);
}

// A row in which all of these cells are blank has no such values.
void read_optional(TableReader& table, const std::vector<int>& columns, JointValues& values) {
  const auto is_blank = [&](int column) { return table.text(column).empty(); };
  if (!std::all_of(columns.begin(), columns.end(), is_blank)) read_values(table, columns, values);
}

}  // namespace

StreamFile::StreamFile(TableReader table, std::size_t stream, const Names& names)
    : table_(std::move(table)),
      stream_(stream),
      arrived_column_(table_.find({kArrivalTimeColumn})),
      order_column_(table_.find({kArrivalOrderColumn})) {
  find_columns(names);
}

void StreamFile::find_columns(const Names& names) {
  switch (stream_) {
    case stream_of<ImuSample>():
      columns_ = {require_vector(table_, {"w", "w_RS_S_"}),
                  require_vector(table_, {"a", "a_RS_S_"})};
      break;
    case stream_of<JointSample>():
      columns_ = {require_columns(table_, suffixed(names.joints, {".pos"})),
                  optional_columns(table_, suffixed(names.joints, {".vel"})),
                  optional_columns(table_, suffixed(names.joints, {".effort"}))};
      break;
    case stream_of<FeetSample>():
      columns_ = {require_columns(table_, suffixed(names.feet, {".x", ".y", ".z"}))};
      break;
    case stream_of<PoseSample>():
      pose_columns_.emplace(table_);
      break;
    case stream_of<RangeSample>():
      columns_ = {require_columns(table_, {"range"})};
      break;
    case stream_of<AttitudeSample>():
      columns_ = {require_rotation(table_)};
      break;
    default:
      columns_ = {require_columns(table_, names.feet)};
  }
}

bool StreamFile::next(Row& row) {
  if (!table_.next()) return false;
  row.t = table_.time();
  row.line = table_.line_number();
  read_sample(row.sample);
  std::visit([&](auto& sample) { sample.t = row.t; }, row.sample);

  const auto read_exactly = [&](int column, TimeUnit unit) {
    const std::optional<std::int64_t> value = parse_time(table_.text(column), unit);
    if (!value) table_.fail(excerpt(table_.text(column)) + " is no time or order of arrival");
    return value;
  };
  if (arrived_column_) row.arrived = read_exactly(*arrived_column_, table_.time_unit());
  if (order_column_) row.order = read_exactly(*order_column_, TimeUnit::Nanoseconds);
  return true;
}

void StreamFile::read_sample(Sample& sample) {
  switch (stream_) {
    case stream_of<ImuSample>():
      sample = ImuSample{0, read_vector(table_, columns_[0]), read_vector(table_, columns_[1])};
      break;
    case stream_of<JointSample>(): {
      JointSample& joints = sample.emplace<JointSample>();
      read_values(table_, columns_[0], joints.position);
      read_optional(table_, columns_[1], joints.velocity);
      read_optional(table_, columns_[2], joints.effort);
      break;
    }
    case stream_of<FeetSample>():
      read_values(table_, columns_[0], sample.emplace<FeetSample>().p_IF);
      break;
    case stream_of<ContactSample>():
      read_values(table_, columns_[0], sample.emplace<ContactSample>().contact);
      break;
    case stream_of<ForceSample>():
      read_values(table_, columns_[0], sample.emplace<ForceSample>().force);
      break;
    case stream_of<PoseSample>():
      sample = pose_columns_->read(table_);
      break;
    case stream_of<RangeSample>():
      sample = RangeSample{0, table_.number(columns_[0][0])};
      break;
    default:
      sample = AttitudeSample{0, read_rotation(table_, columns_[0])};
  }
}

}  // namespace footing
