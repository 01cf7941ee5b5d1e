// What goes on tf. A frame has one parent (REP 105), and robot_state_publisher gives one to each
// link but the URDF's root. So the odom frame is tied to the root, and the links from there to the
// base are published as that node does, for robots that do not run it.
#pragma once

#include <string>
#include <vector>

#include "footing/config.hpp"
#include "footing/state.hpp"
#include "live/output_messages.hpp"

namespace footing::live {

class FrameTree {
 public:
  // `joints` are those of a JointSample. Throws Error.
  FrameTree(const Config& config, const FrameNames& frames, const std::vector<std::string>& joints);

  // For /tf_static.
  std::vector<Transform> fixed() const;
  // For /tf: the root in the odom frame, then any links that joints move. Empty until they have
  // positions. Valid until the next call.
  const std::vector<Transform>& moving(const State& state, const JointValues& positions);

  // Not empty if the base had to be given a second parent.
  const std::string& warning() const { return warning_; }

 private:
  struct Step {
    Link link;
    Transform at_zero;
    int joint = -1;  // in a JointSample, unless it is fixed
  };

  std::vector<Step> steps_;  // from the base up to the root
  std::vector<Transform> moving_;
  std::string warning_;
};

}  // namespace footing::live
