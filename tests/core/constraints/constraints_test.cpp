// Constraints through the public interface, on a simulated quadruped with a stage for each sample.
#include <gtest/gtest.h>

#include <functional>

#include "core/math/rotation.hpp"
#include "core/math/time.hpp"
#include "footing/estimator.hpp"
#include "tools/sim/simulation.hpp"

namespace {
long allocations = 0;
}

// NOLINTBEGIN(readability-identifier-naming): the linker chooses these names
extern "C" void* __real_malloc(std::size_t size);
extern "C" void* __wrap_malloc(std::size_t size) {
  ++allocations;
  return __real_malloc(size);
}
extern "C" void* __real__Znwm(std::size_t size);
extern "C" void* __wrap__Znwm(std::size_t size) {
  ++allocations;
  return __real__Znwm(size);
}
// NOLINTEND(readability-identifier-naming)

namespace footing {
namespace {

using Overrides = std::vector<std::pair<const char*, const char*>>;
constexpr Time kPeriod = 5'000'000;
constexpr std::array<const char*, 2> kCouplings{"coupled", "decoupled"};

SimOptions trotting() {
  SimOptions options;
  options.rate = 200;
  options.vision_rate = 0;
  options.duration = 60;
  return options;
}

Config with(Config config, const Overrides& overrides) {
  for (const auto& [key, value] : overrides) config.set(key, value);
  return config;
}

struct Walk {
  explicit Walk(const Overrides& overrides = {}, const SimOptions& options = trotting())
      : simulation(options), estimator(with(simulation.config(), overrides)) {}

  void step() {
    for (Arrival arrival; simulation.next(arrival);) {
      std::visit([this](const auto& sample) { estimator.add(sample); }, arrival.sample);
      if (std::holds_alternative<ImuSample>(arrival.sample)) return;
    }
    FAIL() << "the simulation has ended";
  }
  void until(double seconds, const std::function<void()>& after_each_step = [] {}) {
    while (state.t < to_nanoseconds(seconds) && !testing::Test::HasFailure()) {
      step();
      after_each_step();
    }
  }
  State truth() const { return simulation.truth(state.t); }
  double velocity_error() const { return (state.v_WB_B - truth().v_WB_B).norm(); }
  bool is_unmet() const { return state.health.has(Condition::ConstraintsUnmet); }

