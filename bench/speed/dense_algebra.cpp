#include "speed/dense_algebra.hpp"

#include <Eigen/Cholesky>

namespace footing::bench {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

class KalmanStep {
 public:
  void operator()(const DenseArrays& arrays) {
    const int n = arrays.states;
    const int m = arrays.measurements;
    const Eigen::Map<const Matrix> A(arrays.A, n, n);
    const Eigen::Map<const Matrix> H(arrays.H, m, n);
    Eigen::Map<Vector> x(arrays.x, n);
    Eigen::Map<Matrix> P(arrays.P, n, n);

    next_.noalias() = A * x;
    x = next_ + Vector::Map(arrays.b, n);
    AP_.noalias() = A * P;
    P.noalias() = AP_ * A.transpose();
    P.diagonal() += Vector::Map(arrays.Q, n);

    residual_ = Vector::Map(arrays.y, m);
    residual_.noalias() -= H * x;
    HP_.noalias() = H * P;
    S_ = Matrix::Map(arrays.R, m, m);
    S_.noalias() += HP_ * H.transpose();
    gain_ = cholesky_.compute(S_).solve(HP_);
    x.noalias() += gain_.transpose() * residual_;
    AP_ = P;
    AP_.noalias() -= gain_.transpose() * HP_;
    P = 0.5 * (AP_ + AP_.transpose());
  }

 private:
  Vector next_;
  Vector residual_;
  Matrix AP_;
  Matrix HP_;
  Matrix S_;
  Matrix gain_;  // transposed
  Eigen::LLT<Matrix> cholesky_{0};
};

}  // namespace

std::function<void(const DenseArrays&)> make_kalman_step() { return KalmanStep(); }

}  // namespace footing::bench
