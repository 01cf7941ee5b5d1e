#include "io/stream/source_usage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/text/strings.hpp"

namespace footing {
namespace {

double in_percent(long part, long whole) {
  return 100 * static_cast<double>(part) / static_cast<double>(std::max(whole, 1L));
}

}  // namespace

SourceUsage::SourceUsage(std::vector<NamedSource> sources)
    : sources_(std::move(sources)), tallies_(sources_.size()) {}

void SourceUsage::add(const Sample& sample, Status status) {
  const std::size_t stream = stream_of(sample);
  if (stream < kStreamCount) return;
  Tally& tally = tallies_.at(stream - kStreamCount);
  ++tally.samples;
  if (status == Status::TooOld) ++tally.too_old;
}

void SourceUsage::add(const State& state) {
  ++estimates_;
  if (state.map.has_position) ++with_position_;
  if (state.map.has_heading) ++with_heading_;
  for (std::size_t i = 0; i < tallies_.size(); ++i) {
    if (state.sources.at(i) == SourceStatus::Used) ++tallies_[i].used;
    if (state.sources.at(i) == SourceStatus::Rejected) ++tallies_[i].rejected;
  }
}

std::vector<SourceUsage::Problem> SourceUsage::problems() const {
  std::vector<Problem> found;
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const NamedSource& source = sources_[i];
    const Tally& tally = tallies_[i];
    const std::string samples = counted(tally.samples, "sample");
    if (source.is_ignored) continue;
    if (tally.samples == 0) {
      found.push_back({"silent source", fmt::format("No sample of {} arrived.", source.name),
                       fmt::format("Put {0}.csv or {0}.tum in the log's folder, or set {1} or {2}.",
                                   source.name, source.key("topic"), source.key("file"))});
    } else if (tally.used + tally.rejected == 0) {
      found.push_back(
          {"source never used",
           fmt::format("{} of {} arrived, and none was used.", samples, source.name),
           2 * tally.too_old > tally.samples
               ? "They come too late: check their stamps, or raise estimator.window."
               : "Check that its stamps are on the IMU's clock, and its values are finite."});
    } else if (tally.rejected > tally.used) {
      found.push_back(
          {"source mostly rejected",
           fmt::format("{} was rejected for {:.0f}% of the time that it was heard.", source.name,
                       in_percent(tally.rejected, tally.rejected + tally.used)),
           fmt::format("Check the kind, xyz, rpy, delay and noise under sources.{}.",
                       source.name)});
    }
  }
  return found;
}

std::string SourceUsage::text() const {
  std::string lines;
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const Tally& tally = tallies_[i];
    lines += fmt::format("source     {}: used {:.1f}%, rejected {:.1f}%, silent {:.1f}%\n",
                         sources_[i].name, in_percent(tally.used, estimates_),
                         in_percent(tally.rejected, estimates_),
                         in_percent(estimates_ - tally.used - tally.rejected, estimates_));
  }
  if (!has_map(sources_)) return lines;
  return lines + fmt::format("map        position {:.1f}%, heading {:.1f}%\n",
                             in_percent(with_position_, estimates_),
                             in_percent(with_heading_, estimates_));
}

}  // namespace footing
