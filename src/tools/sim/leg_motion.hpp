// One leg's steps under the moving base, and the joint motion that makes them.
#pragma once

#include <array>
#include <limits>

#include "core/kinematics/chain.hpp"
#include "tools/sim/body_motion.hpp"

namespace footing {

// A foot in the world, with its rates by the gait's clock. A flat foot stays level.
struct FootMotion {
  Vec3 p = Vec3::Zero();
  Vec3 v = Vec3::Zero();
  Jet heading;
  bool contact = false;
};

class LegMotion {
 public:
  // `chain` leads from the IMU to this leg's foot. The robot must outlive this.
  LegMotion(const SimRobot& robot, int leg, Chain chain);

  // At any clock, in any order; cheapest within one stride.
  FootMotion foot(double clock);

  // Writes this leg's positions and velocities. `pace` is the rate of the gait's clock.
  void follow(const BodyMotion& base, const FootMotion& foot, double pace,
              JointSample& joints) const;

 private:
  static constexpr int kKnots = 48;

  double stance_time() const { return robot_.gait.duty * robot_.gait.stride; }
  double touchdown_clock(double stride) const { return (stride - leg_.lead) * robot_.gait.stride; }
  FootMotion touchdown(double stride) const;
  void plan(double stride);
  FootMotion in_stance(double elapsed) const;
  FootMotion in_swing(double elapsed) const;
  void place(const BodyMotion& base, const FootMotion& foot, JointSample& joints) const;
  Vec3 rolling_velocity(double clock, const Vec3& p_WF) const;

  const SimRobot& robot_;
  const SimLeg& leg_;
  Chain chain_;
  // One stride: knots through its stance, and where its swing ends.
  double planned_stride_ = std::numeric_limits<double>::quiet_NaN();
  std::array<FootMotion, kKnots + 1> stance_;
  FootMotion landing_;
};

}  // namespace footing
