// Forward kinematics of up to four chains at once, each in one lane of the vector registers.
#pragma once

#include <array>
#include <vector>

#include "core/kinematics/link_motion.hpp"
#include "core/math/lanes.hpp"

namespace footing {

struct ChainShape {
  struct Frame {
    Mat3 R = Mat3::Identity();
    Vec3 p = Vec3::Zero();
  };
  // A constant offset, then a motion about or along z.
  struct Segment {
    Frame offset;
    bool slides = false;
    JointDrive drive;
    int column = 0;  // of the Jacobian; a mimic joint shares its leader's
  };

  std::vector<Segment> segments;
  std::size_t knee = 0;  // a place in segments
  Frame tip;             // from the last segment
};

class ChainGroup {
 public:
  static constexpr int kLanes = 4;

  // Throws Error.
  explicit ChainGroup(const std::vector<ChainShape>& chains);

  // Each array has an entry for each chain.
  void evaluate(const JointView& joints, LinkMotion* links,
                ChainJacobian* jacobians = nullptr) const noexcept;

 private:
  static constexpr std::size_t kMaxSegments = kMaxJoints + 16;  // some may mimic others

  // The same segment of every chain. A chain that has ended goes on with ones that do nothing.
  struct alignas(32) Segments {
    FourMats R{};
    FourVecs p{};
    FourLanes multiplier{};
    FourLanes offset{};
    // These are 1 or 0.
    FourLanes turns{};
    FourLanes slides{};
    FourLanes is_knee{};
    std::array<int, kLanes> index{};
    std::array<int, kLanes> column{-1, -1, -1, -1};  // -1 if it has none of its own
  };
  // Two segments of a chain that one joint drives.
  struct Mimic {
    int lane;
    std::size_t first;
    std::size_t later;
  };

  int count_;
  std::vector<Segments> segments_;
  std::vector<Mimic> mimics_;
  Segments tip_;
};

}  // namespace footing
