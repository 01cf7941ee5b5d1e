#include "core/kinematics/multibody.hpp"

#include "core/math/hot.hpp"
#include "core/math/sine.hpp"

namespace footing {
namespace {

// One body, in the IMU's axes.
struct BodyMotion {
  Mat3 R;
  Vec3 p, v, a;
  Vec3 w, alpha;
  Vec3 force, moment;  // on it and all that hangs from it; the moment is about the IMU
};

double driven(const JointValues& values, const JointDrive& drive) {
  return values.empty() ? 0 : drive.multiplier * values[drive.index];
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
FOOTING_HOT WholeBody Multibody::evaluate(const JointSample& joints,
                                          const JointValues& accelerations, const RootMotion& root,
                                          JointValues& efforts) const noexcept {
  std::array<BodyMotion, kMaxBodies> motions;
  const Vec3 zero = Vec3::Zero();
  motions[0] = {Mat3::Identity(),          zero, zero, root.specific_force, root.angular_rate,
                root.angular_acceleration, zero, zero};
  WholeBody whole;
  for (std::size_t i = 0; i < bodies_.size(); ++i) {
    const RigidBody& body = bodies_[i];
    BodyMotion& m = motions[i];
    if (i > 0) {
      const BodyMotion& parent = motions[body.joint.body];
      const double q = driven(joints.position, body.drive) + body.drive.offset;
      m.R = parent.R * body.joint.R;
      const Vec3 axis = m.R.col(2);
      const Vec3 rate = driven(joints.velocity, body.drive) * axis;
      const Vec3 acceleration = driven(accelerations, body.drive) * axis;
      const Vec3 arm = parent.R * body.joint.p + (body.slides ? q : 0) * axis;
      m.p = parent.p + arm;
      m.v = parent.v + parent.w.cross(arm);
      m.a = parent.a + parent.alpha.cross(arm) + parent.w.cross(parent.w.cross(arm));
      m.w = parent.w;
      m.alpha = parent.alpha;
      if (body.slides) {
        m.v += rate;
        m.a += acceleration + 2 * m.w.cross(rate);
      } else {
        const auto [sine, cosine] = sine_cosine(q);
        const Vec3 x = cosine * m.R.col(0) + sine * m.R.col(1);
        m.R.col(1) = cosine * m.R.col(1) - sine * m.R.col(0);
        m.R.col(0) = x;
        m.alpha += acceleration + m.w.cross(rate);
        m.w += rate;
      }
    }
    const Vec3 h = m.R * body.mass_moment;
    const Vec3 w_own = m.R.transpose() * m.w;
    m.force = body.mass * m.a + m.alpha.cross(h) + m.w.cross(m.w.cross(h));
    m.moment =
        m.p.cross(m.force) + h.cross(m.a) +
        m.R * (body.inertia * (m.R.transpose() * m.alpha) + w_own.cross(body.inertia * w_own));
    whole.p_IG += body.mass * m.p + h;
    whole.v_IG += body.mass * m.v + m.w.cross(h);
  }

  efforts.resize(joints.position.size());
  for (int k = 0; k < efforts.size(); ++k) efforts[k] = 0;
  for (std::size_t i = bodies_.size() - 1; i > 0; --i) {
    const RigidBody& body = bodies_[i];
    const BodyMotion& m = motions[i];
    const Vec3 load = body.slides ? m.force : Vec3(m.moment - m.p.cross(m.force));
    efforts[body.drive.index] += body.drive.multiplier * m.R.col(2).dot(load);
    motions[body.joint.body].force += m.force;
    motions[body.joint.body].moment += m.moment;
  }
  return {whole.p_IG / mass_, whole.v_IG / mass_, motions[0].force, motions[0].moment};
}

}  // namespace footing
