#include "core/kinematics/chain.hpp"

#include <algorithm>

namespace footing {

Mat3 z_to(const Vec3& axis) {
  Mat3 R;
  R.col(2) = axis.normalized();
  R.col(0) = axis.unitOrthogonal();
  R.col(1) = R.col(2).cross(R.col(0));
  return R;
}

void Chain::add_offset(const Mat3& R, const Vec3& p) {
  tip_.p += tip_.R * p;
  tip_.R = tip_.R * R;
  double longest = 0;
  for (const Segment& segment : segments_) longest = std::max(longest, segment.offset.p.norm());
  if (!segments_.empty() && tip_.p.norm() > 0.5 * longest) knee_ = segments_.size() - 1;
}

void Chain::add_joint(JointType type, const Vec3& axis, const JointDrive& drive) {
  const Mat3 z_to_axis = z_to(axis);
  Segment segment;
  segment.offset = {tip_.R * z_to_axis, tip_.p};
  segment.slides = type == JointType::Prismatic;
  segment.drive = drive;
  segment.column =
      static_cast<int>(std::find(indices_.begin(), indices_.end(), drive.index) - indices_.begin());
  if (segment.column == joint_count()) indices_.push_back(drive.index);
  segments_.push_back(segment);
  tip_ = {z_to_axis.transpose(), Vec3::Zero()};
}

}  // namespace footing
