// Finds the robot's topics, subscribes to them, and turns their messages into samples.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "io/messages/converter.hpp"
#include "live/console.hpp"
#include "live/dds/participant.hpp"
#include "live/topic_choice.hpp"
#include "live/topic_watch.hpp"

namespace footing::live {

class Inputs {
 public:
  // Called by one thread at a time, in order of arrival. It must be quick.
  using Sink = std::function<void(const Arrival&)>;

  Inputs(Participant& participant, const Config& config, Names names, Sink sink, Console& console);

  // Follows the network; call it often. Throws Error if the config does not fit a chosen topic.
  void update(Instant now);
  void diagnose(Instant now, Diagnoses& diagnoses);

  // Puts a sample of our own making, from any thread, in line with those of the network.
  void add(const Sample& sample);

  // Of satellite fixes. It outlasts each choice of topics.
  const SharedMap& map() const { return map_; }

  // Unsubscribes, and gives a sentence for each kind of message that was left out.
  std::vector<std::string> finish();

 private:
  struct Feed {
    Feed(const Subscription& subscription, Instant now);

    TopicWatch watch;
    std::size_t index = 0;  // among the converter's subscriptions
    std::unique_ptr<Subscriber> subscriber;
  };

  void choose(Instant now);
  void adopt(const Selection& selection, Instant now);
  void receive(Feed& feed, std::string_view bytes);
  Diagnosis diagnose_choice(Instant now);

  Participant& participant_;
  const Config& config_;
  Names names_;
  SharedMap map_;
  Sink sink_;
  Console& console_;

  Instant started_ = SteadyClock::now();
  std::optional<TopicChoice> choice_;  // the latest that was possible
  Instant chosen_at_;
  std::string obstacle_;  // why none is possible now
  Selection adopted_;

  std::mutex mutex_;  // for the two below, and each feed's index
  std::unique_ptr<Converter> converter_;
  Time last_arrival_ = 0;

  std::map<std::string, Feed> feeds_;  // last, so that messages stop before the rest goes
};

}  // namespace footing::live
