// The dense filter's matrix algebra. It is compiled apart, for the instruction set of our kernels,
// so it shares no Eigen type with the rest: their alignment would differ.
#pragma once

#include <functional>

namespace footing::bench {

// The members of LinearModel, and the filter's x and P. Matrices are column by column.
struct DenseArrays {
  int states;
  int measurements;
  const double *A, *b, *Q, *H, *y, *R;
  double *x, *P;
};

// Predicts, then updates. It allocates only in its first call.
std::function<void(const DenseArrays&)> make_kalman_step();

}  // namespace footing::bench
