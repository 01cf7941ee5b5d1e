#include "live/force_publisher.hpp"

#include <cctype>
#include <utility>

#include "live/output_messages.hpp"

namespace footing::live {
namespace {

// A link may have any name, but a topic only letters, underscores and, after the first, digits.
Publisher advertise_wrench(Participant& participant, const std::string& prefix, std::string name) {
  for (char& c : name) c = std::isalnum(static_cast<unsigned char>(c)) != 0 ? c : '_';
  if (std::isdigit(static_cast<unsigned char>(name[0])) != 0) name.insert(0, "foot_");
  return participant.advertise({prefix + '/' + name, kWrenchType.name}, kWrenchType.hash);
}

}  // namespace

ForcePublisher::ForcePublisher(Participant& participant, const std::string& prefix,
                               const std::vector<std::string>& feet, std::string base_frame)
    : base_frame_(std::move(base_frame)),
      external_(advertise_wrench(participant, prefix, "external")) {
  for (const std::string& foot : feet) feet_.push_back(advertise_wrench(participant, prefix, foot));
}

void ForcePublisher::publish(const State& state) {
  if (!state.has_forces) return;
  const Eigen::Matrix3d R_BW = state.R_WB.transpose();
  const auto send = [&](const Publisher& topic, const Eigen::Vector3d& force_W,
                        const Eigen::Vector3d& moment_W) {
    if (!topic.has_subscribers()) return;
    encode_wrench(state.t, base_frame_, R_BW * force_W, R_BW * moment_W, bytes_);
    topic.publish(bytes_);
  };
  send(external_, state.external_force_W, state.external_moment_W);
  for (std::size_t i = 0; i < feet_.size(); ++i) {
    const FootState& foot = state.feet[i];
    send(feet_[i], foot.force_W, (foot.centre_of_pressure_W - state.p_WB).cross(foot.force_W));
  }
}

}  // namespace footing::live
