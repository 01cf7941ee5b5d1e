#include "io/messages/topics.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "core/config/suggest.hpp"
#include "io/messages/naming.hpp"

namespace footing {
namespace {

using Topics = std::vector<Topic>;

struct StreamInfo {
  const char* key;
  const char* content;
  const char* types;
};

const StreamInfo& info(Stream stream) {
  static constexpr std::array<StreamInfo, 6> kStreams{{
      {"topics.imu", "the IMU", "Imu or LowState"},
      {"topics.joints", "joints", "JointState or LowState"},
      {"topics.contacts", "contacts", "a std_msgs MultiArray"},
      {"topics.forces", "foot forces",
       "WrenchStamped, a std_msgs MultiArray or unitree_go LowState"},
      {"topics.poses", "camera poses", "PoseStamped, PoseWithCovarianceStamped or Odometry"},
      {"topics.range", "range to the ground", "Range"},
  }};
  return kStreams.at(static_cast<std::size_t>(stream));
}

bool can_feed(MessageType type, Stream stream) {
  switch (stream) {
    case Stream::Imu:
      return type == MessageType::Imu || is_low_state(type);
    case Stream::Joints:
      return type == MessageType::JointState || is_low_state(type);
    case Stream::Contacts:
      return is_array(type);
    case Stream::Forces:
      return type == MessageType::WrenchStamped || type == MessageType::GoLowState ||
             is_array(type);
    case Stream::Poses:
      return is_pose(type);
    case Stream::Range:
      return type == MessageType::Range;
  }
  return false;
}

// Truth, commands and our own output have the types of sensors, and must not pass for them.
bool is_no_sensor(const Topic& topic, Stream stream) {
  if (mentions(topic.name, {"command", "cmd", "desired", "target", "setpoint"})) return true;
  return stream == Stream::Poses &&
         mentions(topic.name, {"truth", "mocap", "vicon", "optitrack", "vrpn", "qualisys", "goal",
                               "initialpose", "footing"});
}

bool is_wrench(const Topic& topic) {
  return message_type(topic.type) == MessageType::WrenchStamped;
}

std::string absolute(const std::string& name) {
  return name.rfind('/', 0) == 0 ? name : '/' + name;
}

std::string listing(const Topics& topics) {
  constexpr std::size_t kMostListed = 100;
  std::string text;
  for (std::size_t i = 0; i < std::min(topics.size(), kMostListed); ++i) {
    text += fmt::format("\n  {} ({})", printable(topics[i].name), printable(topics[i].type));
  }
  if (topics.size() > kMostListed) text += fmt::format("\n  {} more", topics.size() - kMostListed);
  return text;
}

template <class Test>
Topics those(const Topics& topics, const Test& test) {
  Topics kept;
  std::copy_if(topics.begin(), topics.end(), std::back_inserter(kept), test);
  return kept;
}

class Selector {
 public:
  Selector(const Topics& offered, const Config& config, const Names& names)
      : offered_(offered), config_(config), names_(names) {}

  Selection select() {
    if (!choose(Stream::Imu)) refuse_without(Stream::Imu);
    if (!names_.joints.empty()) {
      if (!choose(Stream::Joints) && is_auto(Stream::Joints)) refuse_without(Stream::Joints);
    } else if (!candidates(Stream::Joints).empty()) {
      selection_.notes.emplace_back(
          "joints are not read: to use the legs, set robot.urdf and robot.feet");
    }
    if (!names_.feet.empty()) choose_contacts_or_forces();
    if (!config_.has("vision.poses")) choose(Stream::Poses);
    choose(Stream::Range);
    return std::move(selection_);
  }

 private:
  bool is_set_to(Stream stream, const std::string& word) const {
    return config_.list(topic_key(stream)) == std::vector{word};
  }
  bool is_auto(Stream stream) const { return is_set_to(stream, "auto"); }
  bool is_off(Stream stream) const {
    return !config_.has(topic_key(stream)) || is_set_to(stream, "none");
  }
  bool is_named(Stream stream) const { return !is_auto(stream) && !is_off(stream); }

  std::string on_offer() const {
    return offered_.empty() ? "There are no topics with messages."
                            : "The topics are:" + listing(offered_);
  }

  [[noreturn]] void refuse_without(Stream stream) const {
    throw Error(fmt::format("no topic was found for {}: {} needs one of type {}. {}",
                            info(stream).content, topic_key(stream), info(stream).types,
                            on_offer()));
  }

  void choose_contacts_or_forces() {
    const std::string source = config_.text("contact.source");
    if (source == "flags" || source == "forces") {
      const Stream stream = source == "flags" ? Stream::Contacts : Stream::Forces;
      if (!choose(stream)) refuse_without(stream);
    } else if (source == "auto") {
      const bool forces_named = is_named(Stream::Forces);
      const bool flags = (is_named(Stream::Contacts) || !forces_named) && choose(Stream::Contacts);
      if (forces_named || !flags) choose(Stream::Forces);
    }
  }

  // False if the stream has no topic.
  bool choose(Stream stream) {
    if (is_off(stream)) return false;
    const Topics topics = is_auto(stream) ? found(stream) : named(stream);
    for (std::size_t i = 0; i < topics.size(); ++i) subscribe(topics[i], stream, i);
    return !topics.empty();
  }

  Topics candidates(Stream stream) const {
    return those(offered_, [&](const Topic& t) { return can_feed(message_type(t.type), stream); });
  }

