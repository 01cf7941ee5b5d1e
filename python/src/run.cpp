// run(): a whole log in one call.
#include <fmt/core.h>
#include <nanobind/stl/optional.h>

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

Trajectory run(const Config& config, const StreamArrays& given,
               const std::optional<ArrivalOrder>& order) {
  Estimator estimator(config);
  const Names names{estimator.joint_names(), estimator.foot_names()};
  ArraySource source;
  for (std::size_t i = 0; i < kStreamCount; ++i) {
    if (const std::optional<Arrays>& arrays = given[i])
      source.add_stream(i, *arrays, config, names);
  }
  if (order) source.set_order(*order);

  Trajectory trajectory{{}, static_cast<int>(names.feet.size())};
  trajectory.states.reserve(source.size(stream_of<ImuSample>()));
  std::map<std::pair<std::size_t, Status>, std::size_t> refused;  // by stream and cause
  {
    const nb::gil_scoped_release release;
    for (Arrival arrival; source.next(arrival);) {
      const Status status =
          std::visit([&](const auto& sample) { return estimator.add(sample); }, arrival.sample);
      if (status != Status::Ok) {
        ++refused[{arrival.sample.index(), status}];
      } else if (std::holds_alternative<ImuSample>(arrival.sample)) {
        trajectory.states.push_back(estimator.state());
      }
    }
  }
  for (const auto& [kind, count] : refused) {
    warn(fmt::format("{}: {} of {} samples were left out ({})", kStreamNames.at(kind.first), count,
                     source.size(kind.first), to_string(kind.second)));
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
         const std::optional<ArrivalOrder>& order) { return run(config, {imu, others...}, order); },
      "config"_a, nb::kw_only(), "imu"_a, (nb::arg(kStreamNames[Other + 1]) = nb::none())...,
      "order"_a = nb::none(),
      "Estimates a whole log, with a state for each IMU sample. Releases the GIL.\n\n"
      "Each stream is a tuple of the arguments of its Estimator.add method, with a row for\n"
      "each sample: imu=(t, gyro, accel), of shapes (n,), (n, 3) and (n, 3).\n\n"
      "Samples are added in the order of their times, poses vision.latency later. Or `order`\n"
      "holds, under each stream's name, every sample's time or rank of arrival.\n"
      "Samples that the estimator leaves out are counted in a RuntimeWarning.");
}

}  // namespace

void bind_run(nb::module_& module) {
  define_run(module, std::make_index_sequence<kStreamCount - 1>());
}

}  // namespace footing::python
