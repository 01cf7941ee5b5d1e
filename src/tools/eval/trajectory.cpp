#include "tools/eval/trajectory.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/math/time.hpp"
#include "io/bag/bag_poses.hpp"
#include "io/stream/pose_columns.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

// The bound also keeps sums of squares finite.
bool is_sane(const Eigen::Vector3d& vector) { return vector.norm() < 1e100; }

}  // namespace

TrajectoryReader::TrajectoryReader(const std::string& file)
    : file_(file), bag_(BagPoses::open(file)) {
  if (bag_) return;
  table_.emplace(open_pose_table(file, {}));
  position_ = require_position(*table_);
  rotation_ = require_rotation(*table_);
  velocity_ = find_vector(*table_, {"v", "v_RS_R_"});
}

TrajectoryReader::~TrajectoryReader() = default;

// A bag's velocity is a central difference of its positions. An Odometry's twist will not do: it is
// in the child's frame by the book, in the world's from Gazebo, and often left at zero.
bool TrajectoryReader::next(TrajectoryPoint& point) {
  constexpr Time kReach = 10'000'000;
  constexpr Time kLongestGap = 250'000'000;
  if (!bag_) return next_usable(point);
  while (nearby_.size() <= current_ || nearby_.back().t < nearby_[current_].t + kReach) {
    if (!next_usable(point)) break;
    nearby_.push_back(point);
  }
  if (nearby_.size() <= current_) return false;
  point = nearby_[current_];
  for (; nearby_.size() > 1 && nearby_[1].t <= point.t - kReach; --current_) nearby_.pop_front();
  ++current_;
  const Time span = nearby_.back().t - nearby_.front().t;
  if (span > 0 && span <= kLongestGap) {
    point.v_WB_W = (nearby_.back().p_WB - nearby_.front().p_WB) / to_seconds(span);
  }
  return true;
}

bool TrajectoryReader::read(TrajectoryPoint& point) {
  if (bag_) {
    PoseSample pose;
    if (!bag_->next(pose)) return false;
    point = {pose.t, pose.p_VC, pose.R_VC, {}};
    return true;
  }
  if (!table_->next()) return false;
  point.t = table_->time();
  point.p_WB = read_vector(*table_, position_);
  point.R_WB = read_rotation(*table_, rotation_);
  point.v_WB_W.reset();
  if (!velocity_.empty()) point.v_WB_W = read_vector(*table_, velocity_);
  return true;
}

bool TrajectoryReader::next_usable(TrajectoryPoint& point) {
  while (read(point)) {
    const bool is_rotation = std::abs(point.R_WB.squaredNorm() - 3) < 0.01;
    if (is_rotation && is_sane(point.p_WB) && (!point.v_WB_W || is_sane(*point.v_WB_W)) &&
        point.t >= latest_.value_or(point.t)) {
      latest_ = point.t;
      return true;
    }
    if (unusable_++ == 0 && table_) first_unusable_line_ = table_->line_number();
  }
  return false;
}

std::vector<std::string> TrajectoryReader::warnings() const {
  std::vector<std::string> all = bag_ ? bag_->warnings() : table_->warnings();
  if (unusable_ > 0) {
    all.push_back(fmt::format(
        "{}: left out {} with a NaN, a quaternion not of unit length or a step back in time", file_,
        counted(unusable_, "row")));
    if (table_) all.back() += fmt::format(", first at line {}", first_unusable_line_);
  }
  return all;
}

}  // namespace footing
