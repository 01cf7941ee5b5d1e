#include "io/stream/log_writer.hpp"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <utility>

#include "footing/config.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;

fs::path csv_file(const std::string& folder, std::size_t stream) {
  return fs::path(folder) / (std::string(kStreamNames.at(stream)) + ".csv");
}

// A list of the wrong size becomes NaN, which the estimator refuses just as well.
template <int Capacity>
void add_values(RowWriter& rows, const Values<Capacity>& values, std::size_t count) {
  const bool fits = values.size() == static_cast<int>(count) && values.size() <= Capacity;
  for (int i = 0; i < static_cast<int>(count); ++i) {
    rows.add(fits ? values[i] : std::numeric_limits<double>::quiet_NaN());
  }
}

void add_optional(RowWriter& rows, const JointValues& values, std::size_t count) {
  if (!values.empty()) return add_values(rows, values, count);
  for (std::size_t i = 0; i < count; ++i) rows.add_blank();
}

}  // namespace

std::vector<std::string> stream_files(const std::string& folder) {
  std::vector<std::string> files{(fs::path(folder) / kTumPosesFile).string()};
  for (std::size_t i = 0; i < kStreamCount; ++i) files.push_back(csv_file(folder, i).string());
  return files;
}

bool holds_log(const std::string& folder) {
  const std::vector<std::string> files = stream_files(folder);
  std::error_code ignored;
  return std::any_of(files.begin(), files.end(),
                     [&](const std::string& file) { return fs::exists(file, ignored); });
}

LogWriter::LogWriter(std::string folder, Names names, Style style)
    : folder_(std::move(folder)), names_(std::move(names)), recording_(style == Style::Recording) {
  if (recording_ && holds_log(folder_)) {
    throw Error(folder_ + ": already holds a log; record into a new folder");
  }
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) throw Error(folder_ + ": cannot be made a folder: " + error.message());
}

void LogWriter::write(const Arrival& arrival) {
  const std::unique_ptr<RowWriter>& rows = streams_.at(arrival.sample.index());
  if (!rows) open(arrival.sample);
  rows->begin(stamp(arrival.sample));
  std::visit([&](const auto& sample) { this->add(*rows, sample); }, arrival.sample);
  if (recording_) {
    rows->add_time(arrival.arrived);
    rows->add(static_cast<double>(written_++));
  }
  rows->end();
}

void LogWriter::flush() {
  for (const auto& rows : streams_) {
    if (rows) rows->flush();
  }
}

void LogWriter::commit() {
  flush();  // a full disk must show before any old file is gone
  if (!recording_) {
    for (const std::string& file : stream_files(folder_)) fs::remove(file);
  }
  for (const auto& rows : streams_) {
    if (rows) rows->commit();
  }
}

void LogWriter::open(const Sample& first) {
  if (const auto* joints = std::get_if<JointSample>(&first); joints != nullptr && !recording_) {
    has_velocity_ = !joints->velocity.empty();
    has_effort_ = !joints->effort.empty();
  }
  const bool tum = !recording_ && std::holds_alternative<PoseSample>(first);
  const fs::path file = tum ? fs::path(folder_) / kTumPosesFile : csv_file(folder_, first.index());
  auto rows = std::make_unique<RowWriter>(
      file.string(), tum ? RowWriter::Format::Tum : RowWriter::Format::Csv,
      RowWriter::Digits::Exact, recording_ ? OutputFile::Mode::Grow : OutputFile::Mode::Replace);
  rows->header(columns_of(first) +
               (recording_ ? Columns{kArrivalTimeColumn, kArrivalOrderColumn} : Columns{}));
  if (recording_) rows->flush();
  streams_.at(first.index()) = std::move(rows);
}

// Rotations are matrices here, because the way to a quaternion and back would change their bits.
Columns LogWriter::columns_of(const Sample& sample) const {
  switch (sample.index()) {
    case stream_of<ImuSample>():
      return {"wx", "wy", "wz", "ax", "ay", "az"};
    case stream_of<JointSample>():
      return suffixed(names_.joints, {".pos"}) +
             (has_velocity_ ? suffixed(names_.joints, {".vel"}) : Columns{}) +
             (has_effort_ ? suffixed(names_.joints, {".effort"}) : Columns{});
    case stream_of<FeetSample>():
      return suffixed(names_.feet, {".x", ".y", ".z"});
    case stream_of<PoseSample>():
      return Columns{"px", "py", "pz"} + matrix_columns("r") + covariance_columns();
    case stream_of<RangeSample>():
      return {"range"};
    case stream_of<AttitudeSample>():
      return matrix_columns("r");
    default:
      return names_.feet;
  }
}

void LogWriter::add(RowWriter& rows, const ImuSample& sample) {
  rows.add(sample.gyro);
  rows.add(sample.accel);
}

void LogWriter::add(RowWriter& rows, const JointSample& sample) const {
  add_values(rows, sample.position, names_.joints.size());
  if (has_velocity_) add_optional(rows, sample.velocity, names_.joints.size());
  if (has_effort_) add_optional(rows, sample.effort, names_.joints.size());
}

void LogWriter::add(RowWriter& rows, const FeetSample& sample) const {
  add_values(rows, sample.p_IF, 3 * names_.feet.size());
}

void LogWriter::add(RowWriter& rows, const ContactSample& sample) const {
  add_values(rows, sample.contact, names_.feet.size());
}

void LogWriter::add(RowWriter& rows, const ForceSample& sample) const {
  add_values(rows, sample.force, names_.feet.size());
}

void LogWriter::add(RowWriter& rows, const PoseSample& sample) {
  if (rows.is_tum()) return rows.add_pose(sample.p_VC, sample.R_VC);
  rows.add(sample.p_VC);
  rows.add_matrix(sample.R_VC);
  rows.add_matrix(sample.position_covariance);
  rows.add_matrix(sample.orientation_covariance);
}

void LogWriter::add(RowWriter& rows, const RangeSample& sample) { rows.add(sample.range); }

void LogWriter::add(RowWriter& rows, const AttitudeSample& sample) { rows.add_matrix(sample.R_WI); }

}  // namespace footing
