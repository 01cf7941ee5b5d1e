// Vectors and rotations in a table, under the names that logs, TUM and EuRoC give them.
#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

#include "io/stream/columns.hpp"
#include "io/text/table_reader.hpp"

namespace footing {

// A table of poses: CSV if its name ends in .csv or it has a header, else TUM.
TableReader open_pose_table(const std::string& file, TableOptions options);

std::vector<int> require_columns(const TableReader& table, const Columns& names);
// Empty if the table has none of them; an error if it has only some.
std::vector<int> optional_columns(const TableReader& table, const Columns& names);

// The x, y and z that follow the first of the prefixes in use; empty if none is.
std::vector<int> find_vector(const TableReader& table, const Columns& prefixes);
std::vector<int> require_vector(const TableReader& table, const Columns& prefixes);
std::vector<int> require_position(const TableReader& table);
// A quaternion's w, x, y and z, or a matrix's nine entries.
std::vector<int> require_rotation(const TableReader& table);

Eigen::Vector3d read_vector(TableReader& table, const std::vector<int>& columns);
Eigen::Matrix3d read_matrix(TableReader& table, const std::vector<int>& columns);
// A quaternion far from unit length is no rotation, and does not become one here.
Eigen::Matrix3d read_rotation(TableReader& table, const std::vector<int>& columns);

// Where a table keeps the parts of a PoseSample.
class PoseColumns {
 public:
  explicit PoseColumns(const TableReader& table);
  PoseSample read(TableReader& table) const;

 private:
  std::vector<int> position_;
  std::vector<int> rotation_;
  std::vector<int> position_covariance_;
  std::vector<int> orientation_covariance_;
};

}  // namespace footing
