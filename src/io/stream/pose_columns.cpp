#include "io/stream/pose_columns.hpp"

#include <fmt/format.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <utility>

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

std::vector<int> require_columns(const TableReader& table, const Columns& names) {
  std::vector<int> columns;
  for (const std::string& name : names) columns.push_back(table.require({name}));
  return columns;
}

// Empty if the table has none of them; an error if it has only some.
std::vector<int> optional_columns(const TableReader& table, const Columns& names) {
  const auto is_present = [&](const std::string& name) { return table.find({name}).has_value(); };
  if (std::none_of(names.begin(), names.end(), is_present)) return {};
  return require_columns(table, names);
}

// Under their own names, or else under the first of the aliases that is in use.
std::vector<int> find_columns(const TableReader& table, const Columns& names,
                              const std::vector<Columns>& aliases, bool required) {
  std::vector<int> columns = optional_columns(table, names);
  for (const Columns& alias : aliases) {
    if (columns.empty()) columns = optional_columns(table, alias);
  }
  return columns.empty() && required ? require_columns(table, names) : columns;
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

TableReader open_stream_table(const std::string& file, std::size_t stream, const Names& names,
                              const TableOptions& options) {
  const NamedSource* source = source_of(stream, names);
  const bool may_be_tum =
      source == nullptr ? stream == stream_of<PoseSample>() : !source->gives_velocities();
  return may_be_tum ? open_pose_table(file, options) : TableReader(file, options);
}

std::vector<int> find_vector(const TableReader& table, const Columns& prefixes) {
  for (const std::string& prefix : prefixes) {
    std::vector<int> columns = optional_columns(table, xyz_columns(prefix));
    if (!columns.empty()) return columns;
  }
  return {};
}

std::vector<int> require_position(const TableReader& table) {
  return find_columns(table, xyz_columns("p"), position_aliases(), true);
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

Eigen::Matrix3d read_rotation(TableReader& table, const std::vector<int>& columns) {
  if (columns.size() == 9) {
    Eigen::Matrix3d matrix;
    for (int i = 0; i < 9; ++i) matrix(i / 3, i % 3) = table.number(columns[i]);
    return matrix;
  }
  Eigen::Quaterniond q;
  q.w() = table.number(columns[0]);
  for (int i = 0; i < 3; ++i) q.vec()[i] = table.number(columns[i + 1]);
  const double length = q.norm();
  const Eigen::Matrix3d R = q.normalized().toRotationMatrix();
  return std::abs(length - 1) < 0.05 ? R : Eigen::Matrix3d(length * length * R);
}

SampleColumns::SampleColumns(const TableReader& table, std::size_t stream, const Names& names,
                             SharedMap map)
    : stream_(stream), names_(names), map_(std::move(map)), fields_(fields_of(stream, names)) {
  if (const NamedSource* source = source_of(stream, names)) {
    if (source->gives_poses() && !table.find({"qw", "r11", "q_RS_w"})) {
      throw Error(fmt::format(
          "{}: has no orientation (qw, qx, qy, qz), which the kind {} needs; add it, or set {} to "
          "position or velocity",
          table.file(), source->kind, source->key("kind")));
    }
    if (!source->gives_velocities()) find_geodetic(table, *source);
  }
  for (const Field& field : fields_) {
    columns_.push_back(field.is_rotation
                           ? require_rotation(table)
                           : find_columns(table, field.columns, field.aliases, !field.is_optional));
  }
}

// These take the place of the position's columns, if the table lacks those.
void SampleColumns::find_geodetic(const TableReader& table, const NamedSource& source) {
  const std::optional<int> latitude = table.find({"latitude", "lat"});
  if (!latitude || !find_columns(table, fields_[0].columns, fields_[0].aliases, false).empty()) {
    return;
  }
  if (!source.is_in_map()) {
    throw Error(fmt::format("{}: holds latitudes, which are in the map; set {} to absolute",
                            table.file(), source.key("kind")));
  }
  geodetic_ = {*latitude, table.require({"longitude", "lon"})};
  if (const auto altitude = table.find({"altitude", "alt", "height"}))
    geodetic_.push_back(*altitude);
  fields_.erase(fields_.begin());
}

void SampleColumns::read_geodetic(TableReader& table, FixSample& fix) {
  const double altitude =
      geodetic_.size() > 2 ? table.number(geodetic_[2]) : std::numeric_limits<double>::quiet_NaN();
  map_->place({table.degrees(geodetic_[0]), table.degrees(geodetic_[1]), altitude},
              names_.sources[fix.source].position_noise, fix);
}

bool SampleColumns::has(std::string_view field) const {
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    if (fields_[i].name == field) return !columns_[i].empty();
  }
  return false;
}

void SampleColumns::read(TableReader& table, Sample& sample) {
  const auto is_blank = [&](int column) { return table.text(column).empty(); };
  reset_sample(sample, stream_, names_, table.time());
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const Field& field = fields_[i];
    const std::vector<int>& columns = columns_[i];
    if (field.is_rotation) {
      const Eigen::Matrix<double, 3, 3, Eigen::RowMajor> rows = read_rotation(table, columns);
      field.set(sample, rows.data());
    } else if (!field.is_optional || !std::all_of(columns.begin(), columns.end(), is_blank)) {
      numbers_.clear();
      for (const int column : columns) numbers_.push_back(table.number(column));
      field.set(sample, numbers_.data());
    }
  }
  if (!geodetic_.empty()) read_geodetic(table, std::get<FixSample>(sample));
}

}  // namespace footing
