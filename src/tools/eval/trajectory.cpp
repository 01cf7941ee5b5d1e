#include "tools/eval/trajectory.hpp"

#include <fmt/core.h>

#include <cmath>

#include "io/stream/pose_columns.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

// The bound also keeps sums of squares finite.
bool is_sane(const Eigen::Vector3d& vector) { return vector.norm() < 1e100; }

}  // namespace

TrajectoryReader::TrajectoryReader(const std::string& file)
    : table_(open_pose_table(file, {})),
      position_(require_position(table_)),
      rotation_(require_rotation(table_)),
      velocity_(find_vector(table_, {"v", "v_RS_R_"})) {}

bool TrajectoryReader::next(TrajectoryPoint& point) {
  while (table_.next()) {
    point.t = table_.time();
    point.p_WB = read_vector(table_, position_);
    point.R_WB = read_rotation(table_, rotation_);
    point.v_WB_W.reset();
    if (!velocity_.empty()) point.v_WB_W = read_vector(table_, velocity_);
    const bool is_rotation = std::abs(point.R_WB.squaredNorm() - 3) < 0.01;
    if (is_rotation && is_sane(point.p_WB) && (!point.v_WB_W || is_sane(*point.v_WB_W)) &&
        point.t >= latest_.value_or(point.t)) {
      latest_ = point.t;
      return true;
    }
    if (unusable_++ == 0) first_unusable_line_ = table_.line_number();
  }
  return false;
}

std::vector<std::string> TrajectoryReader::warnings() const {
  std::vector<std::string> all = table_.warnings();
  if (unusable_ > 0) {
    all.push_back(fmt::format(
        "{}: left out {} with a NaN, a quaternion not of unit length or a step back in time, "
        "first at line {}",
        table_.file(), counted(unusable_, "row"), first_unusable_line_));
  }
  return all;
}

}  // namespace footing
