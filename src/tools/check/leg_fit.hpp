// How well the legs agree with the IMU, without an estimator or a ground truth.
//
// Dead reckoning plus kinematics gives each foot's velocity, up to the unknown initial velocity and
// gravity. Those add a straight line in time, the same for all feet. The line is fitted to the
// stance feet in each window of about a second, and what is left is the error, in m/s.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/kinematics/kinematics.hpp"
#include "tools/check/comparison.hpp"
#include "tools/check/dead_reckoning.hpp"
#include "tools/check/stances.hpp"

namespace footing {

inline constexpr double kLegNoise = 0.01;  // m/s; a smaller error means nothing

// One way to read a log: as it is configured, or with a supposed mistake corrected.
struct LegSetup {
  std::shared_ptr<const Kinematics> kinematics;
  std::shared_ptr<const DeadReckoning> imu;
  // Each joint, or each coordinate of a foot, is factor * (the value in this column) + zero.
  std::vector<int> columns;
  std::vector<double> factors;
  std::vector<double> zeros;
  double delay = 0;  // by which their stamps are late, s
  Stances stances;   // if empty, they are inferred from the feet's motion
  double contact_delay = 0;
  double clock_rate = 1;  // by which the stamps run too fast; `imu` is corrected for it
  // The pose of the configured IMU frame, N, in the real one.
  Mat3 R_IN = Mat3::Identity();
  Vec3 p_IN = Vec3::Zero();
};

class LegFit {
 public:
  struct Foot {
    Vec3 p_NF;
    Mat3 R_NF;
  };
  // The feet and the base at one time. `feet` is empty where the log has no legs.
  struct Posture {
    std::vector<Foot> feet;
    Vec3 p_NB = Vec3::Zero();
  };
  // The posture at each tick of the dead reckoning.
  using Track = std::vector<Posture>;

  // The error of the dead-reckoned velocity.
  struct Drift {
    Vec3 at(double t) const { return velocity + (t - time) * gravity; }

    double time = 0;
    Vec3 velocity = Vec3::Zero();
    Vec3 gravity = Vec3::Zero();
  };

  // A foot, between a tick and the next.
  struct FootTick {
    int tick;
    int foot;
  };

  struct Window {
    // The accelerometer feels the motion that the legs report, so they carry the robot.
    bool is_carried() const { return error < 0.6 * by_legs; }

    std::vector<FootTick> stance;
    Drift drift;
    // All are root mean squares over the stance, in m/s.
    double error = 0;    // of the feet's velocity; NaN if there are too few, or the legs are locked
    double speed = 0;    // of the IMU, by the legs
    double by_legs = 0;  // what is left of that velocity without a straight line in time
    double by_imu = 0;   // the same, by dead reckoning
  };

  struct Result {
    WindowErrors errors() const;
    const Window& window_at(int tick) const;

    std::vector<Window> windows;
    double speed = 0;  // the mean speed of stance feet, seen from the IMU
    // Degrees by which the base is outside the feet, seen along gravity, when it is least so.
    double lean = 0;
  };

  // Keeps a reference to `legs`, which holds joints, or foot positions if there is no model.
  LegFit(const Series& legs, const Config& config);

  const Series& legs() const { return legs_; }
  Posture posture_at(double t, const LegSetup& setup) const;
  // Depends only on the set-up's kinematics, columns, factors, zeros and delay.
  Track track(const LegSetup& setup) const;
  Result fit(const LegSetup& setup, const Track& track) const;
  Result fit(const LegSetup& setup) const { return fit(setup, track(setup)); }
  // For least squares: the residuals of the stance that `reference` chose, in units of its error
  // in each window. NaN where the set-up has no legs.
  Eigen::VectorXd residuals(const LegSetup& setup, const Track& track,
                            const Result& reference) const;

  struct FootVelocity;

 private:
  // Of the feet that the log has, between the tick and the next.
  void add_velocities(const LegSetup& setup, const Track& track, int tick, unsigned feet,
                      std::vector<FootVelocity>& velocities) const;

  const Series& legs_;
  double foot_radius_;
  bool may_be_flat_;
};

// Any error can be made small by muting the sensor that has it: legs that hardly move agree with
// any IMU. So an error counts as smaller only as far as it is also a smaller share of this signal.
enum class Signal : std::uint8_t {
  Velocity,
  Variation,  // of the velocity, which is all that the IMU sees of it
  Known,      // other evidence gave the correction, so a gain of either kind counts
};

Comparison compare(const LegFit::Result& before, const LegFit::Result& after,
                   Signal signal = Signal::Velocity);

}  // namespace footing
