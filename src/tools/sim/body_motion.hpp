// The base's motion round a figure of eight on level ground, in closed form.
#pragma once

#include "tools/sim/jet.hpp"
#include "tools/sim/sim_robot.hpp"

namespace footing {

inline constexpr double kSimGravity = 9.81;

// A frame's pose and its derivatives, all in the world's axes.
struct BodyMotion {
  Mat3 R;
  Vec3 p, v, a;
  Vec3 w, alpha;

  // The motion of a frame that is fixed to this one.
  BodyMotion carrying(const Mat3& R_offset, const Vec3& p_offset) const;
};

struct CoursePoint {
  Jet x, y, heading;
};

// `clock` is the gait's own time, which is zero when the robot sets off.
CoursePoint course_point(const Gait& gait, const Jet& clock);
BodyMotion base_motion(const Gait& gait, const Jet& clock);

}  // namespace footing
