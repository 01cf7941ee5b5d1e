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
std::string replay_yaml(const Config& config) {
  Config replay;
  for (const Setting& setting : all_settings()) {
    const bool left_out = setting.kind == Kind::Path || setting.key == "vision.latency" ||
                          setting.key.rfind("log.", 0) == 0;
    const std::vector<std::string> value = config.list(setting.key);
    if (!left_out && value != replay.list(setting.key)) replay.set_list(setting.key, value);
  }
  if (config.has("robot.urdf")) replay.set("robot.urdf", kUrdfFile);
  return to_yaml(replay);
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

Recorder::Recorder(const std::string& folder, const Config& config, const Names& names)
    : folder_(unused_folder(folder)),
      yaml_(replay_yaml(config)),
      urdf_(urdf_text(config)),
      writer_(folder, names, LogWriter::Style::Recording),
      worker_("footing record", kCapacity, [this](const Arrival& arrival) { write(arrival); }) {}

void Recorder::write(const Arrival& arrival) {
  // A log with a hole in it would replay differently, so it ends at the first fault.
  if (!failure().empty()) return;
  try {
    // Not before there is a sample, so that a failed start leaves the folder free for the next.
    if (!std::exchange(begun_, true)) write_robot();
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
  write_file(folder_ + "/robot.yaml", yaml_);
  if (!urdf_.empty()) write_file(folder_ + "/" + kUrdfFile, urdf_);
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
