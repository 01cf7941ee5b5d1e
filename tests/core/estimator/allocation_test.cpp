// After set-up the estimator must never allocate, whatever it is fed.
#include <gtest/gtest.h>

#include <cstdlib>
#include <new>

#include "core/estimator/scenario.hpp"

namespace {
std::size_t allocations = 0;
}

// NOLINTBEGIN: the linker chooses these names
extern "C" {
void* __real_malloc(std::size_t size);
void* __real_calloc(std::size_t count, std::size_t size);
void* __real_realloc(void* old, std::size_t size);
void* __wrap_malloc(std::size_t size) { return ++allocations, __real_malloc(size); }
void* __wrap_calloc(std::size_t count, std::size_t size) {
  return ++allocations, __real_calloc(count, size);
}
void* __wrap_realloc(void* old, std::size_t size) {
  return ++allocations, __real_realloc(old, size);
}
}

[[gnu::noinline]] void* operator new(std::size_t size) { return std::malloc(size + 1); }
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  return std::malloc(size + 1);
}
[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  const auto step = static_cast<std::size_t>(alignment);
  return ++allocations, std::aligned_alloc(step, (size / step + 1) * step);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t, std::align_val_t) noexcept {
  std::free(memory);
}
// NOLINTEND

namespace footing {
namespace {

TEST(Allocation, TheGuardSeesContainersAndEigen) {
  const std::size_t before = allocations;
  const Scenario scenario(walking("hopper", 0.1));
  const std::size_t after_scenario = allocations;
  const Eigen::VectorXd heap = Eigen::VectorXd::Random(static_cast<int>(scenario.arrivals.size()));
  EXPECT_GT(after_scenario, before);
  EXPECT_GT(heap.norm(), 0);
  EXPECT_GT(allocations, after_scenario);
}

TEST(Allocation, NoStepAllocates) {
  const std::vector<std::pair<const char*, const char*>> variations = {
      {"estimator.coupling", "coupled"},  {"estimator.coupling", "decoupled"},
      {"vision.form", "bezier"},          {"legs.model", "velocity"},
      {"contact.source", "kinematics"},   {"contact.source", "torques"},
      {"estimator.arrival_cost", "none"}, {"constraints.ground", "true"},
      {"estimator.window", "1"}};
  for (const char* kind : {"quadruped", "biped", "hopper"}) {
    Scenario scenario(with_camera(walking(kind, 2.5)));
    scenario.each<JointSample>(0, 3, [](JointSample& joints) { joints.effort = joints.position; });
    scenario.remove<ImuSample>(1.5, 1.7);
    for (const auto& [key, value] : variations) {
      Config config = scenario.config;
      config.set(key, value);
      config.set("robot.centre_of_mass", "true");
      config.set("sources.lidar.kind", "relative");
      config.set("sources.room.kind", "absolute");
      config.set("sources.wheels.kind", "velocity");
      for (Link& link : config.model.links) link.mass = 0.01;
      Estimator estimator(config);
      Checkpoint checkpoint(config);
      Constraint slow;
      slow.v_WB_B.x() = 1;
      slow.upper = 0.05;

      const std::size_t before = allocations;
      int count = 0;
      for (const Arrival& arrival : scenario.arrivals) {
        feed(estimator, arrival.sample);
        slow.t = arrival.arrived;
        if (++count % 10 == 0) estimator.add(slow);
        if (count % 100 == 0) estimator.smoothed();
        if (count % 50 != 0) continue;
        const State now = estimator.predict(slow.t + 1);
        for (const int source : {0, 1}) estimator.add(FixSample{now.t, source, now.p_WB, now.R_WB});
        estimator.add(VelocitySample{now.t, 2, now.v_WB_B});
        estimator.save(checkpoint);
        estimator.restore(checkpoint);
      }
      feed(estimator, ImuSample{});  // a clock jump
      estimator.reset();
      estimator.reset_to({});
      EXPECT_EQ(allocations, before) << kind << ", " << key << " = " << value;
    }
  }
}

}  // namespace
}  // namespace footing
