#include "io/bag/replayed_poses.hpp"

#include <deque>
#include <optional>

#include "io/stream/pose_columns.hpp"

namespace footing {
namespace {

class PoseFile {
 public:
  PoseFile(const std::string& file, const TableOptions& options)
      : table_(open_pose_table(file, options)), columns_(table_, stream_of<PoseSample>(), {}) {}

  std::optional<Sample> next() {
    if (!table_.next()) return std::nullopt;
    Sample pose;
    columns_.read(table_, pose);
    return pose;
  }

  const TableReader& table() const { return table_; }

 private:
  TableReader table_;
  SampleColumns columns_;
};

class ReplayedPoses final : public Source {
 public:
  ReplayedPoses(std::unique_ptr<Source> bag, const Config& config)
      : bag_(std::move(bag)), latency_(latency_of(stream_of<PoseSample>(), config)) {
    if (!config.has("vision.poses")) return;
    TableOptions options;
    options.time_unit = time_unit_named(config.text("log.time_unit"));
    options.likely_time_unit = TimeUnit::Seconds;
    file_.emplace(config.text("vision.poses"), options);
  }

  bool next(Arrival& arrival) override {
    look_ahead();
    if (!poses_.empty() && (!other_ || is_due(poses_.front(), other_->arrived))) {
      arrival = poses_.front();
      poses_.pop_front();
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
    while (!other_ && poses_.size() < kMostHeld && bag_->next(arrival)) {
      if (std::holds_alternative<PoseSample>(arrival.sample)) {
        poses_.push_back({arrival.arrived + latency_, arrival.sample});
      } else {
        other_ = arrival;
      }
    }
    if (!file_ || !poses_.empty()) return;
    if (const auto pose = file_->next()) poses_.push_back({stamp(*pose) + latency_, *pose});
  }

  bool is_due(const Arrival& pose, Time now) const {
    // A topic's pose that seems not to have arrived yet is from before the clock jumped back.
    return pose.arrived <= now || (!file_ && pose.arrived - latency_ > now);
  }

  std::unique_ptr<Source> bag_;
  Time latency_;
  std::optional<PoseFile> file_;
  std::deque<Arrival> poses_;
  std::optional<Arrival> other_;  // the bag's next sample that is no pose
};

}  // namespace

std::unique_ptr<Source> with_replayed_poses(std::unique_ptr<Source> bag, const Config& config) {
  if (!config.has("vision.poses") && config.number("vision.latency") == 0) return bag;
  return std::make_unique<ReplayedPoses>(std::move(bag), config);
}

}  // namespace footing
