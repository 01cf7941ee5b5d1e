// One named source against the odometry, over moves that are long enough to stand out of its noise.
#pragma once

#include <deque>
#include <optional>

#include "core/math/rotation.hpp"
#include "io/stream/source.hpp"
#include "tools/check/finding.hpp"

namespace footing {

class SourceComparison {
 public:
  SourceComparison(NamedSource source, const Config& config);

  // A sample of the source that the estimator accepted.
  void add(const Sample& sample);
  // The IMU's pose by the odometry, at each step.
  void follow(double t, const Vec3& p_WI, const Mat3& R_WI, bool is_trusted);
  void report(Findings& findings) const;

 private:
  // Of the sensor.
  struct Pose {
    double t = 0;
    Vec3 p = Vec3::Zero();
    Mat3 R = Mat3::Identity();
  };
  struct Pair {
    Pose theirs;
    Pose ours;
    double sigma = 0;  // of their position
  };
  // Verdicts on one quantity.
  struct Votes {
    // Casts one and answers true, if either vector stands out of the noise.
    bool cast(const Vec3& theirs, const Vec3& ours, double noise);
    bool is_at_odds() const;

    int cast_count = 0;
    int against = 0;
    // Over those against.
    double their_length = 0;
    double our_length = 0;
    double difference = 0;
  };

  Pair pair_of(const Sample& sample, const Pose& ours) const;
  void compare(const Pair& now);

  NamedSource source_;
  Vec3 p_IS_;
  Mat3 R_IS_;
  double delay_;

  long samples_ = 0;
  std::deque<Sample> waiting_;  // for the odometry to reach their time
  std::deque<Pose> trail_;      // since the odometry was last not to be trusted
  std::optional<Pair> start_;   // of the move under way
  std::optional<Pair> latest_;
  Votes moves_;
  Votes turns_;
};

}  // namespace footing
