#include "core/horizon/dense_problem.hpp"

#include <Eigen/LU>

namespace footing::test {

using Eigen::Index;
using Eigen::MatrixXd;

DenseProblem::DenseProblem(const std::vector<StageCalls>& stages, StageIndex count) {
  Index noises = 0;
  for (StageIndex s = 0; s < count; ++s) noises += 3 * static_cast<Index>(stages[s].calls.size());

  MatrixXd state = MatrixXd::Zero(Index{3} * kBlocks, noises + 1);
  MatrixXd equalities(noises, noises + 1);  // times (w, 1) is zero
  Index equality_count = 0;
  Index next_noise = 0;
  for (StageIndex s = 0; s < count; ++s) {
    for (const Call& call : stages[s].calls) {
      MatrixXd sum = MatrixXd::Zero(3, noises + 1);
      for (int i = 0; i < call.rows.term_count; ++i) {
        const Term& term = call.rows.terms[i];
        sum += dense(term).lazyProduct(state.middleRows<3>(Index{3} * term.block));
      }
      sum.middleCols<3>(next_noise) = call.noise_root;
      next_noise += 3;
      auto block = state.middleRows<3>(Index{3} * call.block);
      if (call.kind == Call::Kind::Observe) {
        sum.col(noises) -= call.rows.value;
        equalities.middleRows(equality_count, call.rows.count) = sum.topRows(call.rows.count);
        equality_count += call.rows.count;
        continue;
      }
      sum.col(noises) += call.rows.value;
      if (call.kind != Call::Kind::Increment) block.setZero();
      if (call.kind != Call::Kind::Drop) block += sum;
    }
    states_.push_back(state);
  }

  const Index size = noises + equality_count;
  MatrixXd kkt = MatrixXd::Zero(size, size);
  kkt.topLeftCorner(noises, noises).setIdentity();
  kkt.bottomLeftCorner(equality_count, noises) = equalities.topLeftCorner(equality_count, noises);
  kkt.topRightCorner(noises, equality_count) =
      equalities.topLeftCorner(equality_count, noises).transpose();
  MatrixXd sides = MatrixXd::Identity(size, noises + 1);
  sides.col(noises).tail(equality_count) = -equalities.col(noises).head(equality_count);

  // Repeated exact rows make the system singular, but leave its noises unique.
  Eigen::FullPivLU<MatrixXd> lu(kkt);
  const MatrixXd solved = lu.setThreshold(1e-13).solve(sides);
  noise_covariance_ = solved.topLeftCorner(noises, noises);
  noise_mean_ = solved.col(noises).head(noises);
}

Eigen::VectorXd DenseProblem::mean(StageIndex stage) const {
  const Index noises = noise_mean_.size();
  return states_[stage].leftCols(noises).lazyProduct(noise_mean_) + states_[stage].col(noises);
}

MatrixXd DenseProblem::covariance(StageIndex stage) const {
  const MatrixXd map = states_[stage].leftCols(noise_mean_.size());
  const MatrixXd half = map.lazyProduct(noise_covariance_);
  return half.lazyProduct(map.transpose());
}

}  // namespace footing::test
