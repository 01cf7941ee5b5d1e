#include "io/stream/row_writer.hpp"

#include <Eigen/Geometry>

#include "io/text/strings.hpp"

namespace footing {

std::array<double, 4> to_quaternion(const Eigen::Matrix3d& R) {
  const Eigen::Quaterniond q = Eigen::Quaterniond(R).normalized();
  const double sign = q.w() < 0 ? -1 : 1;
  return {sign * q.w(), sign * q.x(), sign * q.y(), sign * q.z()};
}

RowWriter::RowWriter(const std::string& file, Format format, Digits digits, OutputFile::Mode mode)
    : output_(file, mode), digits_(digits), separator_(format == Format::Tum ? ' ' : ',') {}

void RowWriter::header(const std::vector<std::string>& columns) {
  if (is_tum()) return;
  std::string line = "t";
  for (const std::string& column : columns) line += separator_ + csv_field(column);
  output_.write(line + '\n');
}

void RowWriter::begin(Time t) { size_ = print_time(row_.data(), t) - row_.data(); }

char* RowWriter::next_field() {
  if (row_.size() < size_ + 2 * kNumberRoom) row_.resize(2 * row_.size());
  row_[size_++] = separator_;
  return &row_[size_];
}

void RowWriter::add(double value) {
  char* const field = next_field();
  size_ +=
      (digits_ == Digits::Exact ? print_exact(field, value) : print_rounded(field, value)) - field;
}

void RowWriter::add(const Eigen::Vector3d& vector) {
  for (int i = 0; i < 3; ++i) add(vector[i]);
}

void RowWriter::add_matrix(const Eigen::Matrix3d& matrix) {
  for (int i = 0; i < 9; ++i) add(matrix(i / 3, i % 3));
}

void RowWriter::add_time(Time t) {
  char* const field = next_field();
  size_ += print_time(field, t) - field;
}

void RowWriter::add_blank() { next_field(); }

void RowWriter::add_pose(const Eigen::Vector3d& p, const Eigen::Matrix3d& R) {
  add(p);
  const std::array<double, 4> q = to_quaternion(R);
  for (std::size_t i = 0; i < 4; ++i) add(q[is_tum() ? (i + 1) % 4 : i]);
}

void RowWriter::end() {
  row_[size_] = '\n';
  output_.write({row_.data(), size_ + 1});
}

}  // namespace footing
