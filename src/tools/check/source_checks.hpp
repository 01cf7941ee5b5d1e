// The named sources, as the estimator takes them and against an odometry that does without them.
// A source may be poor for reasons that are no mistake of the set-up, so nothing here is a fault.
#pragma once

#include <vector>

#include "core/kinematics/kinematics.hpp"
#include "footing/estimator.hpp"
#include "io/stream/source_usage.hpp"
#include "tools/check/finding.hpp"
#include "tools/check/source_comparison.hpp"

namespace footing {

class SourceChecks {
 public:
  // Throws Error.
  explicit SourceChecks(const Config& config);

  void add(const Sample& sample);
  void report(Findings& findings) const;

 private:
  Kinematics kinematics_;
  Estimator with_sources_;
  Estimator without_;
  LinkMotion base_;  // in the IMU frame
  SourceUsage usage_;
  std::vector<SourceComparison> comparisons_;
};

}  // namespace footing
