// States and poses as files. Each takes its target's place at commit(), and throws Error.
#pragma once

#include <string>
#include <vector>

#include "footing/state.hpp"
#include "io/stream/row_writer.hpp"

namespace footing {

// What decides an estimate's columns, besides whether it has forces.
struct EstimateLayout {
  std::vector<std::string> feet{};
  std::vector<std::string> joints{};
  bool has_map = false;
  bool has_centre_of_mass = false;
};

// CSV with the columns in docs/formats.md, or TUM if the name ends in .tum. "-" is standard output.
class EstimateWriter {
 public:
  EstimateWriter(const std::string& file, EstimateLayout layout);
  void write(const State& state);
  void commit();

 private:
  void begin(bool has_forces);
  void write_row(const State& state);

  RowWriter rows_;
  EstimateLayout layout_;
  // The header must wait to see if forces come, since a log's joints may start after its IMU.
  std::vector<State> held_;
  bool has_begun_ = false;
  bool has_forces_ = false;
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
