#include "io/log/log_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/config/suggest.hpp"
#include "io/stream/pose_columns.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;

// The stream's file; empty if there is none.
std::string find_file(const fs::path& folder, std::size_t stream, const Config& config,
                      const Names& names) {
  if (std::string given = given_file(stream, config, names); !given.empty()) return given;
  Columns files{stream_name(stream, names) + ".csv"};
  if (stream == stream_of<ImuSample>())
    files = files + Columns{"mav0/imu0/data.csv", "imu0/data.csv"};
  if (stream == stream_of<PoseSample>()) files.emplace_back(kTumPosesFile);
  if (const NamedSource* source = source_of(stream, names)) files.push_back(source->name + ".tum");
  std::error_code ignored;
  for (const std::string& name : files) {
    // A broken link counts, so that it is reported rather than passed over.
    if (fs::exists(fs::symlink_status(folder / name, ignored))) return (folder / name).string();
  }
  return "";
}

// A file whose name is nearly the stream's, such as Contact.csv; empty if there is none.
std::string near_miss(const fs::path& folder, const std::string& stream) {
  const auto singular = [](std::string name) {
    if (!name.empty() && name.back() == 's') name.pop_back();
    return name;
  };
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    std::string name = entry.path().filename().string();
    const std::string stem = lower_case(name.substr(0, name.find('.')));
    if (name.find('.') != std::string::npos && singular(stem) == singular(stream)) {
      return name;
    }
  }
  return "";
}

Columns ignored_streams(const Config& config, const Names& names) {
  Columns optional;
  for (std::size_t i = 1; i < stream_count(names); ++i) optional.push_back(stream_name(i, names));
  Columns ignored = config.list("log.ignore");
  for (const std::string& name : ignored) {
    if (std::find(optional.begin(), optional.end(), name) != optional.end()) continue;
    throw Error(fmt::format("log.ignore: {} is not a stream that can be left out{}", excerpt(name),
                            suggestion(name, optional)));
  }
  return ignored;
}

void check_is_folder(const std::string& folder) {
  std::error_code ignored;
  if (fs::is_directory(folder, ignored)) return;
  throw Error(folder + (fs::exists(folder, ignored)
                            ? ": is neither a bag nor a folder; give the folder that holds imu.csv"
                            : ": there is no such log"));
}

void report_missing(const std::string& folder, const std::string& stream, const Need& need,
                    LogFolder& log) {
  const std::string name = stream + ".csv";
  const std::string nearly = near_miss(folder, stream);
  if (!need.required_by.empty()) {
    throw Error(fmt::format("{}: has no {}, which {} needs{}", folder, name, need.required_by,
                            nearly.empty() ? "" : "; is it " + excerpt(nearly) + "?"));
  }
  if (need.usable && !nearly.empty()) {
    log.warnings.push_back(
        fmt::format("{}: {} is not read; the stream's file is {}", folder, excerpt(nearly), name));
  }
}

TableReader open_table(const std::string& file, std::size_t stream, const Config& config,
                       const Names& names, const LogFolder& log) {
  TableOptions options;
  options.time_unit = time_unit_named(config.text("log.time_unit"));
  // The IMU and the legs are fast, so their rate tells their unit. The others follow the IMU's.
  if (stream > stream_of<FeetSample>()) options.likely_time_unit = log.files[0].table().time_unit();
  TableReader table = open_stream_table(file, stream, names, options);
  if (table.time_unit() == TimeUnit::Seconds || !table.find({kArrivalOrderColumn})) return table;
  options.time_unit = TimeUnit::Seconds;  // as a recording is, however odd its stamps
  return open_stream_table(file, stream, names, options);
}

}  // namespace

LogFolder open_log_folder(const std::string& folder, const Config& config, const Names& names) {
  check_is_folder(folder);
  const Columns ignored = ignored_streams(config, names);
  LogFolder log;
  log.map = std::make_shared<LocalMap>(config);
  log.files.reserve(stream_count(names));
  for (std::size_t stream = 0; stream < stream_count(names); ++stream) {
    const std::string name = stream_name(stream, names);
    if (std::find(ignored.begin(), ignored.end(), name) != ignored.end()) continue;
    const Need need = need_of(stream, config, names);
    const std::string file = find_file(folder, stream, config, names);
    if (file.empty()) {
      report_missing(folder, name, need, log);
      continue;
    }

    // A recording repeats even the samples that were refused, since health remembers them.
    if (!need.usable && !log.files[0].is_recording()) {
      if (stream <= stream_of<FeetSample>() && names.feet.empty() && config.model.links.empty()) {
        log.warnings.push_back(file +
                               ": is not read, because the settings name no feet (robot.feet)");
      }
      continue;
    }
    log.files.emplace_back(open_table(file, stream, config, names, log), stream, names, log.map);
    if (stream == stream_of<JointSample>() && config.text("contact.source") == "torques" &&
        !log.files.back().has("effort")) {
      throw Error(file + ": has no <joint>.effort columns, which contact.source: torques needs");
    }
  }
  return log;
}

}  // namespace footing
