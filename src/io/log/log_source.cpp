#include "io/log/log_source.hpp"

#include <tuple>

#include "io/log/log_folder.hpp"
#include "io/log/ordered_stream.hpp"

namespace footing {
namespace {

// Merges the streams into the order in which a robot would have received them.
class LogSource : public Source {
 public:
  LogSource(LogFolder folder, const Config& config, const Names& names)
      : map_(folder.map), warnings_(std::move(folder.warnings)) {
    for (std::size_t i = 0; i < stream_count(names); ++i)
      latencies_.push_back(latency_of(i, config, names));
    streams_.reserve(folder.files.size());
    for (StreamFile& file : folder.files) {
      const OrderedStream& stream = streams_.emplace_back(std::move(file));
      if (stream.front() != nullptr) continue;
      const std::string problem = stream.file().table().file() + ": has no rows of data";
      if (streams_.size() == 1) throw Error(problem);
      warnings_.push_back(problem);
    }
  }

  bool next(Arrival& arrival) override {
    OrderedStream* first = nullptr;
    // From the back, so that the IMU's stream loses every tie.
    for (auto stream = streams_.rbegin(); stream != streams_.rend(); ++stream) {
      if (stream->front() == nullptr) continue;
      stream->keep_up_with(streams_.front());
      if (first == nullptr || comes_before(*stream, *first)) first = &*stream;
    }
    if (first == nullptr) return false;
    arrival.arrived = arrival_time(*first->front());
    arrival.sample = first->front()->sample;
    first->pop();
    return true;
  }

  double progress() const override { return streams_.front().file().table().progress(); }

  std::vector<std::string> notes() const override { return map_->notes(); }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = warnings_;
    for (const OrderedStream& stream : streams_) {
      const std::vector<std::string> own = stream.warnings();
      all.insert(all.end(), own.begin(), own.end());
    }
    return all;
  }

 private:
  Time arrival_time(const Row& row) const {
    return row.arrived.value_or(row.t + latencies_[stream_of(row.sample)]);
  }

  bool comes_before(const OrderedStream& a, const OrderedStream& b) const {
    const Row& row_a = *a.front();
    const Row& row_b = *b.front();
    if (row_a.order && row_b.order) return *row_a.order < *row_b.order;
    // A recording's times of arrival may be on a clock that a file added to it does not share.
    const auto due = [&](const Row& row) { return row.order ? row.t : arrival_time(row); };
    return std::make_tuple(a.lap(), due(row_a)) < std::make_tuple(b.lap(), due(row_b));
  }

  std::vector<OrderedStream> streams_;  // the IMU's first
  SharedMap map_;
  std::vector<std::string> warnings_;
  std::vector<Time> latencies_;  // by stream
};

}  // namespace

std::unique_ptr<Source> open_log(const std::string& folder, const Config& config,
                                 const Names& names) {
  return std::make_unique<LogSource>(open_log_folder(folder, config, names), config, names);
}

}  // namespace footing
