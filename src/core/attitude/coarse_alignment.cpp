#include "core/attitude/coarse_alignment.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/scalar.hpp"

namespace footing {
namespace {

constexpr double kMemory = 2;          // s
constexpr double kEnough = 1;          // m/s of summed force: a tenth of a second at rest
constexpr double kSpeedChange = 0.7;   // m/s that the robot may gain sideways meanwhile
constexpr double kLargestError = 0.4;  // rad; the linear filter recovers from less by itself

}  // namespace

Vec3 CoarseAlignment::first_guess(const Stage& stage, const Vec3& upright_I) noexcept {
  const double load = stage.imu.accel.norm() / stage.gravity;
  is_guessing_ = std::abs(load - 1) > 0.15;
  const Vec3 up_I = load > 0.5 ? stage.imu.accel.normalized() : upright_I;
  sum_I_ = 0.01 * up_I;
  return up_I;
}

void CoarseAlignment::start_from(const Vec3& up_I) noexcept { sum_I_ = kEnough * up_I; }

std::optional<Vec3> CoarseAlignment::update(const Stage& stage) noexcept {
  if (stage.imu.is_blind) return std::nullopt;
  sum_I_ =
      stage.delta_R.transpose() * ((1 - blend(stage.imu.dt, kMemory)) * sum_I_ + stage.imu.delta_v);
  const double along = stage.body.R_WI.row(2).dot(sum_I_);
  constexpr double kLeastCosine = 1 - 0.5 * square(kLargestError);
  if (!is_guessing_ && along * std::abs(along) > square(kLeastCosine) * sum_I_.squaredNorm())
    return std::nullopt;
  const double size = sum_I_.norm();
  if (size < 1e-6) return std::nullopt;
  const Vec3 up_I = sum_I_ / size;
  if (is_guessing_) {
    is_guessing_ = size < kEnough;
    return up_I;
  }
  if (std::acos(std::max(along / size, -1.0)) < kLargestError + kSpeedChange / size)
    return std::nullopt;
  return up_I;
}

Mat3 with_up(const Mat3& R_WI, const Vec3& up_I) noexcept {
  const Vec3 up_W = R_WI * up_I;
  const Vec3 axis = up_W.cross(Vec3::UnitZ());
  const double sine = axis.norm();
  const Vec3 unit = sine > 1e-9 ? Vec3(axis / sine) : Vec3::UnitX();
  return exp_rotation(std::atan2(sine, up_W.z()) * unit) * R_WI;
}

}  // namespace footing
