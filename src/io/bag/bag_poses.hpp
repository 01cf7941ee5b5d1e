// The poses of one topic of a bag, or of one frame in its tf, to compare an estimate with.
#pragma once

#include <Eigen/Geometry>
#include <deque>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/bag/bag_reader.hpp"
#include "io/messages/ros_messages.hpp"

namespace footing {

class BagPoses {
 public:
  // From "BAG:TOPIC", from "BAG:PARENT,CHILD" for tf, or from "BAG" for the one topic that is named
  // like a truth. Null if `source` names no bag. Throws Error, as does next().
  static std::unique_ptr<BagPoses> open(const std::string& source);
  BagPoses(const std::string& path, const std::string& choice);

  // False at the end. A quaternion that is not of unit length gives no rotation matrix.
  bool next(PoseSample& pose);
  std::vector<std::string> warnings() const;

 private:
  struct Edge {
    std::string parent;
    Eigen::Affine3d pose;
    bool is_static = false;
  };

  void choose_topic(const std::string& name);
  void take(const BagMessage& message);
  void add_if_moved(const std::string& frame, Time t);

  std::string path_;
  BagReader reader_;
  std::vector<Topic> topics_;
  std::string parent_;  // these two are empty for a topic
  std::string child_;
  std::map<std::string, Edge> tree_;  // the latest of each frame
  std::deque<PoseSample> ready_;
  bool has_given_ = false;
  long long undecoded_ = 0;
};

// "BAG:TOPIC" if just one pose topic is named like a truth, else empty. Throws Error.
std::string named_truth(const std::string& path);

}  // namespace footing
