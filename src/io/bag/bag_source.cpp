#include "io/bag/bag_source.hpp"

#include <algorithm>
#include <optional>

#include "core/config/setting.hpp"
#include "core/config/suggest.hpp"
#include "io/bag/bag_reader.hpp"
#include "io/bag/replayed_stream.hpp"
#include "io/bag/stray_filter.hpp"
#include "io/messages/converter.hpp"
#include "io/stream/streams.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

// `log.ignore` turns a stream off, as it does in a folder.
Config without_ignored(Config config, const Names& names) {
  const std::vector<std::string> streams{"joints", "feet", "contacts", "forces", "poses", "range"};
  for (const std::string& name : config.list("log.ignore")) {
    const auto has_name = [&](const NamedSource& source) { return source.name == name; };
    if (std::any_of(names.sources.begin(), names.sources.end(), has_name)) {
      config.set_list(source_key(name, "file"), {});
      continue;
    }
    if (std::count(streams.begin(), streams.end(), name) == 0) {
      throw Error("log.ignore: '" + name + "' is not a stream that a bag can be read without" +
                  suggestion(name, streams));
    }
    config.set("topics." + name, "none");
    if (name == "poses") config.set_list("vision.poses", {});
  }
  return config;
}

class BagSource final : public Source {
 public:
  BagSource(const std::string& path, const Config& config, const Names& names, const SharedMap& map)
      : path_(path), reader_(path) {
    std::vector<Topic> topics;
    for (const BagTopic& held : reader_.topics()) topics.push_back(held.topic);
    explain_errors([&] {
      selection_ = select_topics(topics, config, names);
      converter_.emplace(selection_, config, names, map);
    });
    topics.clear();
    std::optional<std::size_t> imu_topic;
    for (const Subscription& one : selection_.subscriptions) {
      if (one.type == MessageType::Imu) imu_topic = topics.size();
      topics.push_back(one.topic);
    }
    reader_.start(topics);
    messages_.emplace(reader_, imu_topic);
    more_ = messages_->next(ahead_);
  }

  bool next(Arrival& arrival) override {
    // An hour's bag need not be read to its end to learn that a topic is of no use.
    constexpr std::size_t kFairTrial = 10'000;
    while (given_ == ready_.size()) {
      explain_errors([&] { converter_->require_usable(more_ ? kFairTrial : 1); });
      if (!more_) return false;
      convert_next_instant();
    }
    arrival = ready_[given_++];
    return true;
  }

  double progress() const override { return reader_.progress(); }

  std::vector<std::string> notes() const override {
    std::vector<std::string> all = selection_.notes;
    for (const std::string& line : converter_->notes()) all.push_back(line);
    return all;
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = reader_.warnings();
    for (const std::string& line : converter_->warnings()) all.push_back(line);
    if (const auto strays = static_cast<long long>(messages_->strays()); strays > 0) {
      all.push_back(path_ + ": left out " + counted(strays, "Imu message") +
                    " whose stamp is far from its neighbours'");
    }
    return all;
  }

 private:
  // Damage to the bag is a likely cause of a missing topic, so the error tells of it.
  template <class Action>
  void explain_errors(const Action& action) const {
    try {
      action();
    } catch (const Error& error) {
      std::string text = path_ + ": " + error.what();
      for (const std::string& line : reader_.warnings()) text += "\n" + line;
      throw Error(text);
    }
  }

  bool is_imu(const BagMessage& message) const {
    return selection_.subscriptions[message.topic].feeds(Stream::Imu);
  }

  // Of the messages that share a record time, the IMU's is converted first, because it sets the
  // clock for those without a stamp. Its samples are given last, as Source asks.
  void convert_next_instant() {
    constexpr std::size_t kMostTogether = 32;
    const Time instant = ahead_.recorded;
    std::optional<BagMessage> imu;
    others_.clear();
    do {
      if (is_imu(ahead_)) {
        imu = std::move(ahead_);
      } else {
        others_.push_back(std::move(ahead_));
      }
      more_ = messages_->next(ahead_);
    } while (more_ && ahead_.recorded == instant && !(imu && is_imu(ahead_)) &&
             others_.size() < kMostTogether);

    ready_.clear();
    given_ = 0;
    if (imu) convert(*imu);
    const auto from_imu = static_cast<std::ptrdiff_t>(ready_.size());
    for (const BagMessage& message : others_) convert(message);
    std::rotate(ready_.begin(), ready_.begin() + from_imu, ready_.end());
  }

  void convert(const BagMessage& message) {
    const std::vector<Arrival>& samples =
        converter_->convert(message.topic, message.encoding, message.bytes, message.recorded);
    ready_.insert(ready_.end(), samples.begin(), samples.end());
  }

  std::string path_;
  BagReader reader_;
  std::optional<StrayFilter> messages_;
  Selection selection_;
  std::optional<Converter> converter_;

  BagMessage ahead_;
  bool more_ = false;  // whether ahead_ holds a message
  std::vector<BagMessage> others_;
  std::vector<Arrival> ready_;
  std::size_t given_ = 0;
};

}  // namespace

std::unique_ptr<Source> open_bag(const std::string& path, const Config& config,
                                 const Names& names) {
  const Config in_force = without_ignored(config, names);
  const auto map = std::make_shared<LocalMap>(config);
  std::unique_ptr<Source> bag = std::make_unique<BagSource>(path, in_force, names, map);
  for (std::size_t stream = 0; stream < stream_count(names); ++stream) {
    bag = with_replayed_stream(std::move(bag), stream, in_force, names, map);
  }
  return bag;
}

}  // namespace footing
