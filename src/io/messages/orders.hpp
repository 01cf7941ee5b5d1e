// Where each joint and foot sits in a message that does not name them.
#pragma once

#include <string>
#include <vector>

#include "footing/config.hpp"
#include "io/messages/message_type.hpp"
#include "io/stream/source.hpp"

namespace footing {

struct Order {
  std::vector<std::size_t> index;  // in the message, for each of our joints or feet
  std::size_t size = 0;            // of the message's list
  std::string note{};              // for the user: which order this is, and why
};

// Both throw Error if one of ours has no place.
Order motor_order(MessageType robot_state, const Config& config, const Names& names);
Order foot_order(MessageType array_or_vendors, const Config& config, const Names& names);

}  // namespace footing
