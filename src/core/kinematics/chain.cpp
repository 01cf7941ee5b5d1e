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
  auto& [segments, knee, tip] = shape_;
  tip.p += tip.R * p;
  tip.R = tip.R * R;
  double longest = 0;
  for (const ChainShape::Segment& segment : segments)
    longest = std::max(longest, segment.offset.p.norm());
  if (!segments.empty() && tip.p.norm() > 0.5 * longest) knee = segments.size() - 1;
  alone_ = ChainGroup({shape_});
}

void Chain::add_joint(JointType type, const Vec3& axis, const JointDrive& drive) {
  const Mat3 z_to_axis = z_to(axis);
  ChainShape::Segment segment;
  segment.offset = {shape_.tip.R * z_to_axis, shape_.tip.p};
  segment.slides = type == JointType::Prismatic;
  segment.drive = drive;
  segment.column =
      static_cast<int>(std::find(indices_.begin(), indices_.end(), drive.index) - indices_.begin());
  if (segment.column == joint_count()) indices_.push_back(drive.index);
  shape_.segments.push_back(segment);
  shape_.tip = {z_to_axis.transpose(), Vec3::Zero()};
  alone_ = ChainGroup({shape_});
}

}  // namespace footing
