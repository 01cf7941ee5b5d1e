// What every input (log folder, bag, simulator, network) hands to the estimator.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "footing/samples.hpp"
#include "io/stream/named_source.hpp"

namespace footing {

using Sample = std::variant<ImuSample, JointSample, FeetSample, ContactSample, ForceSample,
                            PoseSample, RangeSample, AttitudeSample, FixSample, VelocitySample>;

inline Time stamp(const Sample& sample) {
  return std::visit([](const auto& held) { return held.t; }, sample);
}

struct Arrival {
  Time arrived = 0;  // when it became known; its own stamp says when it was measured
  Sample sample;
};

// The order in which a source must give joint and foot values. Sources match them by name.
struct Names {
  std::vector<std::string> joints;
  std::vector<std::string> feet;
  std::vector<NamedSource> sources{};
};

// Of an Estimator or a Kinematics that was made from this configuration.
template <class Robot>
Names names_of(const Robot& robot, const Config& config) {
  return {robot.joint_names(), robot.foot_names(), named_sources(config)};
}

// Samples in order of arrival. Among those that arrive together, the IMU's comes last.
class Source {
 public:
  Source() = default;
  virtual ~Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  // False at the end. Throws Error on input that cannot be read.
  virtual bool next(Arrival& arrival) = 0;
  // From 0 to 1.
  virtual double progress() const = 0;
  // How the input was understood, a line each. Most are known from the start.
  virtual std::vector<std::string> notes() const { return {}; }
  // What was odd about the input so far, a sentence each.
  virtual std::vector<std::string> warnings() const { return {}; }
};

}  // namespace footing
