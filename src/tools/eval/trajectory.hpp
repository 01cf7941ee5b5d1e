#pragma once

#include <Eigen/Core>
#include <optional>
#include <string>
#include <vector>

#include "footing/samples.hpp"
#include "io/text/table_reader.hpp"

namespace footing {

struct TrajectoryPoint {
  Time t = 0;
  Eigen::Vector3d p_WB = Eigen::Vector3d::Zero();
  Eigen::Matrix3d R_WB = Eigen::Matrix3d::Identity();
  std::optional<Eigen::Vector3d> v_WB_W;
};

// An estimate or a truth, CSV or TUM, row by row. Throws Error.
class TrajectoryReader {
 public:
  explicit TrajectoryReader(const std::string& file);

  // False at the end. Leaves out, and counts, rows that are not finite or go back in time.
  bool next(TrajectoryPoint& point);

  std::vector<std::string> warnings() const;

 private:
  TableReader table_;
  std::vector<int> position_;
  std::vector<int> rotation_;
  std::vector<int> velocity_;
  std::optional<Time> latest_;
  long unusable_ = 0;
  long first_unusable_line_ = 0;
};

}  // namespace footing
