// Chain::evaluate. It runs for every leg at every step, so it keeps each 3-vector in a register.
#include "core/kinematics/chain.hpp"
#include "core/math/sine.hpp"

namespace footing {
namespace {

// Three numbers and a zero. Functions take it by reference: by value, its ABI depends on the
// target.
using Packed = double __attribute__((vector_size(32)));

struct Axes {
  Packed x;
  Packed y;
  Packed z;
};

inline void add_turned(Packed& sum, const Axes& R, const double* v) {
  sum += R.x * v[0] + R.y * v[1] + R.z * v[2];
}

inline void turn_by(Axes& R, const Mat3& by) {
  const Axes old = R;
  R.x = old.x * by(0, 0) + old.y * by(1, 0) + old.z * by(2, 0);
  R.y = old.x * by(0, 1) + old.y * by(1, 1) + old.z * by(2, 1);
  R.z = old.x * by(0, 2) + old.y * by(1, 2) + old.z * by(2, 2);
}

inline void turn_about_z(Axes& R, double angle) {
  const auto [sine, cosine] = sine_cosine(angle);
  const Packed x = cosine * R.x + sine * R.y;
  R.y = cosine * R.y - sine * R.x;
  R.x = x;
}

inline void add_cross(Packed& sum, const Packed& a, const Packed& b) {
  const Packed c = a * Packed{b[1], b[2], b[0], b[3]} - Packed{a[1], a[2], a[0], a[3]} * b;
  sum += Packed{c[1], c[2], c[0], c[3]};
}

inline void unpack(const Packed& v, double* out) {
  out[0] = v[0];
  out[1] = v[1];
  out[2] = v[2];
}

inline void unpack(const Axes& R, Mat3& out) {
  unpack(R.x, out.data());
  unpack(R.y, out.data() + 3);
  unpack(R.z, out.data() + 6);
}

}  // namespace

struct Chain::Walk {
  // The Jacobian's columns, for one joint.
  struct Column {
    Packed position;
    Packed rotation;
  };

  static void run(const Chain& chain, const JointSample& joints, LinkMotion& link,
                  ChainJacobian* jacobian) noexcept {
    // The tip is not known yet, so this pass finds the velocity of the point at the IMU's origin.
    Axes R{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}};
    Packed p{};
    std::array<Column, kMaxJoints> columns;
    int count = 0;
    for (const Segment& segment : chain.segments_) {
      const JointDrive& drive = segment.drive;
      const double q = drive.multiplier * joints.position[drive.index] + drive.offset;
      add_turned(p, R, segment.offset.p.data());
      turn_by(R, segment.offset.R);
      if (&segment == &chain.segments_[chain.knee_]) unpack(p, link.p_IK.data());
      Packed position{};
      Packed rotation{};
      if (segment.slides) {
        p += q * R.z;
        position = drive.multiplier * R.z;
      } else {
        turn_about_z(R, q);
        rotation = drive.multiplier * R.z;
        add_cross(position, p, rotation);
      }
      Column& column = columns[segment.column];
      if (segment.column == count) {
        ++count;
      } else {  // a mimic joint adds to its leader
        position += column.position;
        rotation += column.rotation;
      }
      column.position = position;
      column.rotation = rotation;
    }
    add_turned(p, R, chain.tip_.p.data());
    turn_by(R, chain.tip_.R);
    unpack(p, link.p_IL.data());
    unpack(R, link.R_IL);

    Axes spread{Packed{}, Packed{}, Packed{}};
    Packed v{};
    Packed w{};
    for (int k = 0; k < count; ++k) {
      Packed position = columns[k].position;
      add_cross(position, columns[k].rotation, p);
      spread.x += position * position[0];
      spread.y += position * position[1];
      spread.z += position * position[2];
      const double rate = joints.velocity.empty() ? 0 : joints.velocity[chain.indices_[k]];
      v += rate * position;
      w += rate * columns[k].rotation;
      if (jacobian == nullptr) continue;
      unpack(position, jacobian->position[k].data());
      unpack(columns[k].rotation, jacobian->rotation[k].data());
    }
    unpack(spread, link.JJt);
    unpack(v, link.v_IL.data());
    unpack(w, link.w_IL.data());
  }

#if defined(__x86_64__)
  __attribute__((target("avx2,fma"),
                 flatten)) static void run_avx2(const Chain& chain, const JointSample& joints,
                                                LinkMotion& link,
                                                ChainJacobian* jacobian) noexcept {
    run(chain, joints, link, jacobian);
  }
#endif

  static void run_fastest(const Chain& chain, const JointSample& joints, LinkMotion& link,
                          ChainJacobian* jacobian) noexcept {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      run_avx2(chain, joints, link, jacobian);
      return;
    }
#endif
    run(chain, joints, link, jacobian);
  }
};

void Chain::evaluate(const JointSample& joints, LinkMotion& link) const noexcept {
  Walk::run_fastest(*this, joints, link, nullptr);
}

void Chain::evaluate(const JointSample& joints, LinkMotion& link,
                     ChainJacobian& jacobian) const noexcept {
  Walk::run_fastest(*this, joints, link, &jacobian);
}

}  // namespace footing