  Simulation simulation;
  Estimator estimator;
  const State& state = estimator.state();
};

double value_of(const Constraint& c, const State& state) {
  double sum = c.p_WB.dot(state.p_WB) + c.v_WB_W.dot(state.v_WB_W) + c.v_WB_B.dot(state.v_WB_B) +
               c.gyro_bias.dot(state.gyro_bias) + c.accel_bias.dot(state.accel_bias);
  for (int i = 0; i < state.foot_count; ++i) sum += c.p_WF[i].dot(state.feet[i].p_WF);
  return sum;
}

// One on each member of the state, and one on all at once.
std::vector<Constraint> one_of_each(bool with_gyro_bias) {
  const Vec3 w(0.5, -0.7, 0.3);
  std::vector<Constraint> all(10);
  all[0].p_WB = all[1].v_WB_W = all[2].v_WB_B = all[3].accel_bias = w;
  for (int foot = 0; foot < 4; ++foot) all[4 + foot].p_WF[foot] = all[8].p_WF[foot] = w;
  all[8].p_WB = all[8].v_WB_W = all[8].v_WB_B = all[8].accel_bias = all[8].gyro_bias = -w;
  all[9].gyro_bias = w;
  if (!with_gyro_bias) all.pop_back();
  return all;
}

Constraint forward_speed(Time t, double lower, double upper, double sigma = 0) {
  Constraint constraint;
  constraint.t = t;
  constraint.v_WB_B.x() = 1;
  constraint.lower = lower;
  constraint.upper = upper;
  constraint.sigma = sigma;
  return constraint;
}

TEST(Constraints, TheGroundEndsHeightDrift) {
  for (const char* coupling : kCouplings) {
    // Feet that are believed loose let the accelerometer's errors into the height.
    Overrides loose{{"estimator.coupling", coupling}, {"contact.slip", "0.05"}};
    Walk free(loose);
    loose.emplace_back("constraints.ground", "true");
    Walk grounded(loose);
    free.until(2);
    grounded.until(2);
    grounded.until(15, [&] {
      EXPECT_NEAR(grounded.state.p_WB.z(), grounded.truth().p_WB.z(), 0.01);
      EXPECT_FALSE(grounded.is_unmet());
    });
    free.until(15);
    EXPECT_LT(grounded.state.covariance(2, 2), 0.02 * free.state.covariance(2, 2));
  }
}

TEST(Constraints, NoFootGoesThroughTheGround) {
  Walk walk({{"constraints.ground", "true"},
             {"constraints.ground_tolerance", "0.0002"},
             {"ground.height", "3"}});
  const double floor = 3 + walk.simulation.config().number("robot.foot_radius") - 0.0002;
  walk.until(0.5);
  int touches = 0;
  walk.until(3, [&] {
    for (const State& state : walk.estimator.smoothed()) {
      for (int foot = 0; foot < 4; ++foot) {
        EXPECT_GT(state.feet[foot].p_WF.z(), floor - 2e-5);
        touches += state.feet[foot].p_WF.z() < floor + 1e-6 ? 1 : 0;
      }
    }
  });
  EXPECT_GT(touches, 0);
}

TEST(Constraints, EachBoundFromTheSettingsHoldsOverTheWholeWindow) {
  struct Case {
    const char* key;
    const char* value;
    double (*excess)(const State& state);
  };
  const std::vector<Case> cases{
      {"constraints.max_velocity", "[9, 9, 0.01]",
       [](const State& s) { return s.v_WB_B.z() - 0.01; }},
      {"constraints.min_velocity", "[-9, -9, -0.01]",
       [](const State& s) { return -0.01 - s.v_WB_B.z(); }},
      {"constraints.max_height", "0.001", [](const State& s) { return s.p_WB.z() - 0.001; }},
      {"constraints.min_height", "0", [](const State& s) { return -s.p_WB.z(); }},
      {"constraints.max_accel_bias", "0.01",
       [](const State& s) { return s.accel_bias.cwiseAbs().maxCoeff() - 0.01; }},
      {"constraints.max_gyro_bias", "0.001",
       [](const State& s) { return s.gyro_bias.cwiseAbs().maxCoeff() - 0.001; }},
  };
  for (const char* coupling : kCouplings) {
    for (const Case& c : cases) {
      SCOPED_TRACE(testing::Message() << coupling << ", " << c.key);
      Walk walk({{"estimator.coupling", coupling}, {c.key, c.value}});
      walk.until(0.5);
      double worst = -1;
      walk.until(2.5, [&] {
        EXPECT_FALSE(walk.is_unmet());
        worst = std::max(worst, c.excess(walk.state));
        for (const State& past : walk.estimator.smoothed()) worst = std::max(worst, c.excess(past));
      });
      EXPECT_NEAR(worst, 0, 1e-4);  // reached, and not passed
    }
  }
}

TEST(Constraints, BoundsThatAreNeverReachedChangeNothing) {
  Walk free;
  Walk bounded({{"constraints.max_velocity", "[5, 5, 5]"}, {"constraints.min_height", "-1"}});
  free.until(3);
  bounded.until(3);
  EXPECT_TRUE(bounded.state.v_WB_B == free.state.v_WB_B);
  EXPECT_TRUE(bounded.state.p_WB == free.state.p_WB);
}

TEST(Constraints, AHardRowOnAnyMemberIsMet) {
  constexpr double kMove = 1e-4;
  for (const char* coupling : kCouplings) {
    // With a lever between IMU and base, so that every term of the linearisation counts.
    Walk walk({{"estimator.coupling", coupling}, {"robot.imu_in_link.xyz", "[0.02, 0.01, 0]"}});
    walk.until(3);
    for (const bool is_equality : {true, false}) {
      for (Constraint constraint : one_of_each(coupling == kCouplings[0])) {
        walk.until(to_seconds(walk.state.t) + 0.13);
        constraint.t = walk.state.t;
        constraint.lower = value_of(constraint, walk.state) + kMove;
        if (is_equality) constraint.upper = constraint.lower;
        ASSERT_EQ(walk.estimator.add(constraint), Status::Ok);
        EXPECT_NEAR(value_of(constraint, walk.state), constraint.lower, 0.002 * kMove) << coupling;
        EXPECT_FALSE(walk.is_unmet());
      }
    }
  }
}

TEST(Constraints, ASoftRowIsWeighedAgainstTheEstimate) {
  for (const bool is_equality : {true, false}) {
    Walk walk;
    walk.until(3);
    const double before = walk.state.v_WB_B.x();
    const double sigma = std::sqrt(walk.state.covariance(6, 6));
    const double target = before + 0.01;
    walk.estimator.add(forward_speed(walk.state.t, target, is_equality ? target : 9, sigma));
    EXPECT_NEAR(walk.state.v_WB_B.x(), before + 0.005, 0.001);
  }
}

TEST(Constraints, ALateRowGivesWhatAnEarlyOneDoes) {
  for (const bool is_equality : {true, false}) {
    Walk early;
    Walk late;
    Walk without;
    early.until(3);
    const Time t = early.state.t + kPeriod;
    const double target = early.state.v_WB_B.x() + 0.02;
    const Constraint constraint = forward_speed(t, target, is_equality ? target : 9);
    ASSERT_EQ(early.estimator.add(constraint), Status::Ok);
    for (Walk* walk : {&early, &late, &without}) walk->until(3.05);
    ASSERT_EQ(late.estimator.add(constraint), Status::Ok);
    for (const double seconds : {3.05, 3.5}) {
      for (Walk* walk : {&early, &late, &without}) walk->until(seconds);
      EXPECT_LT((late.state.p_WB - early.state.p_WB).norm(), 1e-12);
      EXPECT_LT((late.state.v_WB_B - early.state.v_WB_B).norm(), 1e-12);
      EXPECT_GT((without.state.p_WB - early.state.p_WB).norm(), 1e-6);
    }
  }
}

TEST(Constraints, AContradictionIsReportedUntilItLeavesTheWindow) {
  for (const double width : {0.0, 1.0}) {
    Walk walk;
    walk.until(3);
    const double speed = walk.state.v_WB_B.x();
    const Time t = walk.state.t + kPeriod;
    walk.estimator.add(forward_speed(t, speed + 0.01, speed + 0.01 + width));
    walk.estimator.add(forward_speed(t, speed - 0.01 - width, speed - 0.01));
    walk.until(3.1, [&] {
      EXPECT_TRUE(walk.is_unmet());
      EXPECT_LT(walk.velocity_error(), 0.05);
    });
    walk.until(3.12);
    EXPECT_FALSE(walk.is_unmet());
  }
}

TEST(Constraints, ACappedSolveIsReportedAndTheNextFinishesIt) {
  Walk walk(Overrides{{"constraints.max_iterations", "1"}});
  walk.until(3);
  for (int axis = 0; axis < 2; ++axis) {
    Constraint constraint;
    constraint.t = walk.state.t + kPeriod;
    constraint.v_WB_B[axis] = 1;
    constraint.lower = walk.state.v_WB_B[axis] + 0.03;
    walk.estimator.add(constraint);
  }
  walk.step();
  EXPECT_TRUE(walk.is_unmet());
  EXPECT_LT(walk.velocity_error(), 0.1);
  walk.step();
  EXPECT_FALSE(walk.is_unmet());
}

TEST(Constraints, NothingAllocates) {
  SimOptions options = trotting();
  options.vision_rate = 30;
  const long at_start = allocations;
  Walk walk({{"constraints.ground", "true"}, {"constraints.max_velocity", "[0.1, 9, 0.01]"}},
            options);
  const long after_set_up = allocations;
  EXPECT_GT(after_set_up, at_start);
  while (walk.state.t < to_nanoseconds(3)) {
    walk.estimator.add(forward_speed(walk.state.t - 3 * kPeriod, 0.05, 0.09, 0.1));
    walk.estimator.add(forward_speed(walk.state.t + kPeriod, 0.1, 0.1, 0.5));
    walk.step();
    walk.estimator.smoothed();
  }
  EXPECT_EQ(allocations, after_set_up);
  EXPECT_GT(walk.truth().v_WB_B.x(), 0.2);  // so the bound was at work
  EXPECT_LT(walk.state.v_WB_B.x(), 0.1001);
}

TEST(Constraints, SettingsThatCannotHoldAreErrors) {
  const auto error_of = [](const Overrides& overrides) -> std::string {
    try {
      const Estimator estimator(with(Config(), overrides));
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_EQ(error_of({{"constraints.min_height", "1"}, {"constraints.max_height", "0"}}),
            "constraints.min_height: is above constraints.max_height; swap them");
  EXPECT_EQ(error_of({{"constraints.ground", "true"}}),
            "constraints.ground: needs feet; set robot.feet, or turn it off");
}

}  // namespace
}  // namespace footing
