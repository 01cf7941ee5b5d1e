#include "io/stream/run_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/math/time.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

constexpr double kBinsPerOctave = 32;
constexpr std::size_t kImu = stream_of<ImuSample>();

std::string causes(const std::map<Status, long>& refused) {
  std::string text;
  for (const auto& [status, count] : refused) {
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, to_string(status));
  }
  return text;
}

std::string percent(long part, long whole) {
  const double share = 100 * static_cast<double>(part) / static_cast<double>(whole);
  return part > 0 && share < 0.1 ? "<0.1%" : fmt::format("{:.1f}%", share);
}

}  // namespace

RunSummary::RunSummary(const Config& config, const Names& names)
    : names_(names), sources_(names.sources), streams_(stream_count(names)) {
  for (const std::size_t stream : {stream_of<JointSample>(), stream_of<FeetSample>()}) {
    if (need_of(stream, config, names).usable) leg_stream_ = stream;
  }
}

void RunSummary::add(const Sample& sample, Status status) {
  sources_.add(sample, status);
  Stream& stream = streams_.at(stream_of(sample));
  ++stream.total;
  ++(status == Status::Ok ? stream.accepted : stream.refused_lately[status]);
  stream.earliest = std::min(stream.earliest, stamp(sample));
  stream.latest = std::max(stream.latest, stamp(sample));
  if (sample.index() != kImu) return;
  for (Stream& each : streams_) {
    for (const auto& [cause, count] : each.refused_lately) each.refused[cause] += count;
    each.refused_lately.clear();
  }
}

void RunSummary::add(const State& state, double step_seconds) {
  const double step = to_seconds(state.t) - to_seconds(previous_);
  if (estimates_++ > 0 && step > 0 && step <= 1) duration_ += step;
  previous_ = state.t;
  sources_.add(state);
  if (!state.health.trusted()) ++untrusted_;
  for (std::size_t bit = 0; bit < conditions_.size(); ++bit) {
    conditions_[bit] += (state.health.conditions >> bit) & 1U;
  }
  const double bin = kBinsPerOctave * std::log2(std::max(1e9 * step_seconds, 1.0));
  ++step_counts_[std::min(static_cast<std::size_t>(bin), step_counts_.size() - 1)];
  longest_step_ = std::max(longest_step_, step_seconds);
}

void RunSummary::check_usable() const {
  if (streams_[kImu].total == 0) throw Error("the log has no IMU samples");
  if (leg_stream_ && streams_.at(*leg_stream_).total == 0) {
    throw Error(
        fmt::format("the robot needs {}, and the log has no samples of them; to estimate "
                    "without legs, set robot.feet=[]",
                    kStreamNames.at(*leg_stream_)));
  }
  for (std::size_t index = 0; index < streams_.size(); ++index) check_stream(index);
  if (estimates_ > 1 && duration_ == 0) {
    throw Error(
        "the IMU's samples are over a second apart; if its stamps are not in seconds, set "
        "log.time_unit");
  }
}

void RunSummary::check_stream(std::size_t index) const {
  const Stream& stream = streams_.at(index);
  const Stream& imu = streams_[kImu];
  const auto refused = [&](Status status) {
    return stream.refused.count(status) == 0 ? 0 : stream.refused.at(status);
  };
  if (stream.total == 0 || refused(Status::Unexpected) > 0) return;
  if (to_seconds(stream.earliest) > to_seconds(imu.latest) + 1 ||
      to_seconds(stream.latest) < to_seconds(imu.earliest) - 1) {
    throw Error(fmt::format(
        "the times of {} ({:.3f} to {:.3f} s) never overlap the IMU's ({:.3f} to {:.3f} s); put "
        "all streams on one clock and in one unit",
        stream_name(index, names_), to_seconds(stream.earliest), to_seconds(stream.latest),
        to_seconds(imu.earliest), to_seconds(imu.latest)));
  }
  // A logger that is faster than its sensor repeats samples, which does no harm.
  const long unsound =
      refused(Status::NotFinite) + refused(Status::Implausible) + refused(Status::WrongSize);
  const bool stuck = stream.accepted == 1 && refused(Status::Repeated) > 10;
  if ((index == kImu || index == leg_stream_) && (stream.accepted <= unsound || stuck)) {
    throw Error(fmt::format("only {} of {} samples of {} could be used ({}); try `footing check`",
                            stream.accepted, stream.total, stream_name(index, names_),
                            causes(stream.refused)));
  }
}

