// The URDF that robot_state_publisher has left in a bag.
#pragma once

#include <optional>
#include <string>

namespace footing {

struct BagUrdf {
  std::string name;  // for messages: the bag and the topic
  std::string text;
};

// The first message on a robot_description topic, if there is one. Throws Error.
std::optional<BagUrdf> find_bag_urdf(const std::string& path);

}  // namespace footing
