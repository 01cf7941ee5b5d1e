// Follows the camera through one map, from the keyframe that starts it.
#pragma once

#include <opencv2/core/mat.hpp>
#include <optional>
#include <vector>

#include "footing/samples.hpp"
#include "vision/tracking/frame.hpp"
#include "vision/tracking/map.hpp"

namespace footing::stereo {

class Tracker {
 public:
  // Nothing if the pair shows too few points with depth.
  static std::optional<Tracker> start(const Pinhole& camera, int features, Time t,
                                      const Frame& left, const cv::Mat& right, const Pose& T_CV);

  // False if the frame cannot be found in the map, and then nothing changes.
  bool track(Time t, const Frame& left);

  bool wants_keyframe() const { return map_.wants_keyframe(); }
  // Makes one of the frame that was tracked last.
  void add_keyframe(const cv::Mat& right) { map_.add_keyframe(frame_, right, T_CV_); }

  Time time() const { return t_; }
  const Pose& T_CV() const { return T_CV_; }
  const Mat6& covariance() const { return covariance_; }

 private:
  struct Match {
    Map::Search search;
    PoseFit fit;

    double share() const;  // of the landmarks that were looked for, those that fit
  };

  Tracker(const Pinhole& camera, int features, Time t, Frame left, const Pose& T_CV);

  Pose coasted(Time t) const;
  std::optional<Match> match_from(const Pose& guess, const Frame& left) const;
  std::optional<Match> match_near(const Pose& T_CV, const Frame& left) const;

  Pinhole camera_;
  Map map_;
  // Of the frame that was tracked last.
  Time t_;
  Frame frame_;
  Pose T_CV_;
  Mat6 covariance_ = Mat6::Zero();
  Vec6 rate_ = Vec6::Zero();  // of T_CV: translation, then rotation, in C
};

}  // namespace footing::stereo
