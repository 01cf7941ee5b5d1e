// What a controller asks for besides the estimate: a given start, checkpoints, and predictions.
#include <gtest/gtest.h>

#include <limits>

#include "core/estimator/scenario.hpp"
#include "core/math/rotation.hpp"

namespace footing {
namespace {

TEST(InitialState, AStartInMidStrideIsRightAtOnce) {
  for (const char* coupling : {"coupled", "decoupled"}) {
    SimOptions options = walking("biped", 0.5);
    options.start_in_motion = true;
    Scenario scenario(options);
    scenario.config.set("estimator.coupling", coupling);
    const State truth = scenario.simulation.truth(0);
    const Mat3 turn = exp_rotation({0, 0, 2});
    const Vec3 shift(5, -3, 1);
    Estimator estimator(scenario.config);
    ASSERT_EQ(estimator.reset_to({turn * truth.p_WB + shift, turn * truth.R_WB, turn * truth.v_WB_W,
                                  truth.gyro_bias, truth.accel_bias}),
              Status::Ok);
    const State& state = estimator.state();
    for (const Arrival& arrival : scenario.arrivals) {
      feed(estimator, arrival.sample);
      const State now = scenario.simulation.truth(state.t);
      ASSERT_LT((state.p_WB - turn * now.p_WB - shift).norm(), 0.01) << coupling << state.t;
      ASSERT_LT((state.R_WB - turn * now.R_WB).norm(), 0.02) << coupling << state.t;
      ASSERT_LT((state.v_WB_B - now.v_WB_B).norm(), 0.05) << coupling << state.t;
    }
    EXPECT_TRUE(state.health.trusted());
    EXPECT_GT(scenario.run(0).worst_velocity, 0.2);  // without being told
  }
}

TEST(InitialState, ABadOneChangesNothing) {
  const Scenario scenario(walking("hopper", 0.5));
  Estimator estimator(scenario.config);
  for (const Arrival& arrival : scenario.arrivals) feed(estimator, arrival.sample);
  InitialState initial;
  initial.R_WB *= 2;
  EXPECT_EQ(estimator.reset_to(initial), Status::Implausible);
  initial = {};
  initial.v_WB_W.x() = std::numeric_limits<double>::quiet_NaN();
  EXPECT_EQ(estimator.reset_to(initial), Status::NotFinite);
  EXPECT_GT(estimator.state().t, 0);
}

// Everything that the estimator tells while it takes these arrivals.
std::vector<double> transcript(Estimator& estimator, const std::vector<Arrival>& arrivals,
                               std::size_t from, std::size_t to) {
  std::vector<double> numbers;
  const auto note = [&](const State& state) {
    for (const Vec3& v : {state.p_WB, state.v_WB_B, state.feet[0].force_W, state.external_force_W})
      numbers.insert(numbers.end(), v.data(), v.data() + 3);
    numbers.push_back(state.covariance.sum());
    numbers.push_back(state.health.conditions);
  };
  for (const State& past : estimator.smoothed()) note(past);
  for (std::size_t i = from; i < to; ++i) {
    feed(estimator, arrivals[i].sample);
    note(estimator.state());
  }
  return numbers;
}

TEST(Checkpoint, ARestoredEstimatorGoesOnBitForBit) {
  SimOptions options = with_camera(walking("quadruped", 3));
  options.rate = 500;
  Scenario scenario(options);
  scenario.each<JointSample>(0, 3, [](JointSample& joints) { joints.effort = joints.position; });
  for (Link& link : scenario.config.model.links) link.mass = 0.01;
  scenario.config.set("constraints.max_velocity", "[0.2, 9, 0.05]");
  const std::vector<Arrival>& arrivals = scenario.arrivals;
  Checkpoint checkpoint(scenario.config);
  Estimator other(scenario.config);
  for (const std::size_t cut : {std::size_t{2}, arrivals.size() / 2, arrivals.size() * 2 / 3 + 1}) {
    std::vector<double> expected;
    {  // it is gone before the restore, so nothing may still point into it
      Estimator estimator(scenario.config);
      transcript(estimator, arrivals, 0, cut);
      ASSERT_EQ(estimator.save(checkpoint), Status::Ok);
      expected = transcript(estimator, arrivals, cut, arrivals.size());
    }
    ASSERT_EQ(other.restore(checkpoint), Status::Ok);
    EXPECT_TRUE(transcript(other, arrivals, cut, arrivals.size()) == expected) << cut;
  }
}

TEST(Checkpoint, OneOfAnotherConfigurationIsRefused) {
  const Scenario scenario(walking("quadruped", 0.1));
  Estimator estimator(scenario.config);
  Config longer = scenario.config;
  longer.set("estimator.window", 30);
  Config taller = scenario.config;
  taller.model.links.back().xyz[2] += 0.1;
  for (const Config& config : {longer, taller}) {
    Checkpoint checkpoint(config);
    EXPECT_EQ(estimator.save(checkpoint), Status::Unexpected);
    EXPECT_EQ(estimator.restore(checkpoint), Status::Unexpected);
  }
}

TEST(Predict, MakesUpForLatency) {
  constexpr Time kLatency = seconds(0.015);
  const Scenario scenario(walking("quadruped", 5));
  Estimator estimator(scenario.config);
  const State& state = estimator.state();
  Vec3 stale = Vec3::Zero();
  Vec3 predicted = Vec3::Zero();
  for (const Arrival& arrival : scenario.arrivals) {
    feed(estimator, arrival.sample);
    if (state.t < seconds(3)) continue;
    const State later = estimator.predict(state.t + kLatency);
    const State from = scenario.simulation.truth(state.t);
    const State to = scenario.simulation.truth(later.t);
    const auto miss = [&](const State& guess) {  // of the change, in the base's axes
      return Vec3((state.R_WB.transpose() * (guess.p_WB - state.p_WB) -
                   from.R_WB.transpose() * (to.p_WB - from.p_WB))
                      .norm(),
                  (state.R_WB.transpose() * guess.R_WB - from.R_WB.transpose() * to.R_WB).norm(),
                  (guess.v_WB_B - state.v_WB_B - (to.v_WB_B - from.v_WB_B)).norm());
    };
    stale += miss(state);
    predicted += miss(later);
    ASSERT_GT(later.covariance(6, 6), state.covariance(6, 6));
  }
  EXPECT_LT(predicted.cwiseQuotient(stale).maxCoeff(), 0.4) << predicted.cwiseQuotient(stale);
  EXPECT_EQ(estimator.predict(0).p_WB, state.p_WB);
}

TEST(CentreOfMass, OfARobotWithOnlyOneHeavyFootIsThatFoot) {
  Scenario scenario(walking("biped", 3));
  scenario.config.set("robot.centre_of_mass", "true");
  for (Link& link : scenario.config.model.links) link.mass = 0;
  EXPECT_THROW(Estimator{scenario.config}, Error);
  for (Link& link : scenario.config.model.links) {
    if (link.name == scenario.config.list("robot.feet")[0]) link.mass = 1;
  }
  double fastest = 0;
  scenario.run(1, [&](const State& state) {
    if (state.t < seconds(1)) return;
    const auto foot = [&](double lead) {
      return scenario.simulation.truth(state.t + seconds(lead)).feet[0].p_WF;
    };
    const Vec3 velocity = (foot(1e-4) - foot(-1e-4)) / 2e-4;
    fastest = std::max(fastest, velocity.norm());
    EXPECT_LT((state.p_WG - state.feet[0].p_WF).norm(), 0.005);
    EXPECT_LT((state.R_WB.transpose() * state.v_WG_W -
               scenario.simulation.truth(state.t).R_WB.transpose() * velocity)
                  .norm(),
              0.15);
  });
  EXPECT_GT(fastest, 0.5);
}

}  // namespace
}  // namespace footing
