// Whether legs and IMU tell the same story, without an estimator or a truth.
//
// Dead reckoning plus kinematics gives each foot's velocity, but for an unknown start and unknown
// gravity: a straight line in time, the same for all feet. What is left of the standing feet's
// velocity when that line is fitted and taken away is the misfit, in m/s.
#pragma once

#include <vector>

#include "core/kinematics/kinematics.hpp"
#include "tools/check/dead_reckoning.hpp"
#include "tools/check/misfit.hpp"
#include "tools/check/stances.hpp"

namespace footing {

inline constexpr double kLegNoise = 0.01;  // m/s

// One way to read a log's legs: as it stands, or with a supposed fault undone.
struct LegSnapshot {
  // For each joint, or each coordinate of a foot: the column that holds it, and a factor.
  std::vector<int> columns;
  std::vector<double> factors;
  double delay = 0;  // by which their stamps are late, s
  Stances stances;   // if empty, the lowest feet are taken to stand
  double contact_delay = 0;
  Mat3 turn = Mat3::Identity();  // from the IMU's configured axes to its real ones
};

class LegFit {
 public:
  struct Foot {
    Vec3 p_IF;
    Mat3 R_IF;
  };
  // The feet at one time; empty where the log has none.
  using Feet = std::vector<Foot>;
  // The feet at each tick.
  using Track = std::vector<Feet>;

  struct Tick {
    double t;
    DeadReckoning::Point imu;
    Vec3 up;
    bool falling;
    Vec3 p_IB;
  };

  // What dead reckoning takes for the velocity of the ground.
  struct Drift {
    Vec3 at(double t) const { return velocity + (t - time) * gravity; }

    double time = 0;
    Vec3 velocity = Vec3::Zero();
    Vec3 gravity = Vec3::Zero();
  };

  struct Result {
    Misfit misfit;
    std::vector<Drift> drifts;  // of each window
    double speed = 0;           // the mean speed of standing feet, seen from the IMU
    double lean = 0;  // degrees between gravity and the mean way from the base to the feet
  };

  // Keeps references to all three. `legs` holds joints, or foot positions if there is no model.
  LegFit(const Kinematics& kinematics, const Series& legs, const DeadReckoning& reckoning);

  LegSnapshot as_logged(Stances stances) const;
  Feet feet_at(double t, const LegSnapshot& reading) const;
  // Depends only on the reading's columns, factors and delay.
  Track track(const LegSnapshot& reading) const;
  Result fit(const LegSnapshot& reading, const Track& track) const;

  static int window_of(int tick);
  const std::vector<Tick>& ticks() const { return ticks_; }
  const Kinematics& kinematics() const { return kinematics_; }
  const Series& legs() const { return legs_; }
  const DeadReckoning& reckoning() const { return reckoning_; }

 private:
  // At each tick, a bit for each foot that surely stands.
  std::vector<unsigned> standing_by_contact(const LegSnapshot& reading) const;
  std::vector<unsigned> standing_by_height(const LegSnapshot& reading, const Track& track) const;

  const Kinematics& kinematics_;
  const Series& legs_;
  const DeadReckoning& reckoning_;
  std::vector<Tick> ticks_;
};

}  // namespace footing
