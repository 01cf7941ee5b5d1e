// Remembers level floors, so that the height does not drift on them.
//
// Leg odometry errs the same way at every step, so its height drifts steadily. Where the footholds
// show no slope, the ground is taken to be level, and each foothold pulls the height towards the
// floor that it has landed on. No sensor sees the position, so this moves it and nothing else.
#pragma once

#include <Eigen/Geometry>
#include <array>

#include "core/sensors/legs.hpp"
#include "core/support/slope.hpp"

namespace footing {

class Ground {
 public:
  // The mean place and time of one stance, by odometry alone.
  struct Foothold {
    Vec3 p_WF = Vec3::Zero();
    double t = 0;
    double weight = 0;  // s
  };
  struct Foot {
    Foothold open;
    Foothold last;
  };
  struct Floor {
    Eigen::AlignedBox2f extent;
    double height = 0;
    float sigma = 0;      // of the height, when it was found
    float footholds = 0;  // how many have been on it, with old ones fading
  };
  struct Memory {
    Memory(Arena& room, int foot_count) : feet(room, foot_count) {}

    List<Foot> feet;
    std::array<Floor, 12> floors{};
    Slope slope;
    double correction = 0;  // of the odometry's height
    double applied = 0;     // the part that is in the estimate, which follows it smoothly
    double recent = 0;      // the part that is taken back if a slope turns out to have begun
    Eigen::Vector2d walked = Eigen::Vector2d::Zero();  // since the last foothold
    Eigen::Vector2d course = Eigen::Vector2d::Zero();  // the same, over the last few
    double sigma = 0;                                  // of the height's systematic error
    bool is_told = false;                              // the caller's constraints set the height
  };

  explicit Ground(const Parameters& parameters)
      : remembers_(parameters.ground.memory), drifts_(parameters.contact.slip > 0) {}

  void update(Stage& stage, const Legs::Memory& legs, Memory& memory) const noexcept;

 private:
  bool remembers_;
  bool drifts_;  // feet that are stated to hold exactly do not sink either
};

}  // namespace footing
