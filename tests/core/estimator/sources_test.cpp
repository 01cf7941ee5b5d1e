// Named sources: fixes in the map, and other odometries.
#include <gtest/gtest.h>

#include <Eigen/LU>
#include <iostream>
#include <random>

#include "core/estimator/scenario.hpp"
#include "core/kinematics/kinematics.hpp"

namespace footing {
namespace {

// A simulated walk, and sensors on the robot that see it in a map that is turned and far away.
class Outing {
 public:
  struct Sensor {
    std::string name;
    std::string kind;
    double rate = 10;
    double noise = 0.01;
    double latency = 0;
    // May change a fix, or a velocity, or return false to lose it.
    std::function<bool(double t, Vec3& value)> spoil = [](double /*t*/, Vec3& /*value*/) {
      return true;
    };
  };
  struct Result {
    double map = 0;  // RMS
    double worst_heading = 0;
    double nees = 0;  // of the map's position, for each dimension
    double velocity = 0;
    double worst_velocity = 0;
    double largest_jump = 0;  // of the odometry's position, beyond its velocity
    Health seen{0};
    State last;
  };

  // The names must be in alphabetical order.
  Outing(const SimOptions& options, std::vector<Sensor> sensors)
      : simulation_(options),
        config_(simulation_.config()),
        sensors_(std::move(sensors)),
        random_(options.seed) {
    for (const Sensor& sensor : sensors_) {
      const std::string prefix = "sources." + sensor.name;
      config_.set(prefix + ".kind", sensor.kind);
      config_.set(prefix + ".xyz", "[0.2, -0.1, 0.3]");
      config_.set(prefix + ".rpy", "[0.3, -0.2, 1]");
    }
  }

  Result run(double from, bool has_legs = true) {
    Estimator estimator(config_);
    const State& state = estimator.state();
    Result result;
    double count = 0;
    std::vector<int> sent(sensors_.size());
    for (Arrival arrival; simulation_.next(arrival);) {
      const bool is_imu = std::holds_alternative<ImuSample>(arrival.sample);
      const Vec3 before = state.p_WB;
      if (is_imu || has_legs) feed(estimator, arrival.sample);
      if (!is_imu) continue;
      for (int i = 0; i < static_cast<int>(sent.size()); ++i) {
        const double t = (sent[i] + 0.4) / sensors_[i].rate;
        if (seconds(t + sensors_[i].latency) > state.t) continue;
        ++sent[i];
        send(i, t, estimator);
      }
      if (state.t < seconds(from)) continue;
      const State truth = simulation_.truth(state.t);
      const Vec3 error = state.map.p_MB - (R_MW_ * truth.p_WB + p_MW_);
      const double velocity = (state.v_WB_B - truth.v_WB_B).norm();
      count += 1;
      result.map += error.squaredNorm();
      if (state.map.has_position)
        result.nees +=
            error.dot(Mat3(state.map.covariance.topLeftCorner<3, 3>()).inverse() * error) / 3;
      result.worst_heading =
          std::max(result.worst_heading,
                   std::abs(log_rotation(state.map.R_MB * (R_MW_ * truth.R_WB).transpose()).z()));
      result.velocity += velocity * velocity;
      result.worst_velocity = std::max(result.worst_velocity, velocity);
      result.largest_jump =
          std::max(result.largest_jump, (state.p_WB - before - 0.005 * state.v_WB_W).norm());
      result.seen.conditions |= state.health.conditions;
    }
    result.map = std::sqrt(result.map / count);
    result.nees /= count;
    result.velocity = std::sqrt(result.velocity / count);
    result.last = state;
    return result;
  }

 private:
  Vec3 noise(double sigma) {
    return sigma * Vec3::NullaryExpr([this] { return normal_(random_); });
  }

  // The sensor's pose in the map.
  std::pair<Vec3, Mat3> pose_at(double t) const {
    const State truth = simulation_.truth(seconds(t));
    const Mat3 R_MI = R_MW_ * truth.R_WB * base_.R_IL.transpose();
    const Vec3 p_MI = R_MW_ * truth.p_WB + p_MW_ - R_MI * base_.p_IL;
    return {p_MI + R_MI * Vec3(0.2, -0.1, 0.3), R_MI * from_rpy({0.3, -0.2, 1})};
  }

