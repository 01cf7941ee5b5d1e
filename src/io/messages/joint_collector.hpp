// Gathers our joints, by name, from JointState messages that may hold any joints in any order.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "io/messages/assembler.hpp"
#include "io/messages/ros_messages.hpp"

namespace footing {

class JointCollector {
 public:
  // `renames` are the items of topics.joint_names. Throws Error.
  JointCollector(const std::vector<std::string>& joints, const std::vector<std::string>& renames);

  // Which of our joints the message holds. Call it before take().
  Assembler::Slots match(const JointStateMessage& message);
  void take(const JointStateMessage& message);

  // The latest value of each joint. It has velocities or efforts only if every joint has one.
  JointSample sample(Time t) const;

  // The names that the messages have held and that are not ours.
  std::vector<std::string> other_names() const { return {others_.begin(), others_.end()}; }

 private:
  std::map<std::string, int, std::less<>> slots_;  // by the name in the messages
  std::vector<double> signs_;
  std::set<std::string, std::less<>> others_;
  std::vector<int> matched_;  // the slot of each name in the last message, or -1
  JointSample latest_;
  Assembler::Slots has_velocity_;
  Assembler::Slots has_effort_;
};

}  // namespace footing
