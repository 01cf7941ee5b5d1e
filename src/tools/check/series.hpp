// A stretch of one stream, as rows of numbers in time order.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace footing {

class Series {
 public:
  using Row = Eigen::Map<const Eigen::VectorXd>;

  // Every row has the width of the first; others are left out, as are rows that go back in time.
  void add(double t, const double* values, int width);
  void scale(int first_column, int columns, double factor);
  void offset(int column, double amount);
  void shift(double seconds);
  // Rows that were held back, and stamped together on arrival, are spread over the gap before them.
  void spread_bursts();

  bool empty() const { return times_.empty(); }
  int size() const { return static_cast<int>(times_.size()); }
  int width() const { return width_; }
  double time(int i) const { return times_[i]; }
  double start() const { return times_.front(); }
  double end() const { return times_.back(); }
  double duration() const { return empty() ? 0 : end() - start(); }
  double period() const { return size() < 2 ? 0 : duration() / (size() - 1); }
  Row row(int i) const { return {values_.data() + i * width_, width_}; }
  std::vector<double> column(int index) const;

  // The last row at or before `t`, or else the first.
  int row_before(double t) const;
  // The row that starts the step which holds `t`, or -1 outside the series or inside a gap.
  int step_at(double t) const;
  // Writes width() numbers. False where step_at() has no step.
  bool interpolate(double t, double* values) const;

 private:
  std::vector<double> times_;
  std::vector<double> values_;
  int width_ = 0;
};

// The value that this share of the values lies below; 0 if there are none.
double quantile(std::vector<double> values, double share);

}  // namespace footing
