// The decoupled estimator against the paper's full-information problem, written out in the paper's
// own variables (absolute foot positions, every stage since the start) and solved as one dense KKT
// system. It shares no code with the estimator.
#include <gtest/gtest.h>

#include <Eigen/Geometry>
#include <Eigen/LU>
#include <random>

#include "footing/estimator.hpp"

namespace footing {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
// The weights span twelve orders of magnitude, so the reference needs the extra digits.
using Real = long double;
using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

constexpr int kStages = 22;
constexpr int kWindow = 9;
constexpr int kFrameEvery = 3;
constexpr int kLatency = 4;
constexpr double kAccelNoise = 0.5;
constexpr double kAccelBias = 0.2;
constexpr double kBiasWalk = 0.1;
constexpr double kFootNoise = 5e-4;
constexpr double kPoseNoise = 0.02;
constexpr double kDrift = 0.05;
const Vector3d kGravity(0, 0, -9.81);

enum Variable : std::uint8_t { kP, kV, kBias, kFoot, kVariables = kFoot + 2 };

struct Tick {
  Time t;
  Matrix3d R;
  Vector3d accel;
  std::array<Vector3d, 2> foot;
  std::array<bool, 2> contact;
  Vector3d camera;

  double time() const { return 1e-9 * static_cast<double>(t); }
};

std::vector<Tick> random_ticks(unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  const auto noise = [&](double sigma) -> Vector3d {
    return sigma * Vector3d::NullaryExpr([&] { return normal(random); });
  };
  const Matrix3d R =
      (Eigen::AngleAxisd(1, Vector3d::UnitZ()) * Eigen::AngleAxisd(0.3, noise(1).normalized()))
          .toRotationMatrix();
  const Vector3d velocity = noise(0.3);
  std::array<Vector3d, 2> feet{noise(0.3), noise(0.3)};
  std::vector<Tick> ticks;
  for (int k = 0; k < kStages; ++k) {
    Tick tick{};
    tick.t = k == 0 ? 0 : ticks.back().t + 5'000'000 + static_cast<Time>(random() % 3'000'000);
    tick.R = R * Eigen::AngleAxisd(0.01, noise(1).normalized());
    tick.accel = R.transpose() * -kGravity + noise(0.3);
    const Vector3d p = velocity * tick.time();
    for (int i = 0; i < 2; ++i) {
      tick.contact[i] = (k == 0 || ticks.back().contact[i]) != (random() % 5 == 0);
      if (!tick.contact[i]) feet[i] += noise(0.02);
      tick.foot[i] = R.transpose() * (feet[i] - p) + noise(0.002);
    }
    tick.camera = R.transpose() * p + noise(0.0005);
    ticks.push_back(tick);
  }
  return ticks;
}

// The curve on the interval that ends at frame `last`: a line at first, then the parabola through
// three frames, here in Lagrange's form.
Vector3d camera_path(const std::vector<Tick>& ticks, int last, double t) {
  const int first = std::max(0, last - 2 * kFrameEvery);
  Vector3d point = Vector3d::Zero();
  for (int a = first; a <= last; a += kFrameEvery) {
    double weight = 1;
    for (int b = first; b <= last; b += kFrameEvery) {
      if (b != a) weight *= (t - ticks[b].time()) / (ticks[a].time() - ticks[b].time());
    }
    point += weight * ticks[a].camera;
  }
  return point;
}

class FullInformation {
 public:
  // Stages 0 to `last`, with the frames up to `last_frame`.
  FullInformation(const std::vector<Tick>& ticks, int last, int last_frame)
      : size_(index(last + 1, 0)), H_(Matrix::Zero(size_, size_)), h_(Matrix::Zero(size_, 1)) {
    const Vector3d scale = 0.03 * 9.81 * ticks[0].R.row(2).transpose();
    equalities_.emplace_back(index(0, kP), -1);
    penalise({{index(0, kV), I}}, Vector3d::Zero(), I);
    penalise({{index(0, kBias), I}}, Vector3d::Zero(),
             kAccelBias * kAccelBias * I + scale * scale.transpose());
    for (int k = 0; k <= last; ++k) {
      const double dt = k == 0 ? 0.005 : ticks[k].time() - ticks[k - 1].time();
      for (int i = 0; i < 2; ++i) {
        penalise({{index(k, kFoot + i), I}, {index(k, kP), -I}}, ticks[k].R * ticks[k].foot[i],
                 kFootNoise * kFootNoise / dt * I);
        if (k > 0 && ticks[k].contact[i] && ticks[k - 1].contact[i]) {
          equalities_.emplace_back(index(k, kFoot + i), index(k - 1, kFoot + i));
        }
      }
      if (k > 0) add_dynamics(ticks, k, dt);
      if (k > 0 && k <= last_frame) add_vision(ticks, k, dt);
    }
    solve(last);
  }

