// Streams that come late, early, slowly or unevenly.
#include <gtest/gtest.h>

#include <random>

#include "core/estimator/scenario.hpp"

namespace footing {
namespace {

void expect_same(const State& a, const State& b) {
  EXPECT_EQ(a.t, b.t);
  EXPECT_LT((a.p_WB - b.p_WB).norm(), 1e-12);
  EXPECT_LT((a.R_WB - b.R_WB).norm(), 1e-12);
  EXPECT_LT((a.v_WB_W - b.v_WB_W).norm(), 1e-12);
  EXPECT_LT((a.gyro_bias - b.gyro_bias).norm(), 1e-12);
  EXPECT_LT((a.covariance - b.covariance).norm(), 1e-12);
}

State final_state(const Scenario& scenario) {
  Estimator estimator(scenario.config);
  for (const Arrival& arrival : scenario.arrivals) {
    EXPECT_EQ(feed(estimator, arrival.sample), Status::Ok);
  }
  return estimator.state();
}

// In decoupled mode this also shows that stages are rebuilt on a replayed attitude.
TEST(LateData, GivesTheStateThatOnTimeDataGives) {
  for (const char* kind : {"quadruped", "biped", "hopper"}) {
    for (const char* coupling : {"coupled", "decoupled"}) {
      for (const char* form : {"relative", "bezier"}) {
        SCOPED_TRACE(std::string(kind) + " " + coupling + " " + form);
        SimOptions options = with_camera(walking(kind, 2));
        options.rate = 500;
        options.rest = 0.3;
        options.vision_latency = 0;
        Scenario scenario(options);
        scenario.config.set("estimator.coupling", coupling);
        scenario.config.set("vision.form", form);
        const State on_time = final_state(scenario);

        std::mt19937 random(1);
        for (Arrival& arrival : scenario.arrivals) {
          if (std::holds_alternative<ImuSample>(arrival.sample) || arrival.arrived == 0) continue;
          const bool is_pose = std::holds_alternative<PoseSample>(arrival.sample);
          arrival.arrived +=
              static_cast<Time>(random() % 30'000'000) + (is_pose ? 30'000'000 : -5'000'000);
        }
        scenario.sort_by_arrival();
        expect_same(final_state(scenario), on_time);
      }
    }
  }
}

TEST(LateData, TheWindowsLengthDoesNotChangeTheNewestState) {
  Scenario scenario(walking("quadruped", 2));
  const State usual = final_state(scenario);
  for (const int window : {1, 1000}) {
    scenario.config.set("estimator.window", window);
    expect_same(final_state(scenario), usual);
  }
}

TEST(LateData, JointsOlderThanTheWindowAreRefused) {
  const Scenario scenario(walking("biped", 1));
  Estimator estimator(scenario.config);
  for (const Arrival& arrival : scenario.arrivals) feed(estimator, arrival.sample);
  EXPECT_EQ(feed(estimator, scenario.arrivals.front().sample), Status::TooOld);
}

TEST(Rates, EveryImuSampleCountsAndGivesAnEstimate) {
  for (const double rate : {100.0, 333.0, 1000.0, 4000.0}) {
    SimOptions options = walking("quadruped", 3);
    options.rate = rate;
    const Scenario scenario(options);
    std::vector<Time> estimates;
    const Errors errors =
        scenario.run(1, [&](const State& state) { estimates.push_back(state.t); });
    std::vector<Time> samples;
    for (const Arrival& arrival : scenario.arrivals) {
      if (std::holds_alternative<ImuSample>(arrival.sample)) samples.push_back(arrival.arrived);
    }
    EXPECT_EQ(estimates, samples) << rate;
    EXPECT_LT(errors.velocity, 0.015) << rate;
  }
}

TEST(Rates, StreamsMayBeUnevenAndOutOfStep) {
  SimOptions options = walking("biped");
  options.rate = 2000;
  Scenario scenario(options);
  std::mt19937 random(2);
  scenario.remove_if([&](const Sample& sample) {
    if (std::holds_alternative<ImuSample>(sample)) return random() % 2 == 0;
    return random() % (std::holds_alternative<JointSample>(sample) ? 15 : 8) != 0;
  });
  EXPECT_LT(scenario.run().velocity, 0.02);
}

TEST(Smoothing, BeatsTheFilterAndEndsAtIt) {
  Scenario scenario(walking("hopper"));
  scenario.config.set("estimator.window", 200);
  Estimator estimator(scenario.config);
  std::vector<State> filtered;
  double filter_error = 0;
  double smoother_error = 0;
  for (const Arrival& arrival : scenario.arrivals) {
    feed(estimator, arrival.sample);
    if (!std::holds_alternative<ImuSample>(arrival.sample)) continue;
    filtered.push_back(estimator.state());
    if (filtered.size() < 500 || filtered.size() % 10 != 0) continue;
    const std::vector<State>& window = estimator.smoothed();
    expect_same(window.back(), estimator.state());
    const State& then = filtered[filtered.size() - window.size()];
    ASSERT_EQ(then.t, window.front().t);
    const Eigen::Vector3d truth = scenario.simulation.truth(then.t).v_WB_B;
    filter_error += (then.v_WB_B - truth).squaredNorm();
    smoother_error += (window.front().v_WB_B - truth).squaredNorm();
  }
  EXPECT_LT(smoother_error, 0.5 * filter_error);
}

// Rows are recorded for the sweep only once it is asked for.
TEST(Smoothing, TheFirstCallGivesWhatAHabitOfThemWould) {
  const Scenario scenario(with_camera(walking("quadruped", 2)));
  Estimator always(scenario.config);
  Estimator once(scenario.config);
  Constraint stop;  // it leaves the window shortly before the end, which is then partly recorded
  stop.t = 1'870'000'000;
  stop.v_WB_B.x() = 1;
  stop.upper = 0;
  int bounded = 0;
  for (const Arrival& arrival : scenario.arrivals) {
    for (Estimator* estimator : {&always, &once}) {
      feed(*estimator, arrival.sample);
      if (std::holds_alternative<ImuSample>(arrival.sample) && stamp(arrival.sample) == stop.t) {
        ASSERT_EQ(estimator->add(stop), Status::Ok);
        ASSERT_LT(estimator->state().v_WB_B.x(), 1e-6);
        ++bounded;
      }
    }
    always.smoothed();
  }
  ASSERT_EQ(bounded, 2);
  const std::vector<State>& expected = always.smoothed();
  const std::vector<State>& window = once.smoothed();
  ASSERT_EQ(window.size(), expected.size());
  for (std::size_t i = 0; i < window.size(); ++i) EXPECT_EQ(window[i].v_WB_B, expected[i].v_WB_B);
  EXPECT_EQ(once.state().v_WB_B, always.state().v_WB_B);
}

TEST(ArrivalCost, ForgettingItIsWorse) {
  Scenario scenario(walking("quadruped", 3));
  scenario.config.set("estimator.window", 5);
  const double exact = scenario.run().velocity;
  scenario.config.set("estimator.arrival_cost", "none");
  EXPECT_GT(scenario.run().velocity, 2 * exact);
}

TEST(Reset, ForgetsEverything) {
  const Scenario scenario(with_camera(walking("quadruped", 2)));
  Estimator estimator(scenario.config);
  for (int round = 0; round < 2; ++round) {
    estimator.reset();
    for (const Arrival& arrival : scenario.arrivals) feed(estimator, arrival.sample);
  }
  expect_same(estimator.state(), final_state(scenario));
}

}  // namespace
}  // namespace footing
