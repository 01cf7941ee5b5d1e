#include "tools/eval/matcher.hpp"

#include <fmt/format.h>

#include <Eigen/Geometry>

#include "core/math/time.hpp"
#include "footing/config.hpp"

namespace footing {
namespace {

constexpr Time kLongestHold = 100'000'000;

TrajectoryPoint between(const TrajectoryPoint& a, const TrajectoryPoint& b, Time t) {
  if (t >= b.t) return b;
  const double share = static_cast<double>(t - a.t) / static_cast<double>(b.t - a.t);
  const Eigen::Quaterniond from(a.R_WB);
  Eigen::Quaterniond to(b.R_WB);
  if (from.dot(to) < 0) to.coeffs() *= -1;
  const Eigen::Quaterniond q(Eigen::Vector4d((1 - share) * from.coeffs() + share * to.coeffs()));

  TrajectoryPoint point{
      t, a.p_WB + share * (b.p_WB - a.p_WB), q.normalized().toRotationMatrix(), {}};
  if (a.v_WB_W && b.v_WB_W) point.v_WB_W = *a.v_WB_W + share * (*b.v_WB_W - *a.v_WB_W);
  return point;
}

}  // namespace

Matcher::Matcher(const std::string& truth_file, double skip) : reader_(truth_file) {
  advance();
  if (!has_truth_) throw Error(truth_file + ": has no usable rows");
  const Time start = truth_.t + to_nanoseconds(skip);
  while (has_truth_ && truth_.t < start) advance();
}

const std::vector<Match>& Matcher::add(const TrajectoryPoint& estimate) {
  matches_.clear();
  if (previous_ && estimate.t < previous_->t) return matches_;
  for (; has_truth_ && truth_.t <= estimate.t; advance()) {
    if (previous_ || truth_.t == estimate.t) {
      matches_.push_back({between(previous_.value_or(estimate), estimate, truth_.t), truth_});
    } else {
      ++uncovered_;
    }
  }
  previous_ = estimate;
  matched_ += static_cast<long>(matches_.size());
  return matches_;
}

const std::vector<Match>& Matcher::finish() {
  matches_.clear();
  for (; has_truth_ && matched_ > 0 && truth_.t - previous_->t <= kLongestHold; advance()) {
    matches_.push_back({*previous_, truth_});
  }
  if (has_truth_) {
    uncovered_ += static_cast<long>(matches_.size());
    matches_.clear();
  }
  for (; has_truth_; advance()) ++uncovered_;
  matched_ += static_cast<long>(matches_.size());
  return matches_;
}

std::vector<std::string> Matcher::warnings() const {
  std::vector<std::string> all = reader_.warnings();
  if (uncovered_ > 0) {
    all.push_back(fmt::format("the estimate covers only {} of the {} rows of the truth", matched_,
                              matched_ + uncovered_));
  }
  return all;
}

}  // namespace footing
