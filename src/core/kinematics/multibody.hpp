// The whole robot as rigid bodies that hang from the IMU: its momentum and its inverse dynamics.
// This is our own code because the core depends on Eigen alone, and may not allocate.
#pragma once

#include <vector>

#include "core/kinematics/chain.hpp"

namespace footing {

// How the IMU moves, in its own axes.
struct RootMotion {
  Vec3 specific_force = Vec3::Zero();
  Vec3 angular_rate = Vec3::Zero();
  Vec3 angular_acceleration = Vec3::Zero();
};

// In the IMU's axes. G is the centre of mass.
struct WholeBody {
  Vec3 p_IG = Vec3::Zero();
  Vec3 v_IG = Vec3::Zero();  // its velocity in the world, less the IMU's
  // What the contacts together must exert for this motion. The moment is about the IMU.
  Vec3 force = Vec3::Zero();
  Vec3 moment = Vec3::Zero();
};

class Multibody {
 public:
  static constexpr int kMaxBodies = kMaxJoints + 16;  // some joints may mimic others

  // Set-up: a frame that is fixed to one of the bodies. The default is the IMU's.
  struct Frame {
    Frame moved(const Mat3& rotation, const Vec3& offset) const {
      return {body, R * rotation, p + R * offset};
    }

    int body = 0;
    Mat3 R = Mat3::Identity();
    Vec3 p = Vec3::Zero();
  };

  // Adds a body on a joint at `frame`, and returns that frame as the new body carries it.
  Frame add_joint(const Frame& frame, JointType type, const Vec3& axis, const JointDrive& drive);
  // `inertia` is about `centre`.
  void add_mass(const Frame& frame, double mass, const Vec3& centre, const Mat3& inertia);

  bool is_full() const { return bodies_.size() == kMaxBodies; }
  double mass() const { return mass_; }

  // `efforts` are those with which the joints would make this motion if only the IMU's body were
  // held. `accelerations` may be empty, like the velocities. Without masses G is not a number.
  WholeBody evaluate(const JointView& joints, const JointValues& accelerations,
                     const RootMotion& root, JointValues& efforts) const noexcept;

 private:
  // It moves about or along its own z.
  struct RigidBody {
    Frame joint;  // on its parent, which comes earlier in the list
    bool slides = false;
    JointDrive drive;
    double mass = 0;
    Vec3 mass_moment = Vec3::Zero();  // the mass times its centre
    Mat3 inertia = Mat3::Zero();      // about the joint
  };

  std::vector<RigidBody> bodies_{1};
  double mass_ = 0;
};

}  // namespace footing
