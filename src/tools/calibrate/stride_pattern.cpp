#include "tools/calibrate/stride_pattern.hpp"

#include <Eigen/Cholesky>
#include <array>
#include <cmath>
#include <utility>

namespace footing::calibrate {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// The coefficients go by foot, then by term, then by axis.
constexpr int kTerms = 4;
constexpr int kAxes = 6;  // three of shift, then three of turn, which only flat feet show

// Level shifts share one amplitude, sinking has another, and turns a third.
int group_of(Eigen::Index coefficient) {
  constexpr std::array<int, kAxes> kGroups{0, 0, 1, 2, 2, 2};
  return kGroups[coefficient % kAxes];
}

// A steady creep, then sines. All have about the same speed.
double term(int k, double phase) { return k == 0 ? 2 * phase : std::sin(k * M_PI * phase) / k; }

}  // namespace

MatrixXd stride_effects(const std::vector<Mismatch>& all, const Model& model, const ImuPath& path) {
  MatrixXd B = MatrixXd::Zero(3 * all.size(), model.kinematics.foot_count() * kTerms * kAxes);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Stretch::Hold* hold = all[i].hold;
    if (hold == nullptr) continue;
    const Vec3 ahead = path.at(all[i].from.t).R_WI * model.level_I;
    const Mat3 heading = exp_rotation(std::atan2(ahead.y(), ahead.x()) * Vec3::UnitZ());
    const int axis = all[i].kind == Residual::FootTurn ? 3 : 0;
    for (int k = 0; k < kTerms; ++k) {
      B.block<3, 3>(3 * i, (hold->foot * kTerms + k) * kAxes + axis) =
          (term(k, hold->phase_to) - term(k, hold->phase_from)) * heading;
    }
  }
  return B;
}

StridePattern::StridePattern() : amplitudes_(Vec3(0.001, 0.001, 0.003)) {}

void StridePattern::set_effects(MatrixXd B) {
  B_ = std::move(B);
  BtB_ = B_.transpose() * B_;
}

// MacKay's iteration: a group's variance is the sum of its squared coefficients, over the number
// of them that the data determine.
void StridePattern::learn(const MatrixXd& J, const VectorXd& target) {
  constexpr int kSteps = 15;
  const Eigen::Index count = B_.cols();
  if (count == 0) return;
  // First the changes are marginalised.
  const MatrixXd JtB = J.transpose() * B_;
  const MatrixXd gain =
      MatrixXd(J.transpose() * J + MatrixXd::Identity(J.cols(), J.cols())).llt().solve(JtB);
  const MatrixXd information = BtB_ - JtB.transpose() * gain;
  const VectorXd evidence = B_.transpose() * target - gain.transpose() * (J.transpose() * target);
  const MatrixXd I = MatrixXd::Identity(count, count);
  amplitudes_ = amplitudes_.cwiseMax(1e-4);  // the iteration cannot leave zero
  for (int step = 0; step < kSteps; ++step) {
    const VectorXd s = sigmas();
    const MatrixXd P = MatrixXd(s.asDiagonal() * information * s.asDiagonal() + I).llt().solve(I);
    const VectorXd c = P * s.cwiseProduct(evidence);
    Vec3 squares = Vec3::Zero();
    Vec3 determined = Vec3::Constant(1e-9);
    for (Eigen::Index i = 0; i < count; ++i) {
      squares[group_of(i)] += c[i] * c[i];
      determined[group_of(i)] += 1 - P(i, i);
    }
    amplitudes_ =
        amplitudes_.cwiseProduct(squares.cwiseQuotient(determined).cwiseSqrt()).cwiseMax(1e-6);
  }
}

MatrixXd StridePattern::removed_from(const MatrixXd& residuals) const {
  const VectorXd s = sigmas();
  MatrixXd information = s.asDiagonal() * BtB_ * s.asDiagonal();
  information.diagonal().array() += 1;
  const MatrixXd c =
      -information.llt().solve(MatrixXd(s.asDiagonal() * (B_.transpose() * residuals)));
  MatrixXd result(residuals.rows() + c.rows(), residuals.cols());
  result << residuals + B_ * (s.asDiagonal() * c), c;
  return result;
}

double StridePattern::energy() const { return BtB_.diagonal().dot(sigmas().cwiseAbs2()); }

VectorXd StridePattern::sigmas() const {
  VectorXd each(B_.cols());
  for (Eigen::Index i = 0; i < each.size(); ++i) each[i] = amplitudes_[group_of(i)];
  return each;
}

}  // namespace footing::calibrate
