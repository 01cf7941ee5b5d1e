#include "io/bag/replayed_stream.hpp"

#include <deque>
#include <optional>
#include <utility>

#include "io/stream/pose_columns.hpp"

namespace footing {
namespace {

class SampleFile {
 public:
  SampleFile(TableReader table, std::size_t stream, const Names& names, const SharedMap& map)
      : table_(std::move(table)), columns_(table_, stream, names, map) {}

  std::optional<Sample> next() {
    if (!table_.next()) return std::nullopt;
    Sample sample;
    columns_.read(table_, sample);
    return sample;
  }

  const TableReader& table() const { return table_; }

 private:
  TableReader table_;
  SampleColumns columns_;
};

class ReplayedStream final : public Source {
 public:
  ReplayedStream(std::unique_ptr<Source> bag, std::size_t stream, const Config& config,
                 const Names& names, const SharedMap& map)
      : bag_(std::move(bag)), stream_(stream), latency_(latency_of(stream, config, names)) {
    const std::string file = given_file(stream, config, names);
    if (file.empty()) return;
    TableOptions options;
    options.time_unit = time_unit_named(config.text("log.time_unit"));
    options.likely_time_unit = TimeUnit::Seconds;
    file_.emplace(open_stream_table(file, stream, names, options), stream, names, map);
  }

  bool next(Arrival& arrival) override {
    look_ahead();
    if (!held_.empty() && (!other_ || is_due(held_.front(), other_->arrived))) {
      arrival = held_.front();
      held_.pop_front();
      return true;
    }
    if (!other_) return false;
    arrival = *other_;
    other_.reset();
    return true;
  }

  double progress() const override { return bag_->progress(); }
  std::vector<std::string> notes() const override { return bag_->notes(); }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = bag_->warnings();
    if (!file_) return all;
    for (const std::string& line : file_->table().warnings()) all.push_back(line);
    return all;
  }

 private:
  void look_ahead() {
    constexpr std::size_t kMostHeld = 100'000;
    Arrival arrival;
    while (!other_ && held_.size() < kMostHeld && bag_->next(arrival)) {
      if (stream_of(arrival.sample) == stream_) {
        held_.push_back({arrival.arrived + latency_, arrival.sample});
      } else {
        other_ = arrival;
      }
    }
    if (!file_ || !held_.empty()) return;
    if (const auto sample = file_->next()) held_.push_back({stamp(*sample) + latency_, *sample});
  }

  bool is_due(const Arrival& sample, Time now) const {
    // A topic's sample that seems not to have arrived yet is from before the clock jumped back.
    return sample.arrived <= now || (!file_ && sample.arrived - latency_ > now);
  }

  std::unique_ptr<Source> bag_;
  std::size_t stream_;
  Time latency_;
  std::optional<SampleFile> file_;
  std::deque<Arrival> held_;
  std::optional<Arrival> other_;  // the bag's next sample of another stream
};

}  // namespace

std::unique_ptr<Source> with_replayed_stream(std::unique_ptr<Source> bag, std::size_t stream,
                                             const Config& config, const Names& names,
                                             const SharedMap& map) {
  if (given_file(stream, config, names).empty() && latency_of(stream, config, names) == 0)
    return bag;
  return std::make_unique<ReplayedStream>(std::move(bag), stream, config, names, map);
}

}  // namespace footing
