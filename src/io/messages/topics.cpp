#include "io/messages/topics.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/config/suggest.hpp"
#include "io/messages/naming.hpp"
#include "io/messages/source_messages.hpp"

namespace footing {
namespace {

using Topics = std::vector<Topic>;

struct StreamInfo {
  const char* key;
  const char* content;
  const char* types;
};

const StreamInfo& info(Stream stream) {
  static constexpr std::array<StreamInfo, 7> kStreams{{
      {"topics.imu", "the IMU", "Imu, LowState or HighState"},
      {"topics.joints", "joints", "JointState, LowState or HighState"},
      {"topics.feet", "foot positions", "HighState"},
      {"topics.contacts", "contacts", "a std_msgs MultiArray, or champ's or Spot's contacts"},
      {"topics.forces", "foot forces",
       "WrenchStamped, a std_msgs MultiArray, or a quadruped's LowState or HighState"},
      {"topics.poses", "camera poses", "PoseStamped, PoseWithCovarianceStamped or Odometry"},
      {"topics.range", "range to the ground", "Range"},
  }};
  return kStreams.at(static_cast<std::size_t>(stream));
}

bool can_feed(MessageType type, Stream stream) {
  switch (stream) {
    case Stream::Imu:
      return type == MessageType::Imu || is_robot_state(type);
    case Stream::Joints:
      return type == MessageType::JointState || is_robot_state(type);
    case Stream::Feet:
      return type == MessageType::LeggedHighState;
    case Stream::Contacts:
      return is_array(type) || (is_vendors(type) && !is_robot_state(type));
    case Stream::Forces:
      return type == MessageType::WrenchStamped || is_array(type) ||
             (is_robot_state(type) && type != MessageType::HgLowState);
    case Stream::Poses:
      return is_pose(type);
    case Stream::Range:
      return type == MessageType::Range;
  }
  return false;
}

bool is_command(const Topic& topic) {
  return mentions(topic.name,
                  {"command", "cmd", "desired", "target", "setpoint", "goal", "initialpose"});
}

// Of a type that is not read, too.
bool looks_useful(const Topic& topic) {
  const std::string both = topic.name + '/' + topic.type;
  return !is_command(topic) &&
         (has_word(both, {"imu", "imustate", "foot", "feet", "force", "navsatfix"}) ||
          mentions(both, {"contact", "jointstate", "motorstate", "lowstate", "highstate",
                          "sportmodestate", "wrench", "odometry"}));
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
  Selector(const Topics& offered, const Config& config, const Names& names, bool wary)
      : offered_(offered), config_(config), names_(names), wary_(wary) {}

  Selection select() {
    if (!choose(Stream::Imu)) refuse_without(Stream::Imu);
    if (!names_.joints.empty()) {
      if (!choose(Stream::Joints) && is_auto(Stream::Joints)) refuse_without(Stream::Joints);
    } else if (!names_.feet.empty() && config_.model.links.empty() && choose(Stream::Feet)) {
      selection_.notes.back() += "; the body's origin stands for the IMU's";
    } else {
      for (const Topic& topic : candidates(Stream::Joints)) explained_.insert(topic.name);
      if (!candidates(Stream::Joints).empty()) {
        selection_.notes.emplace_back(
            "joints are not read: to use the legs, set robot.urdf and robot.feet");
      }
    }
    if (!names_.feet.empty()) choose_contacts_or_forces();
    for (std::size_t i = 0; i < names_.sources.size(); ++i) choose_for_source(i);
    if (!config_.has("vision.poses")) choose(Stream::Poses);
    choose(Stream::Range);
    note_unread();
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

  // Nothing in a topic tells a source's kind and mount, so none is ever taken unasked.
  void choose_for_source(std::size_t index) {
    const NamedSource& source = names_.sources[index];
    const std::string key = source.key("topic");
    const std::string name = config_.text(key);
    // On a network there is no log, and so neither of these.
    const bool is_replaced = !wary_ && (source.is_ignored || config_.has(source.key("file")));
    if (name.empty() || name == "none" || is_replaced) return;
    const Topics same =
        those(offered_, [&](const Topic& topic) { return absolute(topic.name) == absolute(name); });
    const auto fits = [&](const Topic& topic) {
      return can_feed(message_type(topic.type), source);
    };
    if (same.empty()) refuse_absent(key, name, those(offered_, fits));
    const auto topic = std::find_if(same.begin(), same.end(), fits);
    if (topic == same.end()) {
      throw Error(fmt::format("{}: {} is of type {}, but the kind {} takes {}; check {}", key, name,
                              printable(same[0].type), source.kind, types_for(source),
                              source.key("kind")));
    }
    const MessageType type = message_type(topic->type);
    selection_.notes.push_back(fmt::format("{} ({}) is taken for the {} source {}",
                                           printable(topic->name), type_name(type), source.kind,
                                           source.name));
    explained_.insert(topic->name);
    Subscription* taken = subscription_to(*topic);
    if (taken == nullptr)
      taken = &selection_.subscriptions.emplace_back(Subscription{*topic, type, {}});
    taken->sources.push_back(static_cast<int>(index));
  }

  // Null if there is none yet.
  Subscription* subscription_to(const Topic& topic) {
    for (Subscription& taken : selection_.subscriptions) {
      if (taken.topic.name == topic.name && taken.type == message_type(topic.type)) return &taken;
    }
    return nullptr;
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
    refuse_absent(topic_key(stream), name, candidates(stream));
  }

  [[noreturn]] void refuse_absent(const std::string& key, const std::string& name,
                                  const Topics& fitting) const {
    std::vector<std::string> others;
    for (const Topic& topic : fitting) others.push_back(printable(topic.name));
    throw Error(fmt::format("{}: there is no topic {}{}\n{}", key, name, suggestion(name, others),
                            on_offer()));
  }

  // Why `auto` does not take a topic of a fitting type, or null. Truth, commands, the robot's own
  // estimate and its obstacle sensors have the types of our sensors, and must not pass for them.
  const char* doubt_about(const Topic& topic, Stream stream) const {
    if (is_command(topic)) return "by its name it is no sensor";
    if ((stream == Stream::Contacts || stream == Stream::Forces) &&
        is_vendors(message_type(topic.type)) && !config_.has("topics.foot_order")) {
      const auto is_unplaced = [](const std::string& foot) { return corner_of(foot).empty(); };
      if (std::any_of(names_.feet.begin(), names_.feet.end(), is_unplaced)) {
        return "the feet are not named like a quadruped's, and topics.foot_order is not set";
      }
    }
    if (stream != Stream::Poses && stream != Stream::Range) return nullptr;
    if (wary_) return "on a network, only a topic that the config names is";
    if (stream == Stream::Range) {
      const bool points_down =
          is_changed("range.origin") || is_changed("range.direction") ||
          absolute(topic.name) == "/range" ||
          mentions(topic.name, {"down", "ground", "floor", "bottom", "height", "altitude"});
      return points_down ? nullptr : "nothing says that it points down";
    }
    if (is_named_as_truth(topic)) return "by its name it is no sensor";
    if (absolute(topic.name) == absolute(config_.text("live.odometry")) ||
        absolute(topic.name) == absolute(config_.text("live.map_odometry")) ||
        mentions(topic.name, {"footing"})) {
      return "it may be footing's own output, or the robot's own estimate";
    }
    const bool is_cameras =
        is_changed("vision.camera_in_imu.xyz") || is_changed("vision.camera_in_imu.rpy") ||
        has_word(topic.name, {"vo", "vio", "lio", "svo"}) ||
        mentions(topic.name, {"cam", "vis", "stereo", "slam", "vins", "zed", "t265"});
    return is_cameras ? nullptr : "nothing says that it is a camera's";
  }

  // Even if the source is ignored, or reads a file instead.
  bool is_a_sources(const Topic& topic) const {
    return std::any_of(names_.sources.begin(), names_.sources.end(),
                       [&](const NamedSource& source) {
                         return absolute(config_.text(source.key("topic"))) == absolute(topic.name);
                       });
  }

  bool is_changed(const char* key) const { return config_.numbers(key) != Config().numbers(key); }

  // A line for each topic that might have helped, unless the user has turned its stream off.
  void note_unread() {
    for (const Topic& topic : offered_) {
      const MessageType type = message_type(topic.type);
      std::vector<std::string> keys;
      bool turned_off = false;
      for (const Stream stream : {Stream::Imu, Stream::Joints, Stream::Contacts, Stream::Forces,
                                  Stream::Poses, Stream::Range}) {
        if (!can_feed(type, stream)) continue;
        keys.emplace_back(topic_key(stream));
        turned_off = turned_off || is_off(stream);
      }
      const bool might_help = keys.empty() ? looks_useful(topic) : !is_command(topic);
      if (suits_a_source(type)) keys.emplace_back("sources.NAME.topic");
      if (!might_help || turned_off || explained_.count(topic.name) > 0) continue;
      selection_.notes.push_back(fmt::format(
          "{} ({}) is not read: {}", printable(topic.name), printable(topic.type),
          keys.empty() ? "footing does not read that type"
                       : fmt::format("if it should be, name it in {}", fmt::join(keys, " or "))));
    }
  }

  Topics found(Stream stream) {
    // A robot sends its LowState on several topics: stay with the one that has the IMU.
    for (const Subscription& taken : selection_.subscriptions) {
      if (is_robot_state(taken.type) && can_feed(taken.type, stream) &&
          doubt_about(taken.topic, stream) == nullptr) {
        return {taken.topic};
      }
    }
    Topics topics;
    for (const Topic& topic : candidates(stream)) {
      if (stream == Stream::Poses && is_a_sources(topic)) continue;
      // An array may hold anything, so only its name tells.
      const bool has_forces = mentions(topic.name, {"force"});
      const bool has_contacts = !has_forces && mentions(topic.name, {"contact"});
      if (is_array(message_type(topic.type)) &&
          !(stream == Stream::Forces ? has_forces : has_contacts)) {
        continue;
      }
      if (const char* doubt = doubt_about(topic, stream)) {
        pass_over(topic, stream, doubt);
      } else {
        topics.push_back(topic);
      }
    }
    // Drivers republish these raw messages with stamps, and that form is the better.
    const Topics stamped = those(topics, [](const Topic& topic) {
      const MessageType type = message_type(topic.type);
      return type != MessageType::LeggedLowState && type != MessageType::LeggedHighState &&
             type != MessageType::ChampContacts;
    });
    if (!stamped.empty()) topics = stamped;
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
    if (!explained_.insert(topic.name).second) return;
    selection_.notes.push_back(fmt::format("{} is not taken for {}: {}; set {} to take it",
                                           printable(topic.name), info(stream).content, reason,
                                           topic_key(stream)));
  }

  void subscribe(const Topic& topic, Stream stream, std::size_t position) {
    const MessageType type = message_type(topic.type);
    std::string note =
        fmt::format("{} ({}) is taken for {}", printable(topic.name),
                    is_vendors(type) ? printable(topic.type) : std::string(type_name(type)),
                    info(stream).content);
    if (is_wrench(topic)) note += " at " + names_.feet[position];
    if (is_auto(stream) && stream == Stream::Poses) {
      note += "; if it is the robot's own estimate or the truth, set topics.poses to none";
    } else if (is_auto(stream) && stream == Stream::Range) {
      note += "; if it points elsewhere, set topics.range to none";
    }
    selection_.notes.push_back(note);
    explained_.insert(topic.name);

    if (Subscription* taken = subscription_to(topic)) {
      if (!is_robot_state(type) && !taken->streams.empty()) {
        throw Error(fmt::format("{} and {} both name {}; set one of them to none",
                                topic_key(taken->streams[0]), topic_key(stream), topic.name));
      }
      taken->streams.push_back(stream);
      return;
    }
    selection_.subscriptions.push_back({topic, type, {stream}, position});
  }

  const Topics& offered_;
  const Config& config_;
  const Names& names_;
  bool wary_;
  Selection selection_;
  std::set<std::string> explained_;  // the topics that a note tells of
};

}  // namespace

const char* topic_key(Stream stream) { return info(stream).key; }

bool Subscription::feeds(Stream stream) const {
  return std::find(streams.begin(), streams.end(), stream) != streams.end();
}

bool is_named_as_truth(const Topic& topic) {
  return has_word(topic.name, {"gt"}) ||
         mentions(topic.name, {"truth", "mocap", "vicon", "optitrack", "vrpn", "qualisys"});
}

Selection select_topics(const Topics& offered, const Config& config, const Names& names,
                        bool wary) {
  return Selector(offered, config, names, wary).select();
}

}  // namespace footing
