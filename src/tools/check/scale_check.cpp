#include "tools/check/scale_check.hpp"

#include <fmt/format.h>

#include <array>
#include <optional>

namespace footing {
namespace {

constexpr double kPoseSpacing = 0.25;  // s; over less, a pose's own noise hides the acceleration
constexpr double kClearChange = 0.7;   // m/s²
constexpr std::size_t kFewestChanges = 20;

// Of the camera, in its own world. The IMU's has gravity in it.
struct Accelerations {
  Vec3 by_poses;
  Vec3 by_imu;
};

std::optional<Accelerations> accelerations(const Series& camera, const std::array<int, 3>& rows,
                                           const Mat3& R_IC, const Vec3& p_IC,
                                           const DeadReckoning& reckoning) {
  const double before = camera.time(rows[1]) - camera.time(rows[0]);
  const double after = camera.time(rows[2]) - camera.time(rows[1]);
  if (before <= 0 || after <= 0 || before + after > 4 * kPoseSpacing) return std::nullopt;
  const Vec3 weights = Vec3(1 / before, -1 / before - 1 / after, 1 / after) * 2 / (before + after);
  Accelerations sum{Vec3::Zero(), Vec3::Zero()};
  Mat3 R_VO;
  for (int k = 0; k < 3; ++k) {
    const auto imu = reckoning.at(camera.time(rows[k]));
    if (!imu) return std::nullopt;
    sum.by_poses += weights[k] * camera.row(rows[k]).tail<3>();
    sum.by_imu += weights[k] * (imu->p + imu->R_OI * p_IC);
    if (k == 1) R_VO = Mat3(camera.row(rows[k]).data()) * (imu->R_OI * R_IC).transpose();
  }
  sum.by_imu = R_VO * sum.by_imu;
  return sum;
}

}  // namespace

// It compares changes of acceleration, which have neither gravity nor much of a bias in them.
void check_scale(const Series& camera, const Mat3& R_IC, const Vec3& p_IC,
                 const DeadReckoning& reckoning, Findings& findings) {
  std::vector<double> scales;
  std::vector<double> lengths;
  std::vector<double> cosines;
  for (int first = 0; first < camera.size(); ++first) {
    const auto row = [&](int k) {
      return camera.row_before(camera.time(first) + (k + 0.01) * kPoseSpacing);
    };
    const auto early = accelerations(camera, {first, row(1), row(2)}, R_IC, p_IC, reckoning);
    const auto late = accelerations(camera, {row(1), row(2), row(3)}, R_IC, p_IC, reckoning);
    if (!early || !late) continue;
    const Vec3 change = late->by_imu - early->by_imu;
    if (change.norm() < kClearChange) continue;
    const Vec3 seen = late->by_poses - early->by_poses;
    lengths.push_back(seen.norm() / change.norm());
    cosines.push_back(seen.isZero(0) ? 1 : seen.normalized().dot(change.normalized()));
    // Along the IMU's change, the jitter of poses averages out. It always adds to a length.
    scales.push_back(lengths.back() * cosines.back());
  }
  // Where the two differ in direction too, noise in either passes for a scale.
  if (scales.size() < kFewestChanges || quantile(cosines, 0.25) < 0.7) return;
  if (quantile(scales, 0.75) > 0.9 && quantile(scales, 0.25) < 1.15) return;
  findings.push_back(
      {Severity::Fault, "camera poses not in metres",
       fmt::format("They move {:.2g} times as far as the accelerometer says.",
                   quantile(lengths, 0.5)),
       "Give positions in metres. One camera alone has no scale: use stereo or inertial odometry, "
       "and check the stereo baseline."});
}

}  // namespace footing
