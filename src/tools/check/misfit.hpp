// How a suspicion is tried: undo the supposed fault, and see whether two sensors then agree far
// better, in most parts of the log. Noise, slip and a poor model spoil both sides alike.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/math/rotation.hpp"

namespace footing {

// The disagreement in each of a fixed row of time windows; NaN where there is nothing to compare.
using Misfit = std::vector<double>;

struct Comparison {
  bool is_clear() const;
  // A smaller gain, but in nearly every window.
  bool is_likely() const;

  // Geometric means, over the windows in which either is above the noise.
  double before = 0;
  double after = 0;
  double ratio = 1;
  int better = 0;  // windows
  int worse = 0;
};

// `noise` is a disagreement too small to mean anything.
Comparison compare(const Misfit& before, const Misfit& after, double noise);

// Of the windows that have a value.
std::vector<double> known(const Misfit& misfit);

// The rotation of least cost: a turn by right angles, unless another is plainly better.
Mat3 best_rotation(const std::function<double(const Mat3&)>& cost);

// The time shift of least cost, within `reach` of zero or near `hint`. A gait repeats itself, so of
// several that fit alike it is the smallest.
double best_shift(const std::function<double(double)>& cost, double reach, double hint);

// "[3.1416, 0, 0]"
std::string rpy_text(const Mat3& R);
double degrees_of(const Mat3& R);

}  // namespace footing
