#include "io/stream/log_writer.hpp"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <utility>

#include "footing/config.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;

fs::path csv_file(const std::string& folder, std::size_t stream, const Names& names) {
  return fs::path(folder) / (stream_name(stream, names) + ".csv");
}

}  // namespace

std::vector<std::string> stream_files(const std::string& folder, const Names& names) {
  std::vector<std::string> files{(fs::path(folder) / kTumPosesFile).string()};
  for (std::size_t i = 0; i < stream_count(names); ++i) {
    files.push_back(csv_file(folder, i, names).string());
  }
  for (const NamedSource& source : names.sources) {
    files.push_back((fs::path(folder) / (source.name + ".tum")).string());
  }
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
  const File& file = files_.at(stream_of(arrival.sample));
  if (!file.rows) open(arrival.sample);
  RowWriter& rows = *file.rows;
  rows.begin(stamp(arrival.sample));
  if (rows.is_tum()) {
    const auto& pose = std::get<PoseSample>(arrival.sample);
    rows.add_pose(pose.p_VC, pose.R_VC);
  } else {
    for (const Field& field : file.fields) add_field(rows, field, arrival.sample);
  }
  if (recording_) {
    rows.add_time(arrival.arrived);
    rows.add(static_cast<double>(written_++));
  }
  rows.end();
}

void LogWriter::flush() {
  for (const File& file : files_) {
    if (file.rows) file.rows->flush();
  }
}

void LogWriter::commit() {
  flush();  // a full disk must show before any old file is gone
  if (!recording_) {
    for (const std::string& file : stream_files(folder_, names_)) fs::remove(file);
  }
  for (const File& file : files_) {
    if (file.rows) file.rows->commit();
  }
}

void LogWriter::open(const Sample& first) {
  // A plain log has the optional fields of its first sample. A recording is ready for them all.
  const std::size_t stream = stream_of(first);
  File file;
  Columns header;
  for (Field& field : fields_of(stream, names_)) {
    numbers_.clear();
    field.get(first, numbers_);
    if (field.is_optional && numbers_.empty() && !recording_) continue;
    header = header + field.columns;
    file.fields.push_back(std::move(field));
  }
  if (recording_) header = header + Columns{kArrivalTimeColumn, kArrivalOrderColumn};

  const bool tum = !recording_ && std::holds_alternative<PoseSample>(first);
  const fs::path path = tum ? fs::path(folder_) / kTumPosesFile : csv_file(folder_, stream, names_);
  file.rows = std::make_unique<RowWriter>(
      path.string(), tum ? RowWriter::Format::Tum : RowWriter::Format::Csv,
      RowWriter::Digits::Exact, recording_ ? OutputFile::Mode::Grow : OutputFile::Mode::Replace);
  file.rows->header(header);
  if (recording_) file.rows->flush();
  files_.at(stream) = std::move(file);
}

void LogWriter::add_field(RowWriter& rows, const Field& field, const Sample& sample) {
  const std::size_t width = field.columns.size();
  numbers_.clear();
  field.get(sample, numbers_);
  if (field.is_optional && numbers_.empty()) {
    for (std::size_t i = 0; i < width; ++i) rows.add_blank();
    return;
  }
  // A list of the wrong size becomes NaN, which the estimator refuses just as well.
  if (numbers_.size() != width) numbers_.assign(width, std::numeric_limits<double>::quiet_NaN());
  for (const double number : numbers_) rows.add(number);
}

}  // namespace footing
