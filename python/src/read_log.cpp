// read_log(): a log folder as the arguments of run().
#include <fmt/format.h>

#include <limits>
#include <utility>

#include "array_source.hpp"
#include "bindings.hpp"
#include "footing/estimator.hpp"
#include "io/bag/bag_source.hpp"
#include "io/log/log_source.hpp"
#include "paths.hpp"

namespace footing::python {
namespace {

using namespace nb::literals;

struct StreamTable {
  std::vector<Field> fields;
  Time latency = 0;
  std::vector<double> times;
  std::vector<double> ranks;                 // each sample's place among those of all streams
  std::vector<std::vector<double>> numbers;  // for each field
};

struct Log {
  std::vector<StreamTable> tables;  // by stream
  bool in_time_order = true;        // whether run() finds the source's order from the times alone
};

Log read_all(Source& source, const Config& config, const Names& names) {
  Log log;
  for (std::size_t i = 0; i < stream_count(names); ++i) {
    StreamTable& table = log.tables.emplace_back();
    table.fields = fields_of(i, names);
    table.latency = latency_of(i, config, names);
    table.numbers.resize(table.fields.size());
  }
  std::pair<Time, std::size_t> last{std::numeric_limits<Time>::min(), 0};
  Arrival arrival;
  for (std::size_t rank = 0; source.next(arrival); ++rank) {
    const std::size_t stream = stream_of(arrival.sample);
    StreamTable& table = log.tables[stream];
    table.times.push_back(from_time(stamp(arrival.sample)));
    table.ranks.push_back(static_cast<double>(rank));
    for (std::size_t i = 0; i < table.fields.size(); ++i) {
      table.fields[i].get(arrival.sample, table.numbers[i]);
    }

    const std::pair due{to_time(table.times.back()) + table.latency, kMostStreams - stream};
    if (due < last) log.in_time_order = false;
    last = due;
  }
  return log;
}

nb::tuple to_arrays(const std::string& name, StreamTable& table) {
  const std::vector<Field>& fields = table.fields;
  const std::size_t count = table.times.size();
  nb::list arrays;
  arrays.append(make_array(std::move(table.times), {count}));
  for (std::size_t i = 0; i < fields.size(); ++i) {
    std::vector<double>& values = table.numbers[i];
    if (values.empty() && fields[i].is_optional) {
      arrays.append(nb::none());
    } else if (values.size() == count * fields[i].columns.size()) {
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
  const Names names = names_of(estimator, config);
  const std::string path = to_path(folder);
  const std::unique_ptr<Source> source =
      is_bag(path) ? open_bag(path, config, names) : open_log(path, config, names);
  Log log = read_all(*source, config, names);
  const nb::object logger = nb::module_::import_("logging").attr("getLogger")("footing");
  for (const std::string& note : source->notes()) logger.attr("info")("%s", note.c_str());
  for (const std::string& warning : source->warnings()) warn(warning);

  nb::dict arguments;
  nb::dict sources;
  const nb::dict order;
  for (std::size_t i = 0; i < log.tables.size(); ++i) {
    StreamTable& table = log.tables[i];
    const std::size_t count = table.times.size();
    if (count == 0) continue;
    const std::string name = stream_name(i, names);
    (i < kStreamCount ? arguments : sources)[name.c_str()] = to_arrays(name, table);
    order[name.c_str()] = make_array(std::move(table.ranks), {count});
  }
  if (!sources.empty()) arguments["sources"] = sources;
  if (!log.in_time_order) arguments["order"] = order;
  return arguments;
}

}  // namespace

void bind_read_log(nb::module_& module) {
  module.def(
      "read_log", &read_log, "folder"_a, "config"_a,
      "Reads a log folder or a bag as `footing run` does, into the keyword arguments of run().");
}

}  // namespace footing::python
