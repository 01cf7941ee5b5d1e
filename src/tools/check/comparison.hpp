// How a hypothesis is tested: correct the supposed mistake, and see whether two sensors then agree
// far better, in most parts of the log. Noise, slip and a poor model spoil both sides alike.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/math/rotation.hpp"

namespace footing {

// The disagreement in each of a fixed row of time windows; NaN where there is nothing to compare.
using WindowErrors = std::vector<double>;

struct Comparison {
  // Enough to prove a mistake.
  bool is_clear() const;
  // A smaller gain, but in nearly every window.
  bool is_likely() const;
  // Enough to choose between two accounts, one of which must be right.
  bool is_favoured() const;

  // Geometric means, over the windows in which either is above the noise.
  double before = 0;
  double after = 0;
  double ratio = 1;
  int better = 0;  // windows
  int worse = 0;
};

// `noise` is a disagreement too small to mean anything.
Comparison compare(const WindowErrors& before, const WindowErrors& after, double noise);

// The values that are finite.
std::vector<double> known(const std::vector<double>& values);

// The rotation of least cost: one by right angles, unless another is plainly better.
Mat3 best_rotation(const std::function<double(const Mat3&)>& cost);

// The time shift of least cost, within `reach` of zero or near `hint`. A gait repeats itself, so of
// several that fit alike it is the smallest.
double best_shift(const std::function<double(double)>& cost, double reach, double hint);

// The factor of least cost, from about 1/10 to 10.
double best_factor(const std::function<double(double)>& cost);

// "[3.1416, 0, 0]"
std::string rpy_text(const Mat3& R);
double degrees_of(const Mat3& R);

}  // namespace footing
