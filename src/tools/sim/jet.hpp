// A number with its first two derivatives, so that a formula for a motion also gives its rates.
#pragma once

#include <cmath>

namespace footing {

struct Jet {
  double value = 0;
  double rate = 0;
  double acceleration = 0;
};

// f(x), given f and its two derivatives at x.value.
inline Jet compose(const Jet& f, const Jet& x) {
  return {f.value, f.rate * x.rate, f.acceleration * x.rate * x.rate + f.rate * x.acceleration};
}

inline Jet operator+(const Jet& a, const Jet& b) {
  return {a.value + b.value, a.rate + b.rate, a.acceleration + b.acceleration};
}
inline Jet operator+(double a, const Jet& b) { return Jet{a} + b; }
inline Jet operator*(double a, const Jet& b) {
  return {a * b.value, a * b.rate, a * b.acceleration};
}
inline Jet operator*(const Jet& a, const Jet& b) {
  return {a.value * b.value, a.rate * b.value + a.value * b.rate,
          a.acceleration * b.value + 2 * a.rate * b.rate + a.value * b.acceleration};
}
inline Jet operator-(const Jet& a, const Jet& b) { return a + -1.0 * b; }

inline Jet sin(const Jet& x) {
  const double sine = std::sin(x.value);
  return compose({sine, std::cos(x.value), -sine}, x);
}

inline Jet cos(const Jet& x) {
  const double cosine = std::cos(x.value);
  return compose({cosine, -std::sin(x.value), -cosine}, x);
}

inline Jet atan2(const Jet& y, const Jet& x) {
  const Jet square = x * x + y * y;
  const double rate = (x.value * y.rate - y.value * x.rate) / square.value;
  const double swing = x.value * y.acceleration - y.value * x.acceleration;
  return {std::atan2(y.value, x.value), rate, (swing - rate * square.rate) / square.value};
}

// From 0 to 1 as x does, with no rate or acceleration at either end.
inline Jet smooth_step(const Jet& x) { return x * x * x * (10 + x * (-15 + 6 * x)); }

// A clock that stands at zero until x does, and takes `duration` to come up to x's speed.
inline Jet run_up(const Jet& x, double duration) {
  if (x.value <= 0) return {};
  if (x.value >= duration) return -duration / 2 + x;
  const Jet u = (1 / duration) * x;
  return duration * (u * u * u * u * (2.5 + u * (-3 + u)));  // the integral of smooth_step
}

}  // namespace footing
