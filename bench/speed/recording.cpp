#include "speed/recording.hpp"

#include "core/math/time.hpp"
#include "footing/load.hpp"
#include "io/log/log_source.hpp"

namespace footing::bench {

Recording::Recording(const std::string& folder)
    : config(load_config(folder + "/robot.yaml")), kinematics(config) {
  if (kinematics.foot_count() != kFeet || !kinematics.has_model()) {
    throw Error(folder + ": the benchmark needs a quadruped's log with joints and contact flags");
  }
  const auto source = open_log(folder, config, names_of(kinematics, config));
  Estimator estimator(config);
  Tick tick;
  for (Arrival arrival; source->next(arrival);) {
    std::visit([&](const auto& sample) { estimator.add(sample); }, arrival.sample);
    if (const auto* joints = std::get_if<JointSample>(&arrival.sample)) tick.joints = *joints;
    if (const auto* flags = std::get_if<ContactSample>(&arrival.sample)) tick.contacts = *flags;
    const auto* imu = std::get_if<ImuSample>(&arrival.sample);
    if (imu == nullptr || tick.joints.position.empty() || tick.contacts.contact.empty()) continue;

    tick.dt = ticks.empty() ? 0 : to_seconds(imu->t - tick.imu.t);
    tick.imu = *imu;
    tick.feet.t = tick.joints.t;
    tick.feet.p_IF.resize(3 * kFeet);
    LinkMotion link;
    for (int foot = 0; foot < kFeet; ++foot) {
      kinematics.to_foot(foot).evaluate(tick.joints, link);
      for (int i = 0; i < 3; ++i) tick.feet.p_IF[3 * foot + i] = link.p_IL[i];
    }
    kinematics.to_base().evaluate(tick.joints, link);
    const State& state = estimator.state();
    tick.pose.t = imu->t;
    tick.pose.R_VC = state.R_WB * link.R_IL.transpose();
    tick.pose.p_VC = state.p_WB - tick.pose.R_VC * link.p_IL;
    tick.v_WI = state.v_WB_W - tick.pose.R_VC * imu->gyro.cross(link.p_IL);
    ticks.push_back(tick);
  }
}

}  // namespace footing::bench
