// States and poses as files. Each takes its target's place at commit(), and throws Error.
#pragma once

#include <string>
#include <vector>

#include "footing/state.hpp"
#include "io/stream/row_writer.hpp"

namespace footing {

// CSV with the columns in docs/formats.md, or TUM if the name ends in .tum. "-" is standard output.
class EstimateWriter {
 public:
  EstimateWriter(const std::string& file, const std::vector<std::string>& feet,
                 bool has_map = false);
  void write(const State& state);
  void flush() { rows_.flush(); }
  void commit() { rows_.commit(); }

 private:
  RowWriter rows_;
  std::size_t foot_count_;
  bool has_map_;
};

// A log's truth.csv: the time, pose and world velocity of each state.
class TruthWriter {
 public:
  explicit TruthWriter(const std::string& file);
  void write(const State& state);
  void commit() { rows_.commit(); }

 private:
  RowWriter rows_;
};

// Camera poses that `vision.poses` can name: CSV with their covariances if the name ends in .csv,
// else TUM.
class PoseWriter {
 public:
  explicit PoseWriter(const std::string& file);
  void write(const PoseSample& pose);
  void commit() { rows_.commit(); }

 private:
  RowWriter rows_;
};

}  // namespace footing
