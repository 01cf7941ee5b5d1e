#include "tools/calibrate/weighted_stretch.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "tools/calibrate/stride_pattern.hpp"

namespace footing::calibrate {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

VectorXd stacked(const std::vector<Mismatch>& all) {
  VectorXd y(3 * all.size());
  for (std::size_t i = 0; i < all.size(); ++i) y.segment<3>(3 * i) = all[i].value;
  return y;
}

double joint_gain(const std::vector<Mismatch>& all) {
  double sum = 0;
  for (const Mismatch& mismatch : all) sum += mismatch.joint_gain;
  return sum;
}

}  // namespace

WeightedStretch::WeightedStretch(const Stretch& stretch, const Model& model)
    : stretch_(&stretch),
      start_(stretch.start),
      noise_(mismatches(stretch, model, ImuPath(stretch, start_, model.imu))) {
  reweigh(model);
}

void WeightedStretch::reweigh(const Model& model) {
  constexpr int kSteps = 2;
  const ImuPath path(*stretch_, start_, model.imu);
  const PathErrors errors(*stretch_, path, model);
  const std::vector<Mismatch> all = mismatches(*stretch_, model, path);
  joint_gain_ = joint_gain(all);
  MatrixXd G(3 * all.size(), errors.cause_count());
  for (std::size_t i = 0; i < all.size(); ++i) G.middleRows<3>(3 * i) = effect_on(all[i], errors);
  MatrixXd from_path = MatrixXd::Zero(G.rows(), G.rows());
  from_path.selfadjointView<Eigen::Lower>().rankUpdate(G);

  VectorXd weighted;  // S^-1 y
  for (int step = 0;; ++step) {
    L_ = from_path;
    noise_.add_to(L_);
    L_ = L_.llt().matrixL();
    if (step == kSteps) break;
    MatrixXd root = MatrixXd::Identity(G.rows(), G.rows());
    L_.triangularView<Eigen::Lower>().solveInPlace(root);
    weighted = root.transpose() * (root * stacked(all));
    noise_.learn(all, root, weighted);
  }
  errors.correct(-G.transpose() * weighted, start_);
}

// Shorter or more folded legs pass less of the joints' noise on to the feet, so least squares alone
// would prefer them. The last residual takes that gain back: its square falls by as much as the
// noise is expected to add. The constant in it only keeps the root real.
MatrixXd WeightedStretch::residuals(const std::vector<Model>& models) const {
  constexpr double kHeadroom = 4;
  const ImuPath shared(*stretch_, start_, models[0].imu);
  MatrixXd y(L_.rows(), models.size());
  MatrixXd result(size(), models.size());
  for (std::size_t i = 0; i < models.size(); ++i) {
    const Model& model = models[i];
    const std::vector<Mismatch> all =
        model.imu == models[0].imu
            ? mismatches(*stretch_, model, shared)
            : mismatches(*stretch_, model, ImuPath(*stretch_, start_, model.imu));
    y.col(i) = stacked(all);
    const double gain = joint_gain_ > 0 ? std::min(joint_gain(all) / joint_gain_, kHeadroom) : 1;
    result(L_.rows(), i) = std::sqrt(noise_.foot_jitter_freedom() * (kHeadroom - gain));
  }
  L_.triangularView<Eigen::Lower>().solveInPlace(y);
  result.topRows(L_.rows()) = y;
  return result;
}

MatrixXd WeightedStretch::whitened_stride_effects(const Model& model) const {
  const ImuPath path(*stretch_, start_, model.imu);
  MatrixXd B = stride_effects(mismatches(*stretch_, model, path), model, path);
  L_.triangularView<Eigen::Lower>().solveInPlace(B);
  B.conservativeResizeLike(MatrixXd::Zero(size(), B.cols()));
  return B;
}

double WeightedStretch::cost(const Model& model) const {
  return residuals({model}).topRows(L_.rows()).squaredNorm() / 2 +
         L_.diagonal().array().log().sum();
}

}  // namespace footing::calibrate
