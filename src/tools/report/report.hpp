// The page of `footing run --report`. Memory and page size do not grow with the length of the log.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "footing/state.hpp"

namespace footing {

class History;

class Report {
 public:
  // `truth_file` is a truth.csv, or empty. Throws Error if it cannot be read.
  Report(std::string title, std::vector<std::string> foot_names, const std::string& truth_file,
         std::vector<std::string> source_names = {});
  ~Report();
  Report(const Report&) = delete;
  Report& operator=(const Report&) = delete;

  // Each estimate in turn, with the time that the estimator took over it.
  void add(const State& state, double step_seconds);

  // One self-contained page, after the last estimate.
  std::string html(const std::vector<std::string>& warnings);

 private:
  std::string title_;
  std::vector<std::string> foot_names_;
  std::vector<std::string> source_names_;
  std::unique_ptr<History> history_;
};

}  // namespace footing
