#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "footing/samples.hpp"
#include "io/text/number.hpp"
#include "io/text/output_file.hpp"

namespace footing {

// The unit quaternion of a rotation, as w, x, y, z, with w >= 0.
std::array<double, 4> to_quaternion(const Eigen::Matrix3d& R);

// Rows that start with a time, as CSV or TUM. Throws Error.
class RowWriter {
 public:
  enum class Format : std::uint8_t { Csv, Tum };
  enum class Digits : std::uint8_t { Exact, NineDecimals };

  RowWriter(const std::string& file, Format format, Digits digits,
            OutputFile::Mode mode = OutputFile::Mode::Replace);

  bool is_tum() const { return separator_ == ' '; }

  // The columns after `t`. TUM has no header.
  void header(const std::vector<std::string>& columns);

  void begin(Time t);
  void add(double value);
  void add(const Eigen::Vector3d& vector);
  void add_matrix(const Eigen::Matrix3d& matrix);  // row by row
  void add_time(Time t);
  void add_blank();
  // The position, then the quaternion in the order of the format.
  void add_pose(const Eigen::Vector3d& p, const Eigen::Matrix3d& R);
  void end();

  void flush() { output_.flush(); }
  void commit() { output_.commit(); }

 private:
  char* next_field();

  OutputFile output_;
  Digits digits_;
  char separator_;
  std::vector<char> row_ = std::vector<char>(4 * kNumberRoom);
  std::size_t size_ = 0;  // of the row so far
};

}  // namespace footing
