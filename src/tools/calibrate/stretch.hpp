// A short piece of a log. The fit treats each as an experiment of its own, which lets it hold some
// out, and see how far they agree.
#pragma once

#include <array>
#include <vector>

#include "core/math/rotation.hpp"
#include "footing/samples.hpp"

namespace footing::calibrate {

inline constexpr double kStretchLength = 1.5;  // s

// Every `t` is a stamp as recorded, in seconds from the stretch's start.
struct Stretch {
  struct Imu {
    double t = 0;
    Vec3 gyro;
    Vec3 accel;
  };
  struct Legs {
    double t = 0;
    JointSample joints;
    std::vector<Vec3> p_IF;  // only without a URDF
  };
  // A foot that was planted from `legs[from]` to the one after it.
  struct Hold {
    int foot = 0;
    int from = 0;
    double phase_from = 0;  // of the stance: 0 at touchdown, and 1 at lift-off
    double phase_to = 0;
  };
  struct Pose {
    double t = 0;
    Vec3 p_VC;
    Mat3 R_VC;
  };
  struct Range {
    double t = 0;
    double range = 0;
  };
  // How long after a foot had stopped its sensor said so, and the same for its leaving.
  struct ContactLag {
    double touchdown = 0;
    double liftoff = 0;
  };
  // Where the IMU is at time 0. The heading is arbitrary.
  struct Start {
    Mat3 R_WI = Mat3::Identity();
    Vec3 v_WI = Vec3::Zero();
    double height = 0;  // above the ground that the range sensor sees
  };

  Start start;           // a first guess
  std::vector<Imu> imu;  // reaches beyond both ends, to leave room for delays
  std::vector<Legs> legs;
  std::vector<Hold> holds;
  std::vector<Pose> poses;
  std::vector<Range> ranges;
  std::vector<ContactLag> contact_lags;
};

}  // namespace footing::calibrate
