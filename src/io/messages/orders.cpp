#include "io/messages/orders.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/messages/naming.hpp"
#include "io/messages/unitree.hpp"

namespace footing {
namespace {

Order places(const std::vector<std::string>& ours, const std::vector<std::string>& theirs,
             const char* key) {
  Order order{{}, theirs.size()};
  for (const std::string& name : ours) {
    const auto count = std::count(theirs.begin(), theirs.end(), name);
    if (count != 1) {
      throw Error(fmt::format("{} must list '{}' once, at its place in the message; it is [{}]",
                              key, name, fmt::join(theirs, ", ")));
    }
    order.index.push_back(std::find(theirs.begin(), theirs.end(), name) - theirs.begin());
  }
  return order;
}

std::vector<std::string> at_most(std::size_t room, const Config& config, const char* key) {
  std::vector<std::string> names = config.list(key);
  if (names.size() > room) {
    throw Error(fmt::format("{} lists {} names, but this LowState has room for {}", key,
                            names.size(), room));
  }
  return names;
}

}  // namespace

Order motor_order(MessageType low_state, const Config& config, const Names& names) {
  const char* key = "topics.motor_order";
  const std::size_t motors = low_state == MessageType::GoLowState ? kGoMotors : kHgMotors;
  return places(names.joints,
                config.has(key) ? at_most(motors, config, key) : default_motor_order(low_state),
                key);
}

Order foot_order(MessageType array_or_low_state, const Config& config, const Names& names) {
  const char* key = "topics.foot_order";
  if (is_array(array_or_low_state)) {
    return places(names.feet, config.has(key) ? config.list(key) : names.feet, key);
  }
  if (config.has(key)) return places(names.feet, at_most(kGoFeet, config, key), key);
  Order order{match_feet(names.feet, {"FR_foot", "FL_foot", "RR_foot", "RL_foot"}), kGoFeet};
  if (order.index.empty()) {
    throw Error(fmt::format(
        "cannot tell which of a LowState's foot forces belong to {}; set {} to the feet in the "
        "message's order (on Go2 front right, front left, rear right, rear left), or topics.forces "
        "to none",
        fmt::join(names.feet, ", "), key));
  }
  return order;
}

}  // namespace footing
