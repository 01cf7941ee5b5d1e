// Visual odometry as relative motion. The camera's last pose is an anchor: each new pose moves the
// anchor by the motion that vision reports, and then says that the camera is there.
#pragma once

#include "core/sensors/pose_continuity.hpp"
#include "core/sensors/residual_noise.hpp"
#include "core/sensors/robust_loss.hpp"
#include "core/sensors/testimony.hpp"
#include "core/stage/stage.hpp"

namespace footing {

class Vision {
 public:
  struct Memory {
    Vec3 p_VC = Vec3::Zero();  // the last pose
    Mat3 R_VC = Mat3::Identity();
    double seen_at = kNever;
    PoseContinuity continuity;
    bool was_rejected = false;
    bool is_frozen = false;
    ResidualNoise position;
    ResidualNoise orientation;
  };

  // `anchor` is its place in Body::anchors.
  Vision(const VisionParameters& parameters, int anchor, DelayedStream stream);

  Testimony write(Stage& stage, const PoseSample& pose, Memory& memory) const noexcept;
  // The Bézier form of the translation. Call it while block::kDeltaP is in the horizon.
  Testimony write(Stage& stage, const Displacement& displacement, Memory& memory) const noexcept;

 private:
  // Where the camera was by our own estimate, with rows that give each error.
  struct Sighting {
    Vec3 p_IC_W;
    Mat3 R_WC;
    Rows point;
    Rows rotation;
  };

  Sighting sight(const Stage& stage, const PoseSample& pose, const Memory& memory) const noexcept;
  void move_anchor(Stage& stage, const PoseSample& pose, const Memory& memory) const noexcept;
  Testimony compare(Stage& stage, const Sighting& sighting, Memory& memory) const noexcept;
  bool fits(const Stage& stage, Rows& rows, ResidualNoise& noise) const noexcept;
  void anchor_anew(Stage& stage, const Sighting& sighting) const noexcept;

  VisionParameters parameters_;
  Mat3 R_IC_;
  int anchor_;
  DelayedStream stream_;
};

}  // namespace footing
