#include "tools/check/checker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/config/vector.hpp"
#include "core/math/time.hpp"
#include "tools/check/imu_hypotheses.hpp"
#include "tools/check/leg_checks.hpp"
#include "tools/check/rotation_checks.hpp"
#include "tools/check/scale_check.hpp"
#include "tools/check/unit_checks.hpp"

namespace footing {
namespace {

// An estimate that its sensors keep contradicting, or that explains them by absurd biases.
bool is_strained(const State& state) {
  return state.health.has(Condition::LegsDisagree) || state.health.has(Condition::VisionRejected) ||
         state.accel_bias.norm() > 2 || state.gyro_bias.norm() > 0.3;
}

// What a second stretch repeats of the first, or could not check, is not worth saying.
void add_news(const Findings& news, Findings& findings) {
  const auto known_end = static_cast<long>(findings.size());
  for (const Finding& finding : news) {
    const auto says_as_much = [&](const Finding& old) {
      return old.title == finding.title && old.severity <= finding.severity;
    };
    if (finding.severity != Severity::Unchecked &&
        std::none_of(findings.begin(), findings.begin() + known_end, says_as_much)) {
      findings.push_back(finding);
    }
  }
}

// What the config states is no mistake. The errors of the geometry are in the Kinematics.
void remove_stated_errors(const Config& config, Stretch& stretch) {
  const Vec3 gyro_offset = vector_setting(config, "imu.gyro_offset");
  for (int axis = 0; axis < 3; ++axis) stretch.imu.offset(axis, -gyro_offset[axis]);
  stretch.imu.scale(3, 3, 1 / config.number("imu.accel_scale"));
  const double imu_delay = config.has("imu.delay") ? config.number("imu.delay") : 0;
  stretch.imu.shift(-imu_delay);
  stretch.attitude.shift(-imu_delay);
  stretch.contacts.shift(-config.number("contact.delay"));
  stretch.forces.shift(-config.number("contact.delay"));
  stretch.camera.shift(-config.number("vision.delay"));
}

// Simulators, and robots without foot sensors, leave a LowState's forces at zero.
void drop_silent_forces(Stretch& stretch, Findings& findings) {
  if (stretch.forces.empty()) return;
  for (int i = 0; i < stretch.forces.size(); ++i) {
    if (!stretch.forces.row(i).isZero(0)) return;
  }
  stretch.forces = {};
  findings.push_back({Severity::Note, "foot forces are all zero",
                      "They say nothing of contact, and are left out of these checks.",
                      "If the robot has foot sensors, check their driver."});
}

}  // namespace

std::optional<Config> with_joints_to_other_imus(const Config& config) {
  if (config.has("robot.joints")) return std::nullopt;
  std::vector<std::string> joints = Kinematics(config).joint_names();
  const std::size_t needed = joints.size();
  for (const std::string& link : other_imu_links(config)) {
    Config other = config;
    other.set("robot.imu", link);
    const Kinematics kinematics(other);
    for (const std::string& joint : kinematics.joint_names()) {
      if (std::find(joints.begin(), joints.end(), joint) == joints.end()) joints.push_back(joint);
    }
  }
  if (joints.size() == needed) return std::nullopt;
  Config extended = config;
  extended.set_list("robot.joints", joints);
  return extended;
}

Checker::Checker(const Config& config)
    : config_(config),
      kinematics_(std::make_shared<Kinematics>(config)),
      names_(names_of(*kinematics_, config)) {}

void Checker::add(const Arrival& arrival) {
  StreamTally& tally = streams_.at(stream_of(arrival.sample));
  tally.add(stamp(arrival.sample));
  if (!is_finite(arrival.sample)) {
    ++tally.not_finite;
  } else if (fits(arrival.sample)) {
    stretches_.add(arrival.sample, tally.period());
  }
}

void Checker::add(const State& state) {
  ++estimates_;
  strained_estimates_ += is_strained(state) ? 1 : 0;
}

bool Checker::fits(const Sample& sample) const {
  const int feet = kinematics_->foot_count();
  if (const auto* joints = std::get_if<JointSample>(&sample)) {
    const int count = static_cast<int>(kinematics_->joint_names().size());
    return joints->position.size() == count &&
           (joints->velocity.empty() || joints->velocity.size() == count);
  }
  if (const auto* own = std::get_if<FeetSample>(&sample)) return own->p_IF.size() == 3 * feet;
  if (const auto* own = std::get_if<ContactSample>(&sample)) return own->contact.size() == feet;
  if (const auto* own = std::get_if<ForceSample>(&sample)) return own->force.size() == feet;
  return true;
}

double Checker::start_of(std::size_t stream) const {
  return to_seconds(streams_[stream].earliest) -
         to_seconds(streams_[stream_of<ImuSample>()].earliest);
}

void Checker::check_aiding(Findings& findings) const {
  const auto has = [&](std::size_t stream) { return streams_[stream].samples > 0; };
  const bool has_legs = has(stream_of<JointSample>()) || has(stream_of<FeetSample>());
  if ((has_legs && kinematics_->foot_count() > 0) || has(stream_of<PoseSample>())) return;
  for (std::size_t i = 0; i < names_.sources.size(); ++i) {
    if (has(kStreamCount + i) && !names_.sources[i].is_in_map()) return;
  }
  findings.push_back(
      {Severity::Fault, "nothing corrects the IMU",
       kinematics_->foot_count() == 0 ? "No feet are configured, and there are no camera poses."
                                      : "There are no joints and no camera poses.",
       "Give the robot's config with -c (`footing init` writes one), and record its joints."});
}

void Checker::check_poses(const Stretch& stretch, const DeadReckoning& imu, Search search,
                          Findings& findings) const {
  const Mat3 R_IC = from_rpy(vector_setting(config_, "vision.camera_in_imu.rpy"));
  const auto known = static_cast<long>(findings.size());
  check_rotations(
      {"camera poses", stretch.camera, R_IC, start_of(stream_of<PoseSample>()), "wrong camera axes",
       "Set vision.camera_in_imu.rpy from your calibration; the data suggest"},
      imu, search, findings);
  // With wrong axes or stamps, gravity would pass for acceleration.
  const auto is_amiss = [](const Finding& own) { return own.severity != Severity::Unchecked; };
  if (std::any_of(findings.begin() + known, findings.end(), is_amiss)) return;
  check_scale(stretch.camera, R_IC, vector_setting(config_, "vision.camera_in_imu.xyz"), imu,
              findings);
}

void Checker::examine(Stretch& stretch, Search search, Findings& findings) const {
  if (stretch.imu.duration() < 1) {
    findings.push_back({Severity::Unchecked, "units, axes and timing",
                        "The log has no whole second of IMU samples.",
                        "Record ten seconds or more of walking and turning."});
    return;
  }
  remove_stated_errors(config_, stretch);
  const std::optional<double> velocity_scale =
      check_joint_units(stretch, kinematics_->joint_names(), findings);
  if (!check_imu_units(stretch.imu, config_.number("estimator.gravity"), findings)) return;
  auto imu = std::make_shared<const DeadReckoning>(stretch.imu);

  // A stream that the estimator is told to ignore cannot harm it.
  const std::string contact = config_.text("contact.source");
  if (contact != "auto" && contact != "flags") stretch.contacts = {};
  if (contact != "auto" && contact != "forces") stretch.forces = {};
  drop_silent_forces(stretch, findings);
  if (kinematics_->foot_count() > 0) {
    const LegHints hints{
        config_,
        start_of(kinematics_->has_model() ? stream_of<JointSample>() : stream_of<FeetSample>()),
        start_of(stretch.contacts.empty() ? stream_of<ForceSample>() : stream_of<ContactSample>()),
        !stretch.contacts.empty(), velocity_scale};
    imu = check_legs(stretch, kinematics_, imu, hints, search, findings);
    if (!imu) return;
  }
  if (streams_[stream_of<PoseSample>()].samples > 0) check_poses(stretch, *imu, search, findings);
  if (!stretch.attitude.empty() && config_.text("attitude.source") == "external") {
    check_rotations({"attitudes", stretch.attitude, Mat3::Identity(),
                     start_of(stream_of<AttitudeSample>()), "wrong attitude axes",
                     "Give the attitude of the IMU's own frame. This one's rpy in that frame is"},
                    *imu, search, findings);
  }
}

Findings Checker::findings(Search search) {
  Findings findings;
  check_streams(streams_, names_, findings);
  check_rates(streams_, findings);
  check_aiding(findings);
  std::vector<Stretch> stretches = stretches_.take();
  examine(stretches[0], search, findings);
  if (stretches.size() > 1) {
    Findings more;
    examine(stretches[1], search, more);
    add_news(more, findings);
  }
  std::stable_sort(findings.begin(), findings.end(),
                   [](const Finding& a, const Finding& b) { return a.severity < b.severity; });
  return findings;
}

std::vector<std::string> Checker::warnings() {
  std::vector<std::string> warnings;
  const bool strained = 10 * strained_estimates_ > estimates_;
  for (const Finding& finding : findings(strained ? Search::Thorough : Search::Quick)) {
    if (finding.severity != Severity::Fault) continue;
    warnings.push_back(fmt::format("{}. {} {}", finding.title, finding.evidence, finding.remedy));
  }
  if (warnings.empty() && 4 * strained_estimates_ > estimates_) {
    warnings.push_back(
        fmt::format("the sensors contradict the estimate for {}% of the log; try `footing check`",
                    100 * strained_estimates_ / estimates_));
  }
  return warnings;
}

}  // namespace footing
