#include "live/inputs.hpp"

#include <algorithm>

#include "io/messages/naming.hpp"

namespace footing::live {
namespace {

// Discovery tells of one topic after another, and the next may be a rival of the one chosen.
constexpr std::chrono::milliseconds kSettlingTime{300};
// A topic is reported as useless once this many of its messages have given nothing.
constexpr std::size_t kTrialMessages = 20;

Level severity(const Subscription& subscription) {
  const bool vital = subscription.feeds(Stream::Imu) || subscription.feeds(Stream::Joints);
  return vital ? Level::Error : Level::Warning;
}

bool has_name(const std::vector<Topic>& topics, const std::string& name) {
  return std::any_of(topics.begin(), topics.end(), [&](const Topic& t) { return t.name == name; });
}

}  // namespace

Inputs::Feed::Feed(const Subscription& subscription, Instant now)
    : watch(printable(subscription.topic.name), severity(subscription), now) {}

Inputs::Inputs(Participant& participant, const Config& config, Names names, Sink sink,
               Console& console)
    : participant_(participant),
      config_(config),
      names_(std::move(names)),
      map_(std::make_shared<LocalMap>(config)),
      sink_(std::move(sink)),
      console_(console) {
  choose(started_);
}

void Inputs::update(Instant now) {
  if (participant_.discover()) choose(now);
  if (!obstacle_.empty() || now - chosen_at_ < kSettlingTime) return;
  // Topics may join at any time, but none takes the place of one that is in use.
  const Selection& selection = choice_->selection;
  if (!includes(selection, adopted_)) return;
  if (includes(adopted_, selection)) {
    for (const std::string& note : selection.notes) console_.say_once(note);
    return;
  }
  try {
    adopt(selection, now);
  } catch (const Error& error) {
    // A robot may be standing on the estimate by now.
    if (adopted_.subscriptions.empty()) throw;
    obstacle_ = error.what();
  }
}

void Inputs::choose(Instant now) {
  // A topic in use stays on offer while its publisher restarts.
  std::vector<Topic> offered = participant_.offered();
  for (const Subscription& one : adopted_.subscriptions) {
    if (!has_name(offered, one.topic.name)) offered.push_back(one.topic);
  }
  try {
    TopicChoice choice = choose_topics(offered, config_, names_);
    if (!obstacle_.empty() || !choice_ || !includes(choice_->selection, choice.selection)) {
      chosen_at_ = now;
    }
    choice_ = std::move(choice);
    obstacle_.clear();
  } catch (const Error& error) {
    obstacle_ = error.what();
  }
}

void Inputs::adopt(const Selection& selection, Instant now) {
  auto converter = std::make_unique<Converter>(selection, config_, names_, map_);
  const std::vector<Subscription>& all = selection.subscriptions;
  {
    const std::lock_guard lock(mutex_);
    converter_.swap(converter);
    for (std::size_t i = 0; i < all.size(); ++i) {
      feeds_.try_emplace(all[i].topic.name, all[i], now).first->second.index = i;
    }
  }
  for (const Subscription& one : all) {
    Feed& feed = feeds_.at(one.topic.name);
    if (feed.subscriber) continue;
    feed.subscriber = participant_.subscribe(
        one.topic, [this, &feed](std::string_view bytes) { receive(feed, bytes); });
  }
  adopted_ = selection;
  for (const std::string& note : selection.notes) console_.say_once(note);
}

void Inputs::receive(Feed& feed, std::string_view bytes) {
  feed.watch.heard(SteadyClock::now());
  const std::lock_guard lock(mutex_);
  for (const Arrival& arrival :
       converter_->convert(feed.index, Encoding::Cdr, bytes, wall_time())) {
    last_arrival_ = arrival.arrived;
    sink_(arrival);
  }
}

void Inputs::add(const Sample& sample) {
  const std::lock_guard lock(mutex_);
  if (converter_) sink_({last_arrival_, sample});
}

void Inputs::diagnose(Instant now, Diagnoses& diagnoses) {
  diagnoses.push_back(diagnose_choice(now));
  for (const auto& [name, feed] : feeds_) diagnoses.push_back(feed.watch.diagnose(now));
  if (!choice_ || now - started_ < kPatience) return;
  for (const std::string& name : choice_->awaited) {
    diagnoses.push_back({name, Level::Warning, "nobody publishes it; going on without"});
  }
  for (const std::string& key : choice_->without_topic) {
    diagnoses.push_back({key, Level::Warning, "is not set; going on without"});
  }
}

Diagnosis Inputs::diagnose_choice(Instant now) {
  Diagnosis diagnosis{"topics", Level::Ok, "found"};
  if (!converter_) {
    const bool overdue = !obstacle_.empty() && now - started_ > kPatience;
    return overdue ? Diagnosis{"topics", Level::Error, obstacle_}
                   : Diagnosis{"topics", Level::Ok, "searching"};
  }
  if (!obstacle_.empty()) {
    diagnosis = {"topics", Level::Warning, "keeping to those in use, but " + obstacle_};
  }
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  try {
    const std::lock_guard lock(mutex_);
    notes = converter_->notes();
    warnings = converter_->warnings();
    converter_->require_usable(kTrialMessages);
  } catch (const Error& error) {
    diagnosis = {"topics", Level::Error, error.what()};
  }
  for (const std::string& note : notes) console_.say_once(note);
  for (const std::string& warning : warnings) {
    console_.warn_once(warning);
    diagnosis.values.emplace_back("warning", warning);
  }
  return diagnosis;
}

std::vector<std::string> Inputs::finish() {
  feeds_.clear();
  return converter_ ? converter_->warnings() : std::vector<std::string>{};
}

}  // namespace footing::live
