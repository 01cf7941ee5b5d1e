// The ground's force on each foot, and what else acts on the robot.
//
// Each leg's efforts measure its foot's force. The whole body's momentum measures their sum with
// the external force, which wanders. A foot in the air bears nothing, and one on the ground pushes
// within its friction cone. That is a small QP, and a horizon of one stage solves it.
// docs/forces.md gives the mathematics.
#pragma once

#include "core/sensors/legs.hpp"

namespace footing {

class ContactForces {
 public:
  // A force or a moment in the world's axes.
  struct Estimate {
    Vec3 mean = Vec3::Zero();
    Mat3 covariance = Mat3::Zero();
  };
  struct Foot {
    Vec3 force_W = Vec3::Zero();       // at the latest reading
    Vec3 mean_force_W = Vec3::Zero();  // between that and the one before
    bool strikes = false;              // it presses on something other than a floor
    Vec3 p_FP_W = Vec3::Zero();        // from the foot's origin to its centre of pressure
  };
  struct Memory {
    Memory(Arena& room, int foot_count, int joint_count)
        : feet(room, foot_count), external_torque(room, joint_count) {}

    bool has_forces = false;
    List<Foot> feet;
    List<double> external_torque;
    Estimate external_force;
    Estimate external_moment;  // about the IMU
  };

  ContactForces(const Parameters& parameters, const Kinematics& kinematics);

  // After the legs have taken this reading.
  void update(const LegReading& reading, const Legs& legs, const Legs::Memory& state,
              Memory& memory) noexcept;

 private:
  bool strikes(const Vec3& own_force_W, bool is_planted) const noexcept;
  void write_problem(const LegReading& reading, const Legs::Memory& state,
                     const Memory& memory) noexcept;
  void write_bounds(int block, bool has_cone) noexcept;
  // `follows` is whether the memory holds the forces of the reading just before.
  void read_solution(const LegReading& reading, const Legs& legs, const Legs::Memory& state,
                     bool follows, Memory& memory) const noexcept;

  double weight_;  // N
  double friction_;
  Horizon problem_;  // working space
};

}  // namespace footing