std::vector<std::string> RunSummary::warnings() const {
  std::vector<std::string> all;
  long aiding = 0;
  for (std::size_t index = 0; index < streams_.size(); ++index) {
    const Stream& stream = streams_[index];
    const NamedSource* source = source_of(index, names_);
    if (index != kImu && (source == nullptr || !source->is_in_map())) aiding += stream.total;
    if (stream.refused.empty()) continue;
    long refused = 0;
    for (const auto& cause : stream.refused) refused += cause.second;
    all.push_back(fmt::format("{}: refused {} of {} ({})", stream_name(index, names_), refused,
                              counted(stream.total, "sample"), causes(stream.refused)));
    const auto late = stream.refused.find(Status::TooOld);
    if (index != kImu && late != stream.refused.end() && 20 * late->second > stream.total) {
      all.back() += "; they arrive after the window has passed, so raise estimator.window";
    }
  }
  if (estimates_ == 0) return all;
  for (const SourceUsage::Problem& problem : sources_.problems()) {
    all.push_back(fmt::format("{}. {} {}", problem.title, problem.evidence, problem.remedy));
  }
  if (aiding == 0 && !leg_stream_) {
    all.emplace_back(
        "nothing but the IMU was used, so velocity and position drift without bound; describe the "
        "robot with -c FILE, which `footing init` writes");
  }
  if (const double rate = static_cast<double>(estimates_ - 1) / duration_; rate < 20) {
    all.push_back(fmt::format(
        "the IMU runs at only {:.3g} Hz; if its stamps are not in seconds, set log.time_unit",
        rate));
  }
  for (std::size_t bit = 0; bit < conditions_.size(); ++bit) {
    const auto condition = static_cast<Condition>(1U << bit);
    if (condition == Condition::SourceSilent) continue;  // text() tells of each source
    const std::string_view name = to_string(condition);
    const bool is_silence = name.find("_silent") != std::string_view::npos;
    if (!is_silence || 10 * conditions_[bit] < estimates_) continue;
    all.push_back(fmt::format("a stream stops or has gaps: {} for {} of the estimate", name,
                              percent(conditions_[bit], estimates_)));
  }
  if (2 * untrusted_ > estimates_) {
    all.push_back(fmt::format("{} of the estimate is not to be trusted ({})",
                              percent(untrusted_, estimates_), conditions_text(0, 16)));
  }
  return all;
}

std::string RunSummary::text(double seconds) const {
  std::string streams;
  for (std::size_t index = 0; index < streams_.size(); ++index) {
    if (streams_[index].accepted == 0) continue;
    streams += fmt::format("{}{} {}", streams.empty() ? "" : ", ", stream_name(index, names_),
                           streams_[index].accepted);
  }
  std::string text = fmt::format("estimated  {:.1f} s in {:.2f} s, {}\nsamples    {}\n", duration_,
                                 seconds, counted(estimates_, "row"), streams);
  text += fmt::format("step       median {:.1f} us, p99 {:.1f} us, longest {:.0f} us\n",
                      1e6 * step_quantile(0.5), 1e6 * step_quantile(0.99), 1e6 * longest_step_);
  text += "untrusted  " + percent(untrusted_, std::max(estimates_, 1L));
  text += untrusted_ == 0 ? "\n" : " (" + conditions_text(0, 16) + ")\n";
  const std::string noted = conditions_text(16, 32);
  if (!noted.empty()) text += "also       " + noted + "\n";
  return text + sources_.text();
}

double RunSummary::step_quantile(double share) const {
  std::size_t bin = 0;
  for (long below = 0; bin + 1 < step_counts_.size(); ++bin) {
    below += step_counts_[bin];
    if (static_cast<double>(below) >= share * static_cast<double>(estimates_)) break;
  }
  return std::min(1e-9 * std::exp2((static_cast<double>(bin) + 0.5) / kBinsPerOctave),
                  longest_step_);
}

std::string RunSummary::conditions_text(int first_bit, int end_bit) const {
  std::string text;
  for (int bit = first_bit; bit < end_bit; ++bit) {
    if (conditions_.at(bit) == 0) continue;
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ",
                        to_string(static_cast<Condition>(1U << bit)),
                        percent(conditions_.at(bit), estimates_));
  }
  return text;
}

}  // namespace footing
