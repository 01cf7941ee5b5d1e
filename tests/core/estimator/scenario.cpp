#include "core/estimator/scenario.hpp"

#include <Eigen/LU>
#include <algorithm>

namespace footing {

SimOptions walking(const std::string& kind, double duration) {
  SimOptions options;
  options.kind = kind;
  options.duration = duration;
  options.rate = 200;
  options.vision_rate = 0;
  return options;
}

SimOptions with_camera(SimOptions options) {
  options.vision_rate = 30;
  return options;
}

Status feed(Estimator& estimator, const Sample& sample) {
  return std::visit([&](const auto& held) { return estimator.add(held); }, sample);
}

Scenario::Scenario(const SimOptions& options) : simulation(options), config(simulation.config()) {
  for (Arrival arrival; simulation.next(arrival);) arrivals.push_back(arrival);
}

void Scenario::remove_if(const std::function<bool(const Sample&)>& is_unwanted) {
  arrivals.erase(
      std::remove_if(arrivals.begin(), arrivals.end(),
                     [&](const Arrival& arrival) { return is_unwanted(arrival.sample); }),
      arrivals.end());
}

void Scenario::sort_by_arrival() {
  std::stable_sort(arrivals.begin(), arrivals.end(),
                   [](const Arrival& a, const Arrival& b) { return a.arrived < b.arrived; });
}

Errors Scenario::run(double from, const std::function<void(const State&)>& watch) const {
  Estimator estimator(config);
  const State& state = estimator.state();
  Errors errors;
  double count = 0;
  for (const Arrival& arrival : arrivals) {
    const Status status = feed(estimator, arrival.sample);
    if (status != Status::Ok || !std::holds_alternative<ImuSample>(arrival.sample)) continue;
    if (watch) watch(state);
    errors.is_finite = errors.is_finite && state.covariance.allFinite() && state.p_WB.allFinite() &&
                       state.R_WB.allFinite() && state.v_WB_B.allFinite();
    if (arrival.arrived < seconds(from)) continue;
    // By arrival, which is true time even where a test has spoiled the stamps.
    const State truth = simulation.truth(arrival.arrived);
    const Eigen::Vector3d velocity = state.v_WB_B - truth.v_WB_B;
    const Eigen::Vector3d up = state.R_WB * truth.R_WB.row(2).transpose();
    const Eigen::Vector2d tilt(up.y(), -up.x());
    const Eigen::Matrix3d P_velocity = state.covariance.block<3, 3>(6, 6);
    const Eigen::Matrix2d P_tilt = state.covariance.block<2, 2>(3, 3);
    count += 1;
    errors.velocity += velocity.squaredNorm();
    errors.worst_velocity = std::max(errors.worst_velocity, velocity.norm());
    errors.tilt += (up - Eigen::Vector3d::UnitZ()).squaredNorm();
    errors.velocity_nees += velocity.dot(P_velocity.inverse() * velocity) / 3;
    errors.tilt_nees += tilt.dot(P_tilt.inverse() * tilt) / 2;
    errors.conditions |= state.health.conditions;
  }
  errors.velocity = std::sqrt(errors.velocity / count);
  errors.tilt = std::sqrt(errors.tilt / count);
  errors.velocity_nees /= count;
  errors.tilt_nees /= count;
  errors.last = state;
  return errors;
}

}  // namespace footing
