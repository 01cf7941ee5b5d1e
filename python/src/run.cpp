// run(): a whole log in one call.
#include <fmt/format.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <map>
#include <optional>
#include <utility>

#include "array_source.hpp"
#include "bindings.hpp"
#include "footing/estimator.hpp"

namespace footing::python {
namespace {

using namespace nb::literals;
using Arrays = nb::typed<nb::tuple, nb::any, nb::ellipsis>;
using StreamArrays = std::array<std::optional<Arrays>, kStreamCount>;
using ArrivalOrder = nb::typed<nb::dict, nb::str, nb::any>;
using SourceArrays = std::map<std::string, Arrays>;

Trajectory run(const Config& config, const StreamArrays& given, const SourceArrays& sources,
               const std::optional<ArrivalOrder>& order) {
  Estimator estimator(config);
  const Names names = names_of(estimator, config);
  ArraySource source(names);
  for (std::size_t i = 0; i < kStreamCount; ++i) {
    if (const std::optional<Arrays>& arrays = given[i]) source.add_stream(i, *arrays, config);
  }
  for (const auto& [name, arrays] : sources) {
    source.add_stream(kStreamCount + source_index(estimator, name), arrays, config);
  }
  if (order) source.set_order(*order);

  Trajectory trajectory{std::make_shared<std::vector<State>>(), static_cast<int>(names.feet.size()),
                        static_cast<int>(names.joints.size())};
  trajectory.states->reserve(source.size(stream_of<ImuSample>()));
  std::map<std::pair<std::size_t, Status>, std::size_t> refused;  // by stream and cause
  {
    const nb::gil_scoped_release release;
    for (Arrival arrival; source.next(arrival);) {
      const Status status =
          std::visit([&](const auto& sample) { return estimator.add(sample); }, arrival.sample);
      if (status != Status::Ok) {
        ++refused[{stream_of(arrival.sample), status}];
      } else if (std::holds_alternative<ImuSample>(arrival.sample)) {
        trajectory.states->push_back(estimator.state());
      }
    }
  }
  for (const auto& [kind, count] : refused) {
    warn(fmt::format("{}: {} of {} samples were left out ({})", stream_name(kind.first, names),
                     count, source.size(kind.first), to_string(kind.second)));
  }
  return trajectory;
}

template <std::size_t>
using OptionalArrays = std::optional<Arrays>;

// run() has a keyword for each stream. `Other` counts those after the IMU's, which are optional.
template <std::size_t... Other>
void define_run(nb::module_& module, std::index_sequence<Other...> /*others*/) {
  module.def(
      "run",
      [](const Config& config, const Arrays& imu, const OptionalArrays<Other>&... others,
         const std::optional<SourceArrays>& sources, const std::optional<ArrivalOrder>& order) {
        return run(config, {imu, others...}, sources.value_or(SourceArrays{}), order);
      },
      "config"_a, nb::kw_only(), "imu"_a, (nb::arg(kStreamNames[Other + 1]) = nb::none())...,
      "sources"_a = nb::none(), "order"_a = nb::none(),
      "Estimates a whole log, with a state for each IMU sample. Releases the GIL.\n\n"
      "Each stream is a tuple of the arguments of its Estimator.add method, with a row for\n"
      "each sample: imu=(t, gyro, accel), of shapes (n,), (n, 3) and (n, 3).\n"
      "`sources` holds such a tuple under each name; that of a position source has no R_MS.\n\n"
      "Samples are added in the order of their times, plus any latency that is set. Or `order`\n"
      "holds, under each stream's name, every sample's time or rank of arrival.\n"
      "Samples that the estimator leaves out are counted in a RuntimeWarning.");
}

}  // namespace

void bind_run(nb::module_& module) {
  define_run(module, std::make_index_sequence<kStreamCount - 1>());
}

}  // namespace footing::python