  Vector3d mean(int stage, int variable) const {
    return solution_.block<3, 1>(index(stage, variable), 0).cast<double>();
  }
  // Of the last stage's position and velocity.
  Eigen::Matrix<double, 6, 6> covariance() const {
    return solution_.block<6, 6>(size_ - 3 * kVariables, 1).cast<double>();
  }

 private:
  using Terms = std::vector<std::pair<int, Matrix3d>>;
  static int index(int stage, int variable) { return 3 * (stage * kVariables + variable); }

  void penalise(const Terms& terms, const Vector3d& value, const Matrix3d& covariance) {
    const Eigen::Matrix<Real, 3, 3> weight = covariance.cast<Real>().inverse();
    for (const auto& [a, A] : terms) {
      const Eigen::Matrix<Real, 3, 3> left = A.transpose().cast<Real>() * weight;
      h_.block<3, 1>(a, 0) += left * value.cast<Real>();
      for (const auto& [b, B] : terms) H_.block<3, 3>(a, b) += left * B.cast<Real>();
    }
  }

  void add_dynamics(const std::vector<Tick>& ticks, int k, double dt) {
    const Matrix3d& R = ticks[k - 1].R;
    const Vector3d accel = R * (ticks[k - 1].accel + ticks[k].accel) / 2 + kGravity;
    const double variance = kAccelNoise * kAccelNoise * dt;
    penalise({{index(k, kV), I}, {index(k - 1, kV), -I}, {index(k - 1, kBias), dt * R}}, dt * accel,
             variance * I);
    // The paper's position row, less dt/2 times the velocity row, leaves its own noise alone.
    penalise({{index(k, kP), I},
              {index(k - 1, kP), -I},
              {index(k, kV), -dt / 2 * I},
              {index(k - 1, kV), -dt / 2 * I}},
             Vector3d::Zero(), variance * dt * dt / 12 * I);
    penalise({{index(k, kBias), I}, {index(k - 1, kBias), -I}}, Vector3d::Zero(),
             kBiasWalk * kBiasWalk * dt * I);
  }

  void add_vision(const std::vector<Tick>& ticks, int k, double dt) {
    const int frame = (k + kFrameEvery - 1) / kFrameEvery * kFrameEvery;
    const double share = dt / (ticks[frame].time() - ticks[frame - kFrameEvery].time());
    const Vector3d step =
        camera_path(ticks, frame, ticks[k].time()) - camera_path(ticks, frame, ticks[k - 1].time());
    penalise({{index(k, kP), I}, {index(k - 1, kP), -I}}, ticks[k - 1].R * step,
             (2 * kPoseNoise * kPoseNoise * share + kDrift * kDrift * dt) * I);
  }

  void solve(int last) {
    const int total = size_ + 3 * static_cast<int>(equalities_.size());
    Matrix K = Matrix::Zero(total, total);
    int row = size_;
    for (const auto& [plus, minus] : equalities_) {
      for (int axis = 0; axis < 3; ++axis, ++row) {
        K(row, plus + axis) = K(plus + axis, row) = 1e6;  // about the size of the weights
        if (minus >= 0) K(row, minus + axis) = K(minus + axis, row) = -1e6;
      }
    }
    K.topLeftCorner(size_, size_) = H_;
    Matrix right = Matrix::Zero(total, 7);
    right.topLeftCorner(size_, 1) = h_;
    right.block<6, 6>(index(last, kP), 1).setIdentity();
    solution_ = K.partialPivLu().solve(right);
  }

