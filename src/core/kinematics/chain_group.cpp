#include "core/kinematics/chain_group.hpp"

#include <string>

#include "core/math/hot.hpp"
#include "core/math/sine.hpp"
#include "footing/config.hpp"

namespace footing {

ChainGroup::ChainGroup(const std::vector<ChainShape>& chains)
    : count_(static_cast<int>(chains.size())) {
  Segments idle;
  for (int lane = 0; lane < kLanes; ++lane) idle.R.set(lane, Mat3::Identity());
  for (int lane = 0; lane < count_; ++lane) {
    const ChainShape& chain = chains[lane];
    if (chain.segments.size() > kMaxSegments) {
      throw Error("robot.urdf has over " + std::to_string(kMaxSegments) +
                  " joints in a row; make fixed those that never move");
    }
    if (segments_.size() < chain.segments.size()) segments_.resize(chain.segments.size(), idle);
    std::vector<std::size_t> first_of_column;
    for (std::size_t i = 0; i < chain.segments.size(); ++i) {
      const ChainShape::Segment& own = chain.segments[i];
      Segments& all = segments_[i];
      all.R.set(lane, own.offset.R);
      all.p.set(lane, own.offset.p);
      all.multiplier[lane] = own.drive.multiplier;
      all.offset[lane] = own.drive.offset;
      all.index[lane] = own.drive.index;
      (own.slides ? all.slides : all.turns)[lane] = 1;
      all.is_knee[lane] = i == chain.knee ? 1 : 0;
      if (own.column < static_cast<int>(first_of_column.size())) {
        mimics_.push_back({lane, first_of_column[own.column], i});
      } else {
        all.column[lane] = own.column;
        first_of_column.push_back(i);
      }
    }
    tip_.R.set(lane, chain.tip.R);
    tip_.p.set(lane, chain.tip.p);
  }
  // An idle lane reads a joint that another needs, since the rest may hold anything.
  for (Segments& all : segments_) {
    const auto is_idle = [&all](int lane) { return all.turns[lane] + all.slides[lane] == 0; };
    int busy = 0;
    while (is_idle(busy)) ++busy;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (is_idle(lane)) all.index[lane] = all.index[busy];
    }
  }
}

FOOTING_HOT void ChainGroup::evaluate(const JointView& joints, LinkMotion* links,
                                      ChainJacobian* jacobians) const noexcept {
  struct Joints {
    FourLanes slide;
    SinesCosines turn;
    // The Jacobian's columns. The tip is not known at first, so they start as those of the point at
    // the IMU's origin.
    FourVecs position;
    FourVecs rotation;
  };
  std::array<Joints, kMaxSegments> all_joints;
  const std::size_t length = segments_.size();
  for (std::size_t i = 0; i < length; ++i) {
    const Segments& segment = segments_[i];
    const auto& [a, b, c, d] = segment.index;
    const double* const read = joints.position;
    const FourLanes q =
        segment.multiplier * FourLanes{read[a], read[b], read[c], read[d]} + segment.offset;
    all_joints[i].slide = segment.slides * q;
    all_joints[i].turn = sines_cosines(segment.turns * q);
  }

  const FourLanes o{0, 0, 0, 0};
  const FourVecs zero{o, o, o};
  FourMats R = length > 0 ? segments_[0].R : tip_.R;
  FourVecs p = length > 0 ? segments_[0].p : tip_.p;
  FourVecs knee = zero;
  for (std::size_t i = 0; i < length; ++i) {
    const Segments& segment = segments_[i];
    Joints& joint = all_joints[i];
    knee = knee + segment.is_knee * p;
    joint.rotation = segment.multiplier * segment.turns * R.z;
    joint.position = cross(p, joint.rotation) + segment.multiplier * segment.slides * R.z;
    const auto& [sine, cosine] = joint.turn;
    const FourMats turned{cosine * R.x + sine * R.y, cosine * R.y - sine * R.x, R.z};
    const Segments& next = i + 1 < length ? segments_[i + 1] : tip_;
    p = p + turned * FourVecs{next.p.x, next.p.y, next.p.z + joint.slide};
    R = turned * next.R;
  }

  for (const auto& [lane, first, later] : mimics_) {
    for (FourVecs Joints::* const column : {&Joints::position, &Joints::rotation}) {
      FourVecs& sum = all_joints[first].*column;
      sum.set(lane, sum.get(lane) + (all_joints[later].*column).get(lane));
      (all_joints[later].*column).set(lane, Vec3::Zero());
    }
  }

  FourMats JJt{zero, zero, zero};
  FourVecs v = zero;
  FourVecs w = zero;
  for (std::size_t i = 0; i < length; ++i) {
    const FourVecs& rotation = all_joints[i].rotation;
    const FourVecs position = all_joints[i].position + cross(rotation, p);
    JJt = {JJt.x + position.x * position, JJt.y + position.y * position,
           JJt.z + position.z * position};
    if (const double* const read = joints.velocity) {
      const auto& [a, b, c, d] = segments_[i].index;
      const FourLanes rate{read[a], read[b], read[c], read[d]};
      v = v + rate * position;
      w = w + rate * rotation;
    }
    for (int lane = 0; jacobians != nullptr && lane < count_; ++lane) {
      const int column = segments_[i].column[lane];
      if (column < 0) continue;
      jacobians[lane].position[column] = position.get(lane);
      jacobians[lane].rotation[column] = rotation.get(lane);
    }
  }

  for (int lane = 0; lane < count_; ++lane) {
    LinkMotion& link = links[lane];
    link.p_IL = p.get(lane);
    R.get(lane, link.R_IL);
    link.v_IL = v.get(lane);
    link.w_IL = w.get(lane);
    link.p_IK = knee.get(lane);
    JJt.get(lane, link.JJt);
  }
}

}  // namespace footing
