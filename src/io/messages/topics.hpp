// Chooses the topic for each stream, by the `topics.*` settings and else by type.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "footing/config.hpp"
#include "io/messages/message_type.hpp"
#include "io/stream/source.hpp"

namespace footing {

// What a bag or a network offers.
struct Topic {
  std::string name;  // "/imu/data"; the first slash may be left out
  std::string type;  // in any spelling that message_type() knows
  // The text of its .msg files, which a bag may keep. Only vendors' types need it.
  std::string definition{};
};

enum class Stream : std::uint8_t { Imu, Joints, Feet, Contacts, Forces, Poses, Range };

// The setting that names a stream's topic, such as "topics.imu".
const char* topic_key(Stream stream);

// A topic to read.
struct Subscription {
  bool feeds(Stream stream) const;

  Topic topic;  // as it was offered
  MessageType type = MessageType::Other;
  std::vector<Stream> streams;  // only a LowState or HighState has several
  std::size_t foot = 0;         // of a WrenchStamped
  std::vector<int> sources{};   // the named ones that it feeds, as places in Names::sources
};

struct Selection {
  std::vector<Subscription> subscriptions;
  // For the user: which topic was taken for what, and which was passed over. A line each.
  std::vector<std::string> notes;
};

// Whether its name says that the topic is a reference, such as motion capture.
bool is_named_as_truth(const Topic& topic);

// Throws Error, which lists the candidates and the key to set, if a choice is ambiguous, a named
// topic is not on offer or of the wrong type, or there is no IMU, or no joints for the legs.
// If `wary`, poses and range are taken only where the config names their topics.
Selection select_topics(const std::vector<Topic>& offered, const Config& config, const Names& names,
                        bool wary = false);

}  // namespace footing