  void send(int index, double t, Estimator& estimator) {
    const Sensor& sensor = sensors_[index];
    const auto [p, R] = pose_at(t);
    const Mat3 covariance = sensor.noise * sensor.noise * Mat3::Identity();
    const bool is_velocity = sensor.kind == "velocity";
    Vec3 value = noise(sensor.noise);
    value += is_velocity
                 ? Vec3(R.transpose() * (pose_at(t + 1e-4).first - pose_at(t - 1e-4).first) / 2e-4)
                 : p;
    if (!sensor.spoil(t, value)) return;
    const Status status =
        is_velocity ? estimator.add(VelocitySample{seconds(t), index, value, covariance})
                    : estimator.add(FixSample{seconds(t), index, value,
                                              exp_rotation(noise(0.005)) * R, covariance});
    EXPECT_EQ(status, Status::Ok) << sensor.name << " " << t;
  }

  static LinkMotion base_from_imu(const Config& config) {
    const Kinematics kinematics(config);
    JointSample joints;
    joints.position.resize(static_cast<int>(kinematics.joint_names().size()));
    LinkMotion base;
    kinematics.to_base().evaluate(joints, base);
    return base;
  }

  Simulation simulation_;
  Config config_;
  std::vector<Sensor> sensors_;
  std::mt19937 random_;
  std::normal_distribution<double> normal_;
  LinkMotion base_ = base_from_imu(config_);
  Mat3 R_MW_ = exp_rotation({0, 0, 2.9});
  Vec3 p_MW_{4e5, -300, 20};
};

TEST(MapPose, FollowsLateCentimetreFixesForTenMinutes) {
  for (const char* kind : {"absolute", "position"}) {
    const Outing::Result result =
        Outing(walking("quadruped", 600), {{"room", kind, 10, 0.01, 0.2}}).run(10);
    std::cout << kind << ": " << result.map << " m, NEES " << result.nees << '\n';
    EXPECT_LT(result.map, 0.02) << kind;
    EXPECT_LT(result.worst_heading, 0.05) << kind;
    EXPECT_EQ(result.last.sources[0], SourceStatus::Used);
  }
}

TEST(MapPose, RidesOutTheOutliersAndOutagesOfMetreFixes) {
  Outing::Sensor gnss{"gnss", "position", 1, 1};
  gnss.spoil = [](double t, Vec3& p) {
    if (static_cast<int>(t) % 30 == 17) p.x() += 10;
    return t < 300 || t > 360;
  };
  double mean_square = 0;
  double nees = 0;
  for (const int seed : {11, 12, 13}) {
    SimOptions options = walking("quadruped", 600);
    options.seed = seed;
    const Outing::Result result = Outing(options, {gnss}).run(30);
    mean_square += result.map * result.map / 3;
    nees += result.nees / 3;
    EXPECT_TRUE(result.last.map.has_heading);
    EXPECT_TRUE(result.seen.has(Condition::SourceRejected) &&
                result.seen.has(Condition::SourceSilent));
    EXPECT_LT(result.largest_jump, 0.005);
  }
  std::cout << std::sqrt(mean_square) << " m, NEES " << nees << '\n';
  EXPECT_LT(std::sqrt(mean_square), 0.5);
  EXPECT_GT(nees, 0.5);
  EXPECT_LT(nees, 2);
}

TEST(MapPose, HasNoHeadingFromPositionsUntilTheRobotMoves) {
  SimOptions options = walking("quadruped", 5);
  options.rest = 10;
  const MapPose map = Outing(options, {{"room", "position"}}).run(1).last.map;
  EXPECT_TRUE(map.has_position);
  EXPECT_FALSE(map.has_heading);
  EXPECT_TRUE(Outing(options, {{"room", "absolute"}}).run(1).last.map.has_heading);
}

TEST(MapPose, ASourceThatJumpsIsFollowedOnlyIfNoOtherDeniesIt) {
  Outing::Sensor jumping{"beacon", "position"};
  jumping.spoil = [](double t, Vec3& p) {
    p.y() += t > 10 ? 3 : 0;
    return true;
  };
  EXPECT_NEAR(Outing(walking("quadruped", 25), {jumping}).run(20).map, 3, 0.03);
  const Outing::Result both =
      Outing(walking("quadruped", 25), {jumping, {"room", "absolute"}}).run(5);
  EXPECT_LT(both.map, 0.02);
  EXPECT_EQ(both.last.sources[0], SourceStatus::Rejected);
}

TEST(MapPose, KeepsItsScaleThroughALongRest) {
  SimOptions options = walking("quadruped", 50);
  options.rest = 40;
  EXPECT_LT(Outing(options, {{"room", "absolute", 100}}).run(40).map, 0.01);
}

TEST(MapPose, AHeadingThatWasWrongAtFirstIsCorrectedAtRest) {
  Config config;
  config.set("sources.room.kind", "absolute");
  for (const double wrong : {0.5, M_PI}) {
    Estimator estimator(config);
    for (Time t = 0; t < seconds(7); t += seconds(0.01)) {
      estimator.add(ImuSample{t, Vec3::Zero(), {0, 0, 9.81}});
      estimator.add(
          FixSample{t, 0, Vec3::Zero(), exp_rotation({0, 0, t < seconds(3) ? wrong : 0})});
    }
    EXPECT_LT(log_rotation(estimator.state().map.R_MB).norm(), 0.01) << wrong;
  }
}

TEST(Sources, OneThatIsTooVagueConfirmsNothing) {
  for (const char* kind : {"relative", "velocity"}) {
    const Outing::Result result =
        Outing(walking("quadruped", 4), {{"vague", kind, 20, 3}}).run(1, /*has_legs=*/false);
    EXPECT_TRUE(result.last.health.has(Condition::Unaided)) << kind;
  }
}

TEST(Sources, EachKindOfOdometryHoldsTheVelocityWithoutLegs) {
  for (const Outing::Sensor& sensor : {Outing::Sensor{"lidar", "relative", 10, 0.01, 0.15},
                                       Outing::Sensor{"radar", "velocity", 20, 0.05, 0.05}}) {
    const Outing::Result result =
        Outing(walking("quadruped", 20), {sensor}).run(5, /*has_legs=*/false);
    EXPECT_LT(result.velocity, 0.06) << sensor.name;
    EXPECT_TRUE(result.seen.trusted()) << sensor.name << result.seen.conditions;
  }
}

TEST(Sources, OneThatFailsJumpsOrDriftsNeverJoltsTheVelocity) {
  using Spoil = bool (*)(double, Vec3&);
  const std::array<Spoil, 4> faults{
      [](double t, Vec3& /*value*/) { return t < 5; },
      [](double t, Vec3& value) { return (value.x() += t > 5 ? 2 : 0, true); },
      [](double t, Vec3& value) { return (value.x() += 0.3 * std::max(t - 5, 0.0), true); },
      [](double t, Vec3& value) { return (value *= t > 5 ? 0 : 1, true); }};
  const std::vector<Outing::Sensor> sound{{"lidar", "relative", 10, 0.01, 0.05},
                                          {"radar", "velocity", 20, 0.05},
                                          {"room", "absolute"},
                                          {"wide", "relative", 30}};
  const double usual = Outing(walking("quadruped", 10), sound).run(3).worst_velocity;
  for (int source = 0; source < 3; ++source) {
    for (std::size_t fault = 0; fault < faults.size(); ++fault) {
      std::vector<Outing::Sensor> sensors = sound;
      sensors[source].spoil = faults[fault];
      const Outing::Result result = Outing(walking("quadruped", 10), sensors).run(3);
      EXPECT_LT(result.worst_velocity, usual + 0.02) << source << " " << fault;
      EXPECT_TRUE(result.seen.trusted()) << source << " " << fault;
    }
  }
}

TEST(Sources, ASampleThatFitsNoSourceIsUnexpected) {
  Config config;
  config.set("sources.wheels.kind", "velocity");
  config.set("sources.gnss.kind", "position");
  Estimator estimator(config);
  EXPECT_EQ(estimator.source_names(), (std::vector<std::string>{"gnss", "wheels"}));
  EXPECT_EQ(estimator.add(FixSample{0, 0}), Status::Ok);
  for (const int source : {-1, 1, 2})
    EXPECT_EQ(estimator.add(FixSample{0, source}), Status::Unexpected);
  EXPECT_EQ(estimator.add(VelocitySample{0, 0}), Status::Unexpected);
  EXPECT_THROW(config.set("sources.my lidar.kind", "relative"), Error);
  EXPECT_THROW(config.set("sources.lidar.knd", "relative"), Error);
}

}  // namespace
}  // namespace footing
