#include "tools/calibrate/fit.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <numeric>
#include <unsupported/Eigen/LevenbergMarquardt>
#include <utility>

#include "core/math/scalar.hpp"

namespace footing::calibrate {

using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

// S such that S * (the free changes) has every change in its place.
MatrixXd selection(const Free& free, Eigen::Index count) {
  MatrixXd S = MatrixXd::Zero(count, free.size());
  for (std::size_t k = 0; k < free.size(); ++k) S(free[k], k) = 1;
  return S;
}

}  // namespace

Free all_of(const Unknowns& unknowns) {
  Free all(unknowns.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

LinearFit::LinearFit(std::vector<Share> shares, Share common)
    : shares_(std::move(shares)), total_(std::move(common)) {
  for (const Share& share : shares_) {
    total_.information += share.information;
    total_.evidence += share.evidence;
  }
}

LinearFit::Solution LinearFit::solve(const Free& free) const {
  const MatrixXd S = selection(free, total_.evidence.size());
  const auto covariance = [&](const MatrixXd& information) -> MatrixXd {
    MatrixXd of_free = S.transpose() * information * S;
    of_free.diagonal().array() += 1;  // the prior
    return S * of_free.llt().solve(MatrixXd(S.transpose()));
  };
  const MatrixXd P = covariance(total_.information);
  const VectorXd changes = P * total_.evidence;
  VectorXd scatter = VectorXd::Zero(changes.size());
  for (const Share& share : shares_) {
    const VectorXd evidence = total_.evidence - share.evidence;
    const VectorXd without = covariance(total_.information - share.information) * evidence;
    scatter += (without - changes).cwiseAbs2();
  }
  return {changes, P.diagonal().cwiseMax(scatter).cwiseSqrt()};
}

LinearFit LinearFit::discounted(double factor) const {
  const auto discount = [factor](Share& share) {
    share.information /= square(factor);
    share.evidence /= square(factor);
  };
  LinearFit result = *this;
  for (Share& share : result.shares_) discount(share);
  discount(result.total_);
  return result;
}

// The problem as Eigen's solver takes it: the free changes in, residuals and then priors out.
struct Fit::Functor : Eigen::DenseFunctor<double> {
  Functor(const Fit& of, const Free& which)
      : DenseFunctor(static_cast<int>(which.size()),
                     static_cast<int>(of.size() + of.pattern_.coefficient_count() + which.size())),
        fit(of),
        free(which),
        S(selection(which, of.unknowns_.size())) {}

  int operator()(const VectorXd& x, VectorXd& values) const {
    values << fit.pattern_.removed_from(fit.residuals(VectorXd(S * x))), x;
    return 0;
  }

  int df(const VectorXd& x, MatrixXd& J) const {
    J.resize(values(), inputs());
    J << fit.pattern_.removed_from(fit.jacobian(free, S * x)),
        MatrixXd::Identity(inputs(), inputs());
    return 0;
  }

  const Fit& fit;
  const Free& free;
  MatrixXd S;
};

Fit::Fit(const Unknowns& unknowns, const std::vector<Stretch>& stretches, const VectorXd& changes)
    : unknowns_(unknowns) {
  const Model model = unknowns.model(changes);
  for (const Stretch& stretch : stretches) stretches_.emplace_back(stretch, model);
}

void Fit::reweigh(const VectorXd& changes) {
  const Model model = unknowns_.model(changes);
  for (WeightedStretch& stretch : stretches_) stretch.reweigh(model);
}

void Fit::learn_stride_pattern(const VectorXd& changes) {
  const Model model = unknowns_.model(changes);
  MatrixXd B;
  Eigen::Index row = 0;
  for (const WeightedStretch& stretch : stretches_) {
    const MatrixXd rows = stretch.whitened_stride_effects(model);
    B.resize(size(), rows.cols());
    B.middleRows(row, rows.rows()) = rows;
    row += rows.rows();
  }
  pattern_.set_effects(std::move(B));
  const MatrixXd J = jacobian(all_of(unknowns_), changes);
  pattern_.learn(J, J * changes - residuals(changes));
}

void Fit::minimise(const Free& free, VectorXd& changes) const {
  constexpr int kMostTrials = 4;  // the weights change between calls, so it need not be exact
  Functor functor(*this, free);
  Eigen::LevenbergMarquardt<Functor> solver(functor);
  solver.setMaxfev(kMostTrials);
  solver.setFtol(1e-5);
  VectorXd x = functor.S.transpose() * changes;
  solver.setFactor(1e6);
  solver.minimize(x);
  changes = functor.S * x;
}

LinearFit Fit::linearised(const VectorXd& changes) const {
  const MatrixXd J = pattern_.removed_from(jacobian(all_of(unknowns_), changes));
  const VectorXd target = J * changes - pattern_.removed_from(residuals(changes));
  Eigen::Index row = 0;
  const auto next_share = [&](Eigen::Index count) {
    const MatrixXd rows = J.middleRows(row, count);
    const VectorXd evidence = rows.transpose() * target.segment(row, count);
    row += count;
    return LinearFit::Share{rows.transpose() * rows, evidence};
  };
  std::vector<LinearFit::Share> shares;
  shares.reserve(stretches_.size());
  for (const WeightedStretch& stretch : stretches_) shares.push_back(next_share(stretch.size()));
  return {std::move(shares), next_share(pattern_.coefficient_count())};
}

double Fit::misfit(const VectorXd& changes) const {
  const Model model = unknowns_.model(changes);
  double cost = 0;
  for (const WeightedStretch& stretch : stretches_) cost += stretch.cost(model);
  return std::exp(cost / static_cast<double>(size()));
}

VectorXd Fit::residuals(const VectorXd& changes) const {
  return residuals(std::vector<Model>{unknowns_.model(changes)});
}

// By differences, through the same Kinematics that the estimator will build from the result.
MatrixXd Fit::jacobian(const Free& free, const VectorXd& changes) const {
  constexpr double kStep = 1e-4;
  std::vector<Model> models{unknowns_.model(changes)};
  for (const int i : free) {
    models.push_back(unknowns_.model(changes + kStep * VectorXd::Unit(changes.size(), i)));
  }
  const MatrixXd all = residuals(models);
  return (all.rightCols(free.size()).colwise() - all.col(0)) / kStep;
}

MatrixXd Fit::residuals(const std::vector<Model>& models) const {
  MatrixXd all(size(), models.size());
  Eigen::Index row = 0;
  for (const WeightedStretch& stretch : stretches_) {
    all.middleRows(row, stretch.size()) = stretch.residuals(models);
    row += stretch.size();
  }
  return all;
}

Eigen::Index Fit::size() const {
  Eigen::Index rows = 0;
  for (const WeightedStretch& stretch : stretches_) rows += stretch.size();
  return rows;
}

}  // namespace footing::calibrate
