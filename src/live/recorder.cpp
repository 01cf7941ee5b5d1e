#include "live/recorder.hpp"

#include <filesystem>
#include <fstream>
#include <sstream>

#include "core/config/setting.hpp"
#include "io/config/yaml_config.hpp"
#include "io/text/output_file.hpp"

namespace footing::live {
namespace {

// Ten seconds of a stalled disk, with three streams at 1 kHz.
constexpr std::size_t kCapacity = 30'000;
// The most that a crash loses.
constexpr std::chrono::milliseconds kFlushPeriod{250};

constexpr const char* kUrdfFile = "robot.urdf";

const std::string& unused_folder(const std::string& folder) {
  std::error_code ignored;
  if (std::filesystem::is_directory(folder, ignored) &&
      !std::filesystem::is_empty(folder, ignored)) {
    throw Error(folder + ": is not empty; record into a new folder");
  }
  return folder;
}

// Without what would tie the log to other files, or make replay change its samples.
Config replay_config(const Config& config) {
  Config replay;
  for (const std::string& key : config.keys()) {
    const Setting& setting = find_setting(key);
    const bool left_out = setting.kind == Kind::Path || key == "vision.latency" ||
                          setting.key == "sources.NAME.latency" || key.rfind("log.", 0) == 0;
    if (!left_out) replay.set_list(key, config.list(key));
  }
  for (const NamedSource& source : named_sources(config))
    replay.set(source.key("kind"), source.kind);
  if (config.has("robot.urdf")) replay.set("robot.urdf", kUrdfFile);
  return replay;
}

std::string urdf_text(const Config& config) {
  if (!config.has("robot.urdf")) return "";
  std::ostringstream text;
  if (!(text << std::ifstream(config.text("robot.urdf"), std::ios::binary).rdbuf())) {
    throw Error(config.text("robot.urdf") + ": cannot be read again, to copy it into the log");
  }
  return text.str();
}

}  // namespace

Recorder::Recorder(const std::string& folder, const Config& config, const Names& names,
                   SharedMap map)
    : folder_(unused_folder(folder)),
      replay_(replay_config(config)),
      map_(std::move(map)),
      urdf_(urdf_text(config)),
      writer_(folder, names, LogWriter::Style::Recording),
      worker_("footing record", kCapacity, [this](const Arrival& arrival) { write(arrival); }) {}

void Recorder::write(const Arrival& arrival) {
  // A log with a hole in it would replay differently, so it ends at the first fault.
  if (!failure().empty()) return;
  try {
    // Not before there is a sample, so that a failed start leaves the folder free for the next.
    if (!std::exchange(begun_, true)) write_robot();
    if (std::holds_alternative<FixSample>(arrival.sample)) write_origin();
    writer_.write(arrival);
    if (const Instant now = SteadyClock::now(); now >= next_flush_) {
      writer_.flush();
      next_flush_ = now + kFlushPeriod;
    }
  } catch (const std::exception& error) {
    const std::lock_guard lock(mutex_);
    error_ = error.what();
  }
}

void Recorder::write_robot() {
  write_file(folder_ + "/robot.yaml", to_yaml(replay_));
  if (!urdf_.empty()) write_file(folder_ + "/" + kUrdfFile, urdf_);
}

// Fixes are recorded in the map, so only its origin ties them to the Earth.
void Recorder::write_origin() {
  if (!map_ || replay_.has("map.origin")) return;
  replay_.set("map.origin", map_->origin());
  if (replay_.has("map.origin")) write_robot();
}

std::string Recorder::failure() const {
  const std::lock_guard lock(mutex_);
  if (!error_.empty()) return "the recording ends early: " + error_;
  if (worker_.dropped() > 0)
    return "the recording ends early: the disk of " + folder_ + " is too slow";
  return "";
}

Diagnosis Recorder::diagnose() const {
  const std::string problem = failure();
  if (problem.empty()) return {"recording", Level::Ok, "to " + folder_};
  return {"recording", Level::Warning, problem};
}

void Recorder::finish() {
  worker_.finish();
  const std::string problem = failure();
  try {
    writer_.commit();
  } catch (const Error&) {
    if (problem.empty()) throw;
  }
  if (!problem.empty()) throw Error(problem);
}

}  // namespace footing::live
