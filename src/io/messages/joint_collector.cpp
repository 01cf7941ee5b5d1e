#include "io/messages/joint_collector.hpp"

#include <fmt/format.h>

#include <cmath>

#include "footing/config.hpp"
#include "io/messages/naming.hpp"
#include "io/text/strings.hpp"

namespace footing {

JointCollector::JointCollector(const std::vector<std::string>& joints,
                               const std::vector<std::string>& renames) {
  std::map<std::string, std::string> theirs;
  for (const std::string& item : renames) {
    const std::size_t equals = item.find('=');
    const std::string_view text = item;
    if (equals == std::string::npos ||
        !theirs.emplace(trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1))).second) {
      throw Error(fmt::format(
          "topics.joint_names: write {} as URDF_JOINT=NAME or URDF_JOINT=-NAME, once for a joint",
          excerpt(item)));
    }
  }
  for (const std::string& joint : joints) {
    std::string name = theirs.count(joint) > 0 ? theirs[joint] : joint;
    const bool reversed = theirs.count(joint) > 0 && name.rfind('-', 0) == 0;
    if (reversed) name.erase(0, 1);
    signs_.push_back(reversed ? -1 : 1);
    if (!slots_.emplace(name, static_cast<int>(slots_.size())).second) {
      throw Error(
          fmt::format("topics.joint_names: two joints would be read from {}", excerpt(name)));
    }
  }
}

Assembler::Slots JointCollector::match(const JointStateMessage& message) {
  constexpr std::size_t kMostRemembered = 256;
  Assembler::Slots slots;
  matched_.clear();
  for (const std::string_view name : message.names) {
    const auto found = slots_.find(name);
    matched_.push_back(found == slots_.end() ? -1 : found->second);
    if (found != slots_.end()) {
      slots.set(found->second);
    } else if (others_.size() < kMostRemembered && others_.count(name) == 0) {
      others_.insert(printable(name));
    }
  }
  return slots;
}

void JointCollector::take(const JointStateMessage& message) {
  for (std::size_t i = 0; i < matched_.size(); ++i) {
    const int slot = matched_[i];
    if (slot < 0) continue;
    latest_.position[slot] = signs_[slot] * message.position[i];
    has_velocity_[slot] = message.velocity.size() == matched_.size();
    has_effort_[slot] = message.effort.size() == matched_.size();
    if (has_velocity_[slot]) latest_.velocity[slot] = signs_[slot] * message.velocity[i];
    if (has_effort_[slot]) latest_.effort[slot] = signs_[slot] * message.effort[i];
  }
}

JointSample JointCollector::sample(Time t) const {
  const std::size_t count = slots_.size();
  // ros2_control fills what it cannot measure with NaN.
  const auto measured = [&](const JointValues& values, const Assembler::Slots& given) {
    bool any = false;
    for (std::size_t i = 0; i < count; ++i) any = any || !std::isnan(values[static_cast<int>(i)]);
    return any && given.count() == count ? JointValues(values, count) : JointValues();
  };
  return {t, JointValues(latest_.position, count), measured(latest_.velocity, has_velocity_),
          measured(latest_.effort, has_effort_)};
}

}  // namespace footing
