#include "tools/calibrate/residuals.hpp"

namespace footing::calibrate {
namespace {

// A planted foot stays where it is, but for the rolling of a ball. A flat one does not turn.
void add_feet(const Stretch& stretch, const Model& model, const ImuPath& path,
              std::vector<Mismatch>& all) {
  if (stretch.holds.empty()) return;
  std::vector<ImuPath::Point> imu;
  imu.reserve(stretch.legs.size());
  for (const Stretch::Legs& legs : stretch.legs) imu.push_back(path.at(legs.t + model.legs_to_imu));
  for (const Stretch::Hold& hold : stretch.holds) {
    const ImuPath::Point& a = imu[hold.from];
    const ImuPath::Point& b = imu[hold.from + 1];
    const LinkMotion foot_a = foot_of(model.kinematics, stretch.legs[hold.from], hold.foot);
    const LinkMotion foot_b = foot_of(model.kinematics, stretch.legs[hold.from + 1], hold.foot);
    const Mismatch::End from{a.t, a.R_WI * foot_a.p_IL};
    const Mismatch::End to{b.t, b.R_WI * foot_b.p_IL};
    const Vec3 turn = log_rotation(b.R_WI * foot_b.R_IL * (a.R_WI * foot_a.R_IL).transpose());
    const Vec3 roll = model.foot_radius * turn.cross(Vec3::UnitZ());
    all.push_back({Residual::FootShift, b.p_WI + to.lever - a.p_WI - from.lever - roll, from, to,
                   &hold, foot_a.JJt.trace()});
    if (model.has_flat_feet) all.push_back({Residual::FootTurn, turn, from, to, &hold});
  }
}

// The camera moves from each pose to the next as the IMU carries it.
void add_poses(const Stretch& stretch, const Model& model, const ImuPath& path,
               std::vector<Mismatch>& all) {
  for (std::size_t i = 1; i < stretch.poses.size(); ++i) {
    const Stretch::Pose& pose_a = stretch.poses[i - 1];
    const Stretch::Pose& pose_b = stretch.poses[i];
    const ImuPath::Point a = path.at(pose_a.t + model.poses_to_imu);
    const ImuPath::Point b = path.at(pose_b.t + model.poses_to_imu);
    const Mat3 R_WV = a.R_WI * model.R_IC * pose_a.R_VC.transpose();
    const Mismatch::End from{a.t, a.R_WI * model.p_IC + R_WV * (pose_b.p_VC - pose_a.p_VC)};
    const Mismatch::End to{b.t, b.R_WI * model.p_IC};
    const Vec3 turn = log_rotation(b.R_WI * model.R_IC * (R_WV * pose_b.R_VC).transpose());
    all.push_back({Residual::CameraShift, b.p_WI + to.lever - a.p_WI - from.lever, from, to});
    all.push_back({Residual::CameraTurn, turn, from, to});
  }
}

// The ray ends on level ground.
void add_ranges(const Stretch& stretch, const Model& model, const ImuPath& path,
                std::vector<Mismatch>& all) {
  for (const Stretch::Range& range : stretch.ranges) {
    const ImuPath::Point imu = path.at(range.t + model.ranges_to_imu);
    const Vec3 lever = imu.R_WI * (model.range_origin + range.range * model.range_direction);
    all.push_back({Residual::Height, Vec3(0, 0, imu.p_WI.z() + lever.z()), {}, {imu.t, lever}});
  }
}

}  // namespace

std::vector<Mismatch> mismatches(const Stretch& stretch, const Model& model, const ImuPath& path) {
  std::vector<Mismatch> all;
  add_feet(stretch, model, path, all);
  add_poses(stretch, model, path, all);
  add_ranges(stretch, model, path, all);
  return all;
}

PathErrors::Effect effect_on(const Mismatch& mismatch, const PathErrors& errors) {
  const auto effect_at = [&](const Mismatch::End& end) -> PathErrors::Effect {
    const PathErrors::Effects effects = errors.at(end.t);
    if (mismatch.kind == Residual::FootTurn || mismatch.kind == Residual::CameraTurn) {
      return effects.attitude;
    }
    return effects.position - skew(end.lever).lazyProduct(effects.attitude);
  };
  PathErrors::Effect effect = effect_at(mismatch.to);
  if (mismatch.kind == Residual::Height) {
    effect.topRows<2>().setZero();
  } else {
    effect -= effect_at(mismatch.from);
  }
  return effect;
}

}  // namespace footing::calibrate