  const Matrix3d I = Matrix3d::Identity();  // NOLINT(readability-identifier-naming)
  int size_;
  Matrix H_;
  Matrix h_;
  std::vector<std::pair<int, int>> equalities_;  // one variable equals another, or zero
  Matrix solution_;
};

Config papers_model() {
  Config config;
  config.set("robot.feet", "[a, b]");
  config.set("attitude.source", "external");
  config.set("estimator.window", kWindow);
  config.set("ground.memory", "false");
  config.set("imu.adaptive", "false");
  config.set("imu.vibration_gain", 0);
  config.set("imu.accel_noise", kAccelNoise);
  config.set("imu.accel_bias", kAccelBias);
  config.set("imu.accel_bias_walk", kBiasWalk);
  config.set("legs.joint_noise", 0);
  config.set("legs.foot_noise", kFootNoise);
  config.set("contact.slip", 0);
  config.set("contact.slip_gain", 0);
  config.set("vision.form", "bezier");
  config.set("vision.adaptive", "false");
  config.set("vision.position_noise", kPoseNoise);
  config.set("vision.position_drift", kDrift);
  return config;
}

void play(const std::vector<Tick>& ticks, int last, int latency, Estimator& estimator) {
  for (int k = 0; k <= last; ++k) {
    const Tick& tick = ticks[k];
    const auto& [a, b] = tick.foot;
    ASSERT_EQ(estimator.add(AttitudeSample{tick.t, tick.R}), Status::Ok);
    ASSERT_EQ(estimator.add(FeetSample{tick.t, {a.x(), a.y(), a.z(), b.x(), b.y(), b.z()}}),
              Status::Ok);
    ASSERT_EQ(estimator.add(ContactSample{tick.t, tick.contact}), Status::Ok);
    ASSERT_EQ(estimator.add(ImuSample{tick.t, Vector3d::Zero(), tick.accel}), Status::Ok);
    if (const int frame = k - latency; frame >= 0 && frame % kFrameEvery == 0) {
      ASSERT_EQ(estimator.add(PoseSample{ticks[frame].t, ticks[frame].camera}), Status::Ok);
    }
  }
}

void expect_mean(const State& state, const FullInformation& reference, int stage) {
  EXPECT_LT((state.p_WB - reference.mean(stage, kP)).norm(), 1e-8) << "stage " << stage;
  EXPECT_LT((state.v_WB_W - reference.mean(stage, kV)).norm(), 1e-8) << "stage " << stage;
  EXPECT_LT((state.accel_bias - reference.mean(stage, kBias)).norm(), 1e-8) << "stage " << stage;
}

TEST(FullInformation, TheWindowAndItsArrivalCostEqualADenseSolve) {
  constexpr int kLast = kStages - 1;
  constexpr int kOldest = kLast - kWindow;
  static_assert(kOldest % kFrameEvery == 0, "so that the arrival cost holds whole frames");
  for (unsigned seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    const std::vector<Tick> ticks = random_ticks(seed);
    Estimator estimator(papers_model());
    play(ticks, kLast, kLatency, estimator);
    const std::vector<State>& window = estimator.smoothed();
    ASSERT_EQ(window.size(), kWindow + 1U);

    const FullInformation whole(ticks, kLast, (kLast - kLatency) / kFrameEvery * kFrameEvery);
    for (int k = kOldest; k <= kLast; ++k) {
      expect_mean(window[k - kOldest], whole, k);
      for (int i = 0; i < 2; ++i) {
        EXPECT_LT((window[k - kOldest].feet[i].p_WF - whole.mean(k, kFoot + i)).norm(), 1e-8);
      }
    }

    // The arrival cost is the problem cut at the oldest stage: its mean and its covariance.
    const FullInformation past(ticks, kOldest, kOldest);
    const State& oldest = window.front();
    const Eigen::Matrix<double, 6, 6> P = past.covariance();
    const Matrix3d P_vv =
        oldest.R_WB * oldest.covariance.block<3, 3>(6, 6) * oldest.R_WB.transpose();
    EXPECT_TRUE((oldest.covariance.block<3, 3>(0, 0).isApprox(P.block<3, 3>(0, 0), 1e-8)));
    EXPECT_TRUE((P_vv.isApprox(P.block<3, 3>(3, 3), 1e-8)));
    Estimator earlier(papers_model());
    play(ticks, kOldest, 0, earlier);
    expect_mean(earlier.state(), past, kOldest);
  }
}

}  // namespace
}  // namespace footing
