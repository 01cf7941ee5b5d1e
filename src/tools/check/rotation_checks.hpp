// A stream of orientations against the gyro.
#pragma once

#include <string>

#include "tools/check/dead_reckoning.hpp"
#include "tools/check/finding.hpp"

namespace footing {

// The orientation of a frame S that is fixed to the IMU, in any world.
struct RotationStream {
  std::string name;  // "camera poses"
  const Series& rows;
  Mat3 R_IS;
  double start;  // how much later than the IMU's the stream starts, s
  std::string axes_title;
  std::string axes_remedy;  // up to the roll, pitch and yaw that fit
};

void check_rotations(const RotationStream& stream, const DeadReckoning& reckoning, Search search,
                     Findings& findings);

}  // namespace footing
