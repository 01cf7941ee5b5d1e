// read_log(): a log folder as the arguments of run().
#include <fmt/core.h>

#include <limits>
#include <utility>
#include <variant>

#include "bindings.hpp"
#include "footing/estimator.hpp"
#include "io/log/log_source.hpp"
#include "paths.hpp"
#include "streams.hpp"

namespace footing::python {
namespace {

using namespace nb::literals;

struct Table {
  std::vector<double> times;
  std::vector<double> ranks;  // each sample's place among those of all streams
  std::array<std::vector<double>, kMaxFields> fields;
};

void append(std::vector<double>& column, double value) { column.push_back(value); }

template <int Capacity>
void append(std::vector<double>& column, const Values<Capacity>& values) {
  for (int i = 0; i < values.size(); ++i) column.push_back(values[i]);
}

template <int Columns>
void append(std::vector<double>& column, const Eigen::Matrix<double, 3, Columns>& matrix) {
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < Columns; ++j) column.push_back(matrix(i, j));
  }
}

template <class... Cells>
void append_row(Table& table, const Cells&... cells) {
  std::size_t field = 0;
  (append(table.fields[field++], cells), ...);
}

void append(Table& to, const ImuSample& s) { append_row(to, s.gyro, s.accel); }
void append(Table& to, const JointSample& s) { append_row(to, s.position, s.velocity, s.effort); }
void append(Table& to, const FeetSample& s) { append_row(to, s.p_IF); }
void append(Table& to, const ContactSample& s) { append_row(to, s.contact); }
void append(Table& to, const ForceSample& s) { append_row(to, s.force); }
void append(Table& to, const RangeSample& s) { append_row(to, s.range); }
void append(Table& to, const AttitudeSample& s) { append_row(to, s.R_WI); }
void append(Table& to, const PoseSample& s) {
  append_row(to, s.p_VC, s.R_VC, s.position_covariance, s.orientation_covariance);
}

struct Log {
  std::array<Table, kStreamCount> tables;
  bool in_time_order = true;  // whether run() finds the source's order from the times alone
};

Log read_all(Source& source, const Config& config) {
  std::array<Time, kStreamCount> latencies{};
  for (std::size_t i = 0; i < kStreamCount; ++i) latencies[i] = latency_of(i, config);

  Log log;
  std::pair<Time, std::size_t> last{std::numeric_limits<Time>::min(), 0};
  Arrival arrival;
  for (std::size_t rank = 0; source.next(arrival); ++rank) {
    const std::size_t stream = arrival.sample.index();
    Table& table = log.tables[stream];
    table.times.push_back(from_time(stamp(arrival.sample)));
    table.ranks.push_back(static_cast<double>(rank));
    std::visit([&table](const auto& sample) { append(table, sample); }, arrival.sample);

    const std::pair due{to_time(table.times.back()) + latencies[stream], kStreamCount - stream};
    if (due < last) log.in_time_order = false;
    last = due;
  }
  return log;
}

nb::tuple to_arrays(const char* name, const Fields& fields, Table& table) {
  const std::size_t count = table.times.size();
  nb::list arrays;
  arrays.append(make_array(std::move(table.times), {count}));
  for (std::size_t i = 0; i < fields.size(); ++i) {
    std::vector<double>& values = table.fields[i];
    if (values.empty() && !fields[i].required) {
      arrays.append(nb::none());
    } else if (values.size() == count * row_size(fields[i])) {
      arrays.append(make_array(std::move(values), table_shape(fields[i], count)));
    } else {
      throw Error(fmt::format("{}: only some rows have {}; give it in every row or in none", name,
                              fields[i].name));
    }
  }
  return nb::tuple(arrays);
}

nb::typed<nb::dict, nb::str, nb::any> read_log(const PathLike& folder, const Config& config) {
  const Estimator estimator(config);
  const Names names{estimator.joint_names(), estimator.foot_names()};
  const std::unique_ptr<Source> source = open_log(to_path(folder), config, names);
  Log log = read_all(*source, config);
  for (const std::string& warning : source->warnings()) warn(warning);

  const auto fields = stream_fields(names);
  nb::dict arguments;
  const nb::dict order;
  for (std::size_t i = 0; i < kStreamCount; ++i) {
    Table& table = log.tables[i];
    const std::size_t count = table.times.size();
    if (count == 0) continue;
    arguments[kStreamNames[i]] = to_arrays(kStreamNames[i], fields[i], table);
    order[kStreamNames[i]] = make_array(std::move(table.ranks), {count});
  }
  if (!log.in_time_order) arguments["order"] = order;
  return arguments;
}

}  // namespace

void bind_read_log(nb::module_& module) {
  module.def("read_log", &read_log, "folder"_a, "config"_a,
             "Reads a log folder as `footing run` does, into the keyword arguments of run().");
}

}  // namespace footing::python
