#include "live/node.hpp"

#include <optional>

#include "io/text/strings.hpp"
#include "live/camera/stereo_camera.hpp"
#include "live/estimation.hpp"
#include "live/inputs.hpp"
#include "live/outputs.hpp"
#include "live/recorder.hpp"
#include "live/stop_signals.hpp"

namespace footing::live {
namespace {

// How soon a new topic or a change of health is noticed.
constexpr std::chrono::milliseconds kTick{50};

class Node {
 public:
  Node(const Config& config, Estimator estimator, NodeOptions options)
      : names_(names_of(estimator, config)),
        console_(std::move(options.print)),
        participant_(options.network),
        estimates_(participant_, config, names_),
        diagnostics_(participant_, config),
        estimation_(std::move(estimator),
                    {[this](const State& state) { estimates_.publish(state); },
                     [this](const Arrival& arrival) { observe(arrival); }}),
        inputs_(
            participant_, config, names_,
            [this](const Arrival& arrival) { estimation_.push(arrival); }, console_) {
    if (!options.record.empty()) recorder_.emplace(options.record, config, names_, inputs_.map());
    if (options.tracker) {
      camera_.emplace(options.network, config, std::move(options.tracker),
                      [this](const PoseSample& pose) { inputs_.add(pose); });
    }
    console_.say("listening in " + describe(options.network) + "; the estimate goes to " +
                 absolute_topic(config.text("live.odometry")));
    if (!estimates_.warning().empty()) console_.warn_once(estimates_.warning());
  }

  void tick(Instant now) {
    inputs_.update(now);

    Diagnoses diagnoses{estimation_.diagnose(now)};
    inputs_.diagnose(now, diagnoses);
    if (camera_) camera_->diagnose(now, diagnoses);
    if (recorder_) diagnoses.push_back(recorder_->diagnose());
    diagnostics_.update(diagnoses, now);
    console_.show_changes(diagnoses, now);
  }

  // From the sources downstream, so that each sample received is also estimated and recorded.
  void finish() {
    camera_.reset();
    console_.flush();
    for (const std::string& warning : inputs_.finish()) console_.say("warning: " + warning);
    for (const std::string& warning : estimation_.finish()) console_.say("warning: " + warning);
    diagnostics_.update({{"estimate", Level::Error, "the node has stopped"}}, SteadyClock::now());
    console_.say("stopped after " + counted(estimation_.estimates(), "estimate"));
    if (recorder_) recorder_->finish();
  }

 private:
  void observe(const Arrival& arrival) {
    estimates_.observe(arrival.sample);
    if (recorder_) recorder_->push(arrival);
  }

  // Each uses only those above it.
  Names names_;
  Console console_;
  Participant participant_;
  EstimatePublisher estimates_;
  DiagnosticsPublisher diagnostics_;
  std::optional<Recorder> recorder_;
  Estimation estimation_;
  Inputs inputs_;
  std::optional<StereoCamera> camera_;
};

}  // namespace

void run_node(const Config& config, NodeOptions options) {
  const StopSignals stop;
  Node node(config, Estimator(config), std::move(options));
  while (!stop.wait(kTick)) node.tick(SteadyClock::now());
  node.finish();
}

}  // namespace footing::live
