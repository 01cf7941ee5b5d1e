#include "core/kinematics/multibody.hpp"

#include <algorithm>

#include "core/math/hot.hpp"
#include "core/math/packed.hpp"
#include "core/math/sine.hpp"

namespace footing {
namespace {

// One body, in the IMU's axes.
struct BodyMotion {
  PackedMat R;
  PackedVec p, v, a;
  PackedVec w, alpha;
  PackedVec force, moment;  // on it and all that hangs from it; the moment is about the IMU
};

double driven(const double* values, const JointDrive& drive) {
  return values == nullptr ? 0 : drive.multiplier * values[drive.index];
}

}  // namespace

Multibody::Frame Multibody::add_joint(const Frame& frame, JointType type, const Vec3& axis,
                                      const JointDrive& drive) {
  const Mat3 z_to_axis = z_to(axis);
  bodies_.push_back({frame.moved(z_to_axis, Vec3::Zero()), type == JointType::Prismatic, drive});
  return {static_cast<int>(bodies_.size()) - 1, z_to_axis.transpose(), Vec3::Zero()};
}

void Multibody::add_mass(const Frame& frame, double mass, const Vec3& centre, const Mat3& inertia) {
  const Vec3 from_joint = frame.p + frame.R * centre;
  RigidBody& body = bodies_[frame.body];
  mass_ += mass;
  body.mass += mass;
  body.mass_moment += mass * from_joint;
  body.inertia +=
      frame.R * inertia * frame.R.transpose() - mass * skew(from_joint) * skew(from_joint);
}

// The recursive Newton-Euler algorithm: motions outwards, and then forces inwards.
FOOTING_HOT WholeBody Multibody::evaluate(const JointView& joints, const JointValues& accelerations,
                                          const RootMotion& root,
                                          JointValues& efforts) const noexcept {
  const int count = static_cast<int>(bodies_.size());
  std::array<BodyMotion, kMaxBodies> motions;
  motions[0] = BodyMotion{};
  motions[0].R = packed_identity();
  motions[0].a = pack(root.specific_force);
  motions[0].w = pack(root.angular_rate);
  motions[0].alpha = pack(root.angular_acceleration);
  const auto position = [&](int i) {
    return bodies_[std::min(i, count - 1)].drive.position(joints);
  };
  std::array<SinesCosines, kMaxBodies / 4> turns;
  for (int i = 1; i < count; i += 4)
    turns[i / 4] =
        sines_cosines(FourLanes{position(i), position(i + 1), position(i + 2), position(i + 3)});
  PackedVec mass_moment{};
  PackedVec momentum{};
  for (int i = 0; i < count; ++i) {
    const RigidBody& body = bodies_[i];
    BodyMotion& m = motions[i];
    if (i > 0) {
      const BodyMotion& parent = motions[body.joint.body];
      m.R = parent.R * body.joint.R;
      const PackedVec rate = driven(joints.velocity, body.drive) * m.R.z;
      const PackedVec acceleration =
          driven(accelerations.empty() ? nullptr : accelerations.data(), body.drive) * m.R.z;
      PackedVec arm = parent.R * body.joint.p;
      if (body.slides) arm += position(i) * m.R.z;
      const PackedVec swing = cross(parent.w, arm);
      m.p = parent.p + arm;
      m.v = parent.v + swing;
      m.a = parent.a + cross(parent.alpha, arm) + cross(parent.w, swing);
      m.w = parent.w;
      m.alpha = parent.alpha;
      if (body.slides) {
        m.v += rate;
        m.a += acceleration + 2 * cross(m.w, rate);
      } else {
        const double sine = turns[(i - 1) / 4].sines[(i - 1) % 4];
        const double cosine = turns[(i - 1) / 4].cosines[(i - 1) % 4];
        m.R = {cosine * m.R.x + sine * m.R.y, cosine * m.R.y - sine * m.R.x, m.R.z};
        m.alpha += acceleration + cross(m.w, rate);
        m.w += rate;
      }
    }
    const PackedVec h = m.R * body.mass_moment;
    const PackedVec swing = cross(m.w, h);
    const PackedMat inertia = m.R * body.inertia * transposed(m.R);
    m.force = body.mass * m.a + cross(m.alpha, h) + cross(m.w, swing);
    m.moment = cross(m.p, m.force) + cross(h, m.a) + inertia * m.alpha + cross(m.w, inertia * m.w);
    mass_moment += body.mass * m.p + h;
    momentum += body.mass * m.v + swing;
  }

  efforts.resize(joints.count);
  for (int k = 0; k < efforts.size(); ++k) efforts[k] = 0;
  for (int i = count - 1; i > 0; --i) {
    const RigidBody& body = bodies_[i];
    const BodyMotion& m = motions[i];
    const PackedVec load = body.slides ? m.force : m.moment - cross(m.p, m.force);
    efforts[body.drive.index] += body.drive.multiplier * dot(m.R.z, load);
    motions[body.joint.body].force += m.force;
    motions[body.joint.body].moment += m.moment;
  }
  WholeBody whole;
  unpack(1 / mass_ * mass_moment, whole.p_IG);
  unpack(1 / mass_ * momentum, whole.v_IG);
  unpack(motions[0].force, whole.force);
  unpack(motions[0].moment, whole.moment);
  return whole;
}

}  // namespace footing