  Topics named(Stream stream) const {
    Topics topics;
    for (const std::string& name : config_.list(topic_key(stream))) {
      const auto has_name = [&](const Topic& t) { return absolute(t.name) == absolute(name); };
      const Topics fitting = those(candidates(stream), has_name);
      if (fitting.empty()) refuse_name(stream, name, those(offered_, has_name));
      if (std::any_of(topics.begin(), topics.end(), has_name)) {
        throw Error(fmt::format("{} names {} twice", topic_key(stream), name));
      }
      topics.push_back(fitting[0]);
    }
    const std::size_t wrenches = those(topics, is_wrench).size();
    if (stream == Stream::Forces &&
        (wrenches == 0 ? topics.size() != 1
                       : wrenches != topics.size() || wrenches != names_.feet.size())) {
      throw Error(fmt::format(
          "topics.forces takes a WrenchStamped topic for each of {} in turn, or one topic of "
          "another type",
          fmt::join(names_.feet, ", ")));
    }
    return topics;
  }

  [[noreturn]] void refuse_name(Stream stream, const std::string& name, const Topics& same) const {
    if (!same.empty()) {
      throw Error(fmt::format("{}: {} is of type {}, not {}", topic_key(stream), name,
                              printable(same[0].type), info(stream).types));
    }
    std::vector<std::string> others;
    for (const Topic& topic : candidates(stream)) others.push_back(printable(topic.name));
    throw Error(fmt::format("{}: there is no topic {}{}\n{}", topic_key(stream), name,
                            suggestion(name, others), on_offer()));
  }

  Topics found(Stream stream) {
    // A robot sends its LowState on several topics: stay with the one that has the IMU.
    for (const Subscription& taken : selection_.subscriptions) {
      if (is_low_state(taken.type) && can_feed(taken.type, stream)) return {taken.topic};
    }
    Topics topics;
    for (const Topic& topic : candidates(stream)) {
      if (is_no_sensor(topic, stream)) {
        pass_over(topic, stream, "by its name it is no sensor");
      } else if (!is_array(message_type(topic.type)) ||
                 (stream == Stream::Forces) == mentions(topic.name, {"force"})) {
        topics.push_back(topic);
      }
    }
    if (stream == Stream::Contacts) {
      const Topics telling =
          those(topics, [](const Topic& t) { return mentions(t.name, {"contact"}); });
      if (!telling.empty()) topics = telling;
    }
    if (!topics.empty() && std::all_of(topics.begin(), topics.end(), is_wrench)) {
      return one_wrench_a_foot(topics);
    }
    if (topics.size() > 1) {
      throw Error(fmt::format("several topics could carry {}; set {} to one of these{}:{}",
                              info(stream).content, topic_key(stream),
                              stream == Stream::Imu ? "" : ", or to none", listing(topics)));
    }
    return topics;
  }

  Topics one_wrench_a_foot(const Topics& wrenches) {
    if (wrenches.size() < names_.feet.size()) {
      for (const Topic& topic : wrenches) pass_over(topic, Stream::Forces, "not each foot has one");
      return {};
    }
    std::vector<std::string> names;
    for (const Topic& topic : wrenches) names.push_back(topic.name);
    Topics ordered;
    for (const std::size_t i : match_feet(names_.feet, names)) ordered.push_back(wrenches[i]);
    if (ordered.empty()) {
      throw Error(fmt::format(
          "cannot tell which topic carries which foot's force; set topics.forces to those of {} "
          "in turn, or to none:{}",
          fmt::join(names_.feet, ", "), listing(wrenches)));
    }
    return ordered;
  }

  void pass_over(const Topic& topic, Stream stream, const char* reason) {
    selection_.notes.push_back(fmt::format("{} is not taken for {}: {}; set {} to take it",
                                           printable(topic.name), info(stream).content, reason,
                                           topic_key(stream)));
  }

  void subscribe(const Topic& topic, Stream stream, std::size_t position) {
    const MessageType type = message_type(topic.type);
    std::string note = fmt::format("{} ({}) is taken for {}", printable(topic.name),
                                   type_name(type), info(stream).content);
    if (is_wrench(topic)) note += " at " + names_.feet[position];
    if (is_auto(stream) && stream == Stream::Poses) {
      note += "; if it is the robot's own estimate or the truth, set topics.poses to none";
    } else if (is_auto(stream) && stream == Stream::Range) {
      note += "; if it points elsewhere, set topics.range to none";
    }
    selection_.notes.push_back(note);

    for (Subscription& taken : selection_.subscriptions) {
      if (taken.topic.name != topic.name || taken.type != type) continue;
      if (!is_low_state(type)) {
        throw Error(fmt::format("{} and {} both name {}; set one of them to none",
                                topic_key(taken.streams[0]), topic_key(stream), topic.name));
      }
      taken.streams.push_back(stream);
      return;
    }
    selection_.subscriptions.push_back({topic, type, {stream}, position});
  }

  const Topics& offered_;
  const Config& config_;
  const Names& names_;
  Selection selection_;
};

}  // namespace

const char* topic_key(Stream stream) { return info(stream).key; }

bool Subscription::feeds(Stream stream) const {
  return std::find(streams.begin(), streams.end(), stream) != streams.end();
}

Selection select_topics(const Topics& offered, const Config& config, const Names& names) {
  return Selector(offered, config, names).select();
}

}  // namespace footing
