#include "io/stream/pose_columns.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <filesystem>

#include "io/text/strings.hpp"

namespace footing {
namespace {

// Whether a line near the top names a quaternion's columns. In TUM, only a comment may.
bool has_header(const std::string& file) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) return false;  // a pipe cannot be reread
  TextReader lines(file);
  for (std::string_view line; lines.line_number() < 20 && lines.next(line);) {
    if (line.rfind('#', 0) != 0 && lower_case(line).find("qw") != std::string::npos) return true;
  }
  return false;
}

}  // namespace

TableReader open_pose_table(const std::string& file, TableOptions options) {
  if (!has_extension(file, ".csv") && !has_header(file)) {
    options.columns = {"t", "px", "py", "pz", "qx", "qy", "qz", "qw"};
    options.time_unit.reset();  // TUM is in seconds, unless its stamps show otherwise
  }
  if (!options.likely_time_unit) options.likely_time_unit = TimeUnit::Seconds;
  return TableReader(file, options);
}

std::vector<int> require_columns(const TableReader& table, const Columns& names) {
  std::vector<int> columns;
  for (const std::string& name : names) columns.push_back(table.require({name}));
  return columns;
}

std::vector<int> optional_columns(const TableReader& table, const Columns& names) {
  const auto is_present = [&](const std::string& name) { return table.find({name}).has_value(); };
  if (std::none_of(names.begin(), names.end(), is_present)) return {};
  return require_columns(table, names);
}

std::vector<int> find_vector(const TableReader& table, const Columns& prefixes) {
  for (const std::string& prefix : prefixes) {
    std::vector<int> columns = optional_columns(table, suffixed({prefix}, {"x", "y", "z"}));
    if (!columns.empty()) return columns;
  }
  return {};
}

std::vector<int> require_vector(const TableReader& table, const Columns& prefixes) {
  std::vector<int> columns = find_vector(table, prefixes);
  if (columns.empty()) table.require({prefixes.front() + "x"});
  return columns;
}

std::vector<int> require_position(const TableReader& table) {
  return require_vector(table, {"p", "p_RS_R_", "t", ""});
}

std::vector<int> require_rotation(const TableReader& table) {
  if (table.find({"r11"})) return require_columns(table, matrix_columns("r"));
  const std::string prefix = table.find({"q_RS_w"}) ? "q_RS_" : "q";
  return require_columns(table, suffixed({prefix}, {"w", "x", "y", "z"}));
}

Eigen::Vector3d read_vector(TableReader& table, const std::vector<int>& columns) {
  Eigen::Vector3d vector;
  for (int i = 0; i < 3; ++i) vector[i] = table.number(columns[i]);
  return vector;
}

Eigen::Matrix3d read_matrix(TableReader& table, const std::vector<int>& columns) {
  Eigen::Matrix3d matrix;
  for (int i = 0; i < 9; ++i) matrix(i / 3, i % 3) = table.number(columns[i]);
  return matrix;
}

Eigen::Matrix3d read_rotation(TableReader& table, const std::vector<int>& columns) {
  if (columns.size() == 9) return read_matrix(table, columns);
  Eigen::Quaterniond q;
  q.w() = table.number(columns[0]);
  for (int i = 0; i < 3; ++i) q.vec()[i] = table.number(columns[i + 1]);
  const double length = q.norm();
  const Eigen::Matrix3d R = q.normalized().toRotationMatrix();
  return std::abs(length - 1) < 0.05 ? R : Eigen::Matrix3d(length * length * R);
}

PoseColumns::PoseColumns(const TableReader& table)
    : position_(require_position(table)),
      rotation_(require_rotation(table)),
      position_covariance_(optional_columns(table, matrix_columns("cov_p"))),
      orientation_covariance_(optional_columns(table, matrix_columns("cov_r"))) {}

PoseSample PoseColumns::read(TableReader& table) const {
  PoseSample pose{table.time(), read_vector(table, position_), read_rotation(table, rotation_)};
  if (!position_covariance_.empty()) {
    pose.position_covariance = read_matrix(table, position_covariance_);
  }
  if (!orientation_covariance_.empty()) {
    pose.orientation_covariance = read_matrix(table, orientation_covariance_);
  }
  return pose;
}

}  // namespace footing
