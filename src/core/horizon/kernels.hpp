// The horizon's arithmetic. It is written once, in kernels/, and compiled for each instruction set.
#pragma once

#include <cstring>  // for the kernels, ahead of their change of instruction set

#include "core/horizon/factor.hpp"

namespace footing {

// `value` points at three numbers, and `noise` at the nine of a covariance. A transition with a
// null `value` has neither.
struct Kernels {
  const char* name;

  // The forward factor.
  void (*transition)(Belief& belief, const Step& step, const double* value, const double* noise);
  void (*observe)(Belief& belief, const Step& step, const double* value, const double* noise);
  void (*drop)(Belief& belief, int block);
  void (*copy)(const Belief& from, Belief& to);

  // Carries the adjoint from a stage's end to its start. At any stage's end, the window's solution
  // is the mean plus the covariance times the adjoint (the Bryson-Frazier smoother).
  // With `shifted`, the residuals are those after the last forward sweep.
  void (*sweep_back)(Span<const Step> steps, bool shifted, Triple* adjoint);
  // Carries a shift of the mean from a stage's start to its end.
  void (*sweep_forward)(Span<const Step> steps, Triple* shift);
  // The same for the mean and the covariances of earlier bounds' values.
  void (*carry)(Span<const Step> steps, const Carried& carried);

  // product = covariance * weights
  void (*multiply)(const Belief& belief, Span<const Weight> weights, Triple* product);
  // sum += covariance * vector
  void (*add_product)(const Belief& belief, const Triple* vector, Triple* sum);
};

// Plain C++.
const Kernels& portable_kernels();
// Null where the processor or the build lacks the instructions.
const Kernels* avx2_kernels();
const Kernels* neon_kernels();

inline const Kernels& fastest_kernels() {
  for (const Kernels* kernels : {avx2_kernels(), neon_kernels()}) {
    if (kernels != nullptr) return *kernels;
  }
  return portable_kernels();
}

}  // namespace footing
