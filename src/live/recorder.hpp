// Writes a log whose replay gives the very same estimates, on a thread that alone waits for the
// disk.
#pragma once

#include <mutex>
#include <string>

#include "footing/config.hpp"
#include "io/stream/local_map.hpp"
#include "io/stream/log_writer.hpp"
#include "live/diagnosis.hpp"
#include "live/worker.hpp"

namespace footing::live {

class Recorder {
 public:
  // Throws Error unless the folder is new or empty. The log's settings get the origin of `map`.
  Recorder(const std::string& folder, const Config& config, const Names& names,
           SharedMap map = nullptr);

  void push(const Arrival& arrival) { worker_.push(arrival); }
  Diagnosis diagnose() const;

  // Writes what is left. Throws Error if the log lacks anything that was pushed.
  void finish();

 private:
  void write(const Arrival& arrival);
  void write_robot();
  void write_origin();
  std::string failure() const;

  std::string folder_;
  Config replay_;
  SharedMap map_;
  std::string urdf_;
  LogWriter writer_;
  bool begun_ = false;
  Instant next_flush_;

  mutable std::mutex mutex_;  // for error_
  std::string error_;

  Worker<Arrival> worker_;
};

}  // namespace footing::live
