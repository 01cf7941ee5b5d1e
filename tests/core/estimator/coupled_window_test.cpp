// The coupled estimator against the nonlinear full-information problem, solved by Gauss-Newton with
// numerical Jacobians in plain world coordinates. It shares no model code with the estimator.
#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <Eigen/Geometry>
#include <random>

#include "footing/estimator.hpp"

namespace footing {
namespace {

class CoupledProblem {
 public:
  using Vector = Eigen::VectorXd;
  using V3 = Eigen::Vector3d;
  using M3 = Eigen::Matrix3d;
  struct Pose {
    M3 R;
    V3 v, p;
  };

  static constexpr int kLast = 16;
  static constexpr double kDt = 0.005;
  static constexpr double kGyro = 0.02, kAccel = 0.1, kFoot = 2e-5, kGyroBias = 0.05,
                          kAccelBias = 0.2;
  // The unknowns, each in its standard deviations: the start, and then each stage's noises.
  static constexpr int kStart = 12, kFeet = kStart + 9 * kLast, kUnknowns = kFeet + 6;

  // The robot's errors are a hundredth of their standard deviations, so that the estimator's single
  // linearisation is nearly the same as the converged one.
  explicit CoupledProblem(unsigned seed) {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    const auto draw = [&](int size) {
      return Vector(Vector::NullaryExpr(size, [&] { return normal(random); }));
    };
    initial.R_WB = rotation(0.3 * draw(3));
    initial.v_WB_W = 0.5 * draw(3);
    gyro = draw(3);
    accel = initial.R_WB.transpose() * V3(0, 0, 9.81) + draw(3);
    Vector truth = 0.01 * draw(kUnknowns);
    truth.tail<6>() << 0.2, 0.1, -0.4, -0.1, -0.2, -0.4;
    for (const Pose& pose : path(truth)) {
      Vector& seen = feet.emplace_back(0.01 * kFoot / std::sqrt(kDt) * draw(6));
      for (const int i : {0, 3})
        seen.segment<3>(i) += pose.R.transpose() * (truth.segment<3>(kFeet + i) - pose.p);
    }
  }

  static M3 rotation(const V3& angle) {
    return Eigen::AngleAxisd(angle.norm(), angle.normalized()).toRotationMatrix();
  }

  std::vector<Pose> path(const Vector& x) const {
    const M3 tilt = rotation({0.01 * x[0], 0.01 * x[1], 0});
    const V3 up = initial.R_WB.row(2);
    const V3 gyro_bias = kGyroBias * x.segment<3>(6);
    const V3 accel_bias = kAccelBias * x.segment<3>(9) + 0.03 * 9.81 * x[2] * up;
    std::vector<Pose> poses{
        {tilt * initial.R_WB, tilt * (initial.v_WB_W + 0.05 * x.segment<3>(3)), V3::Zero()}};
    for (int k = 0; k < kLast; ++k) {
      const Pose from = poses.back();
      const Vector noise = std::sqrt(kDt) * x.segment<9>(kStart + 9 * k);
      Pose& to = poses.emplace_back();
      to.R = from.R * rotation(kDt * (gyro - gyro_bias) + kGyro * noise.head<3>());
      to.v = from.v + kDt * (0.5 * (from.R + to.R) * (accel - accel_bias) - V3(0, 0, 9.81)) +
             kAccel * noise.segment<3>(3);
      to.p = from.p + 0.5 * kDt * (from.v + to.v) + kAccel * kDt / std::sqrt(12) * noise.tail<3>();
    }
    return poses;
  }

  Vector residuals(const Vector& x) const {
    Vector r(kFeet + 6 * (kLast + 1));
    r.head<kFeet>() = x.head<kFeet>();
    const std::vector<Pose> poses = path(x);
    for (int k = 0; k <= kLast; ++k) {
      for (const int i : {0, 3}) {
        const V3 predicted = poses[k].R.transpose() * (x.segment<3>(kFeet + i) - poses[k].p);
        r.segment<3>(kFeet + 6 * k + i) =
            (predicted - feet[k].segment<3>(i)) * std::sqrt(kDt) / kFoot;
      }
    }
    return r;
  }

  std::vector<Pose> solve() const {
    Vector x = Vector::Zero(kUnknowns);
    for (const int i : {0, 3}) x.segment<3>(kFeet + i) = initial.R_WB * feet[0].segment<3>(i);
    for (int iteration = 0; iteration < 3; ++iteration) {
      const Vector r = residuals(x);
      Eigen::MatrixXd J(r.size(), kUnknowns);
      for (int j = 0; j < kUnknowns; ++j)
        J.col(j) = (residuals(x + 1e-6 * Vector::Unit(kUnknowns, j)) - r) / 1e-6;
      x -= Eigen::MatrixXd(J.transpose() * J).llt().solve(J.transpose() * r);
    }
    return path(x);
  }

  InitialState initial;
  V3 gyro, accel;
  std::vector<Vector> feet;
};

TEST(FullInformation, TheCoupledWindowEqualsADenseNonlinearSolve) {
  using Problem = CoupledProblem;
  Config config;
  config.set("robot.feet", "[a, b]");
  config.set("estimator.window", 10);
  for (const char* key : {"ground.memory", "imu.adaptive", "legs.adaptive"})
    config.set(key, "false");
  for (const char* key :
       {"imu.vibration_gain", "imu.delay", "imu.gyro_bias_walk", "imu.accel_bias_walk",
        "legs.joint_noise", "contact.slip", "contact.slip_gain"})
    config.set(key, 0);
  config.set("imu.gyro_noise", Problem::kGyro);
  config.set("imu.accel_noise", Problem::kAccel);
  config.set("imu.gyro_bias", Problem::kGyroBias);
  config.set("imu.accel_bias", Problem::kAccelBias);
  config.set("legs.foot_noise", Problem::kFoot);
  Estimator estimator(config);
  for (unsigned seed = 1; seed <= 3; ++seed) {
    const Problem problem(seed);
    estimator.reset_to(problem.initial);
    for (int k = 0; k <= Problem::kLast; ++k) {
      const Time t = Time{5'000'000} * k;
      estimator.add(FeetSample{t, problem.feet[k]});
      estimator.add(ContactSample{t, {1, 1}});
      estimator.add(ImuSample{t, problem.gyro, problem.accel + Problem::V3(1e-12 * k, 0, 0)});
    }
    const std::vector<Problem::Pose> best = problem.solve();
    const std::vector<Problem::Pose> prior =
        problem.path(Problem::Vector::Zero(Problem::kUnknowns));
    // What is left between the two, against how far the legs have moved the solution.
    Problem::V3 left = Problem::V3::Zero();
    Problem::V3 moved = Problem::V3::Zero();
    int k = Problem::kLast - 10;
    for (const State& state : estimator.smoothed()) {
      left += Problem::V3((state.R_WB - best[k].R).norm(), (state.v_WB_W - best[k].v).norm(),
                          (state.p_WB - best[k].p).norm());
      moved += Problem::V3((prior[k].R - best[k].R).norm(), (prior[k].v - best[k].v).norm(),
                           (prior[k].p - best[k].p).norm());
      ++k;
    }
    EXPECT_EQ(k, Problem::kLast + 1);
    EXPECT_LT(left.cwiseQuotient(moved).maxCoeff(), 0.02) << left.cwiseQuotient(moved).transpose();
  }
}

}  // namespace
}  // namespace footing
