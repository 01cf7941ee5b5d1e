#pragma once

#include <Eigen/Core>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "footing/samples.hpp"
#include "io/text/table_reader.hpp"

namespace footing {

class BagPoses;

struct TrajectoryPoint {
  Time t = 0;
  Eigen::Vector3d p_WB = Eigen::Vector3d::Zero();
  Eigen::Matrix3d R_WB = Eigen::Matrix3d::Identity();
  std::optional<Eigen::Vector3d> v_WB_W;
};

// An estimate or a truth, row by row: CSV, TUM, or poses in a bag as BagPoses::open() takes them.
// Throws Error.
class TrajectoryReader {
 public:
  explicit TrajectoryReader(const std::string& file);
  ~TrajectoryReader();
  TrajectoryReader(const TrajectoryReader&) = delete;
  TrajectoryReader& operator=(const TrajectoryReader&) = delete;

  // False at the end. Leaves out, and counts, rows that are not finite or go back in time.
  bool next(TrajectoryPoint& point);

  std::vector<std::string> warnings() const;

 private:
  bool read(TrajectoryPoint& point);
  bool next_usable(TrajectoryPoint& point);

  std::string file_;
  std::unique_ptr<BagPoses> bag_;
  std::deque<TrajectoryPoint> nearby_;  // of a bag, to take differences over
  std::size_t current_ = 0;             // in nearby_
  std::optional<TableReader> table_;
  std::vector<int> position_;
  std::vector<int> rotation_;
  std::vector<int> velocity_;
  std::optional<Time> latest_;
  long unusable_ = 0;
  long first_unusable_line_ = 0;
};

}  // namespace footing
