#include "live/topic_choice.hpp"

#include <algorithm>

#include "live/dds/participant.hpp"

namespace footing::live {
namespace {

bool is_named(const Topic& topic, const Config& config, Stream stream) {
  const std::vector<std::string> names = config.list(topic_key(stream));
  return std::any_of(names.begin(), names.end(),
                     [&](const std::string& name) { return absolute_topic(name) == topic.name; });
}

bool reads_the_ground(const Selection& selection) {
  return std::any_of(selection.subscriptions.begin(), selection.subscriptions.end(),
                     [](const Subscription& one) {
                       return one.feeds(Stream::Contacts) || one.feeds(Stream::Forces);
                     });
}

}  // namespace

TopicChoice choose_topics(const std::vector<Topic>& offered, const Config& config,
                          const Names& names) {
  TopicChoice choice;
  Config patient = config;
  for (const Stream stream : {Stream::Poses, Stream::Range}) {
    const char* key = topic_key(stream);
    const auto named = [&](const Topic& topic) { return is_named(topic, config, stream); };
    if (std::any_of(offered.begin(), offered.end(), named)) continue;
    const std::string name = config.has(key) ? config.text(key) : "none";
    if (name == "auto" || name == "none") continue;
    choice.awaited.push_back(absolute_topic(name));
    patient.set(key, "none");
  }
  for (const NamedSource& source : names.sources) {
    const std::string name = config.text(source.key("topic"));
    if (name.empty()) choice.without_topic.push_back(source.key("topic"));
    if (name.empty() || name == "none") continue;
    const auto named = [&](const Topic& topic) { return topic.name == absolute_topic(name); };
    if (std::any_of(offered.begin(), offered.end(), named)) continue;
    choice.awaited.push_back(absolute_topic(name));
    patient.set(source.key("topic"), "none");
  }

  choice.selection = select_topics(offered, patient, names, true);
  if (!names.feet.empty() && config.text("contact.source") == "auto" &&
      !reads_the_ground(choice.selection)) {
    choice.selection.notes.emplace_back(
        "no topic has contacts or foot forces so far; if one should, name it in topics.contacts "
        "or topics.forces");
  }
  return choice;
}

bool includes(const Selection& wider, const Selection& selection) {
  const auto is_kept = [&](const Subscription& one) {
    return std::any_of(wider.subscriptions.begin(), wider.subscriptions.end(),
                       [&](const Subscription& other) {
                         return other.topic.name == one.topic.name && other.type == one.type &&
                                other.streams == one.streams && other.sources == one.sources;
                       });
  };
  return std::all_of(selection.subscriptions.begin(), selection.subscriptions.end(), is_kept);
}

}  // namespace footing::live
