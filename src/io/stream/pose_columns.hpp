// Samples, vectors and rotations in a table, under the names that logs, TUM and EuRoC give them.
#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

#include "io/stream/local_map.hpp"
#include "io/stream/streams.hpp"
#include "io/text/table_reader.hpp"

namespace footing {

// A table of poses: CSV if its name ends in .csv or it has a header, else TUM.
TableReader open_pose_table(const std::string& file, TableOptions options);
// The same for a stream that may be in TUM; else CSV.
TableReader open_stream_table(const std::string& file, std::size_t stream, const Names& names,
                              const TableOptions& options);

// The x, y and z that follow the first of the prefixes in use; empty if none is.
std::vector<int> find_vector(const TableReader& table, const Columns& prefixes);
std::vector<int> require_position(const TableReader& table);
// A quaternion's w, x, y and z, or a matrix's nine entries.
std::vector<int> require_rotation(const TableReader& table);

Eigen::Vector3d read_vector(TableReader& table, const std::vector<int>& columns);
// A quaternion far from unit length is no rotation, and does not become one here.
Eigen::Matrix3d read_rotation(TableReader& table, const std::vector<int>& columns);

// Where a table keeps the fields of a stream's samples. Throws Error if it lacks one.
class SampleColumns {
 public:
  // `map` is for a named source's latitudes and longitudes.
  SampleColumns(const TableReader& table, std::size_t stream, const Names& names, SharedMap map);

  bool has(std::string_view field) const;
  // From the table's current row.
  void read(TableReader& table, Sample& sample);

 private:
  void find_geodetic(const TableReader& table, const NamedSource& source);
  void read_geodetic(TableReader& table, FixSample& fix);

  std::size_t stream_;
  Names names_;
  SharedMap map_;
  std::vector<int> geodetic_;  // latitude, longitude and perhaps altitude; or none
  std::vector<Field> fields_;
  std::vector<std::vector<int>> columns_;  // for each field; none if it is optional and absent
  std::vector<double> numbers_;
};

}  // namespace footing
