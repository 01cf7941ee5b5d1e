// What should be zero in a stretch if the model and the IMU's path are right.
#pragma once

#include <cstdint>
#include <vector>

#include "tools/calibrate/imu_path.hpp"

namespace footing::calibrate {

// Residuals of one kind share a level of noise.
enum class Residual : std::uint8_t { FootShift, FootTurn, CameraShift, CameraTurn, Height };
inline constexpr int kResidualKinds = 5;

// A vector in the world's axes: a change from one time to another, as the IMU's path has it, less
// what a sensor says.
struct Mismatch {
  // A point that is fixed to the IMU for the moment, seen from it in the world's axes.
  struct End {
    double t = 0;
    Vec3 lever = Vec3::Zero();
  };

  Residual kind;
  Vec3 value;
  End from;  // unused by a Height
  End to;
  const Stretch::Hold* hold = nullptr;  // of a foot's
  double joint_gain = 0;  // the variance of a foot's position for a unit variance of its joints
};

// Their number and order depend on the stretch alone.
std::vector<Mismatch> mismatches(const Stretch& stretch, const Model& model, const ImuPath& path);

// How a mismatch changes with the causes of the path's errors.
PathErrors::Effect effect_on(const Mismatch& mismatch, const PathErrors& errors);

}  // namespace footing::calibrate
