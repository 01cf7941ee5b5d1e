#include "core/estimator/fleet.hpp"

namespace footing {
namespace {

// With samples on time and nothing smoothed, the newest stage alone gives the same numbers as the
// whole window. These settings are the exceptions.
Parameters with_least_window(const Config& config) {
  Parameters parameters = read_parameters(config);
  bool needs_window =
      parameters.estimator.arrival_cost != ArrivalCost::Exact || config.number("contact.delay") > 0;
  for (const std::string& key : config.keys())
    needs_window = needs_window || key.rfind("constraints.", 0) == 0;
  if (!needs_window) parameters.estimator.window = 0;
  return parameters;
}

}  // namespace

Fleet::Fleet(const Config& config, std::size_t count, Heap heap)
    : setup_(config, with_least_window(config)), robots_(heap) {
  for (std::size_t i = 0; i < count; ++i) robots_.emplace_back(setup_, heap);
}

// A large fleet does not fit in the cache, so the next robots are fetched while this one computes.
void Fleet::step(std::size_t robot, const Samples& samples, State* states) noexcept {
  Prefetcher& prefetcher = setup_.writer.prefetcher();
  if (robot + 1 < size()) {
    prefetcher.add(&states[robot + 1], sizeof(State));
    robots_[robot + 1].prefetch(prefetcher);
  }
  // That needs the robot's own addresses, so these come one turn earlier.
  if (robot + 2 < size()) prefetcher.add(&robots_[robot + 2], sizeof(Pipeline));
  prefetcher.find_pages();

  Pipeline& pipeline = robots_[robot];
  prefetcher.before_long_work();
  pipeline.add(samples.joints);
  if (samples.contacts) pipeline.add(*samples.contacts);
  if (samples.forces) pipeline.add(*samples.forces);
  prefetcher.before_long_work();
  pipeline.add(samples.imu);
  State& state = *new (&states[robot]) State;
  prefetcher.before_long_work();
  pipeline.read(state);
  while (!prefetcher.is_done()) prefetcher.before_long_work();
}

}  // namespace footing
