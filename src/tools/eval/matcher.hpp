#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/eval/trajectory.hpp"

namespace footing {

// A row of the truth, and the estimate interpolated at its time.
struct Match {
  TrajectoryPoint estimate;
  TrajectoryPoint truth;
};

// Reads the truth in step with the estimates that it is given, in constant memory. Throws Error.
class Matcher {
 public:
  // The first `skip` seconds of the truth are left out.
  Matcher(const std::string& truth_file, double skip);

  // The matches up to this estimate, valid until the next call. One that goes back gives none.
  const std::vector<Match>& add(const TrajectoryPoint& estimate);
  // After the last estimate, which also stands for a truth that ends within 0.1 s of it.
  const std::vector<Match>& finish();

  // About the truth's file, and the part of it that no estimate covered.
  std::vector<std::string> warnings() const;

 private:
  void advance() { has_truth_ = reader_.next(truth_); }

  TrajectoryReader reader_;
  TrajectoryPoint truth_;  // the next row
  bool has_truth_ = false;
  std::optional<TrajectoryPoint> previous_;
  std::vector<Match> matches_;
  long matched_ = 0;
  long uncovered_ = 0;
};

}  // namespace footing
