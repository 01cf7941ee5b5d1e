// A factor on a sensor's stated variance, which follows how large its errors turn out to be.
#pragma once

#include <algorithm>

namespace footing {

class NoiseScale {
 public:
  // `ratio` is an error's square over what the present scale expects of it, and `weight` is the
  // share of the scale's memory that this error stands for. An outlier counts for little, so one
  // stumble or jump changes nothing, yet a sensor that is always off is soon weighed as such.
  void adapt(double ratio, double weight, double least = 1) noexcept {
    follow(ratio * value_, weight, least);
  }
  // The same, given the scale that would have expected just this error.
  void follow(double scale, double weight, double least = 1) noexcept {
    constexpr double kLargestRatio = 4.5;
    constexpr double kLargestScale = 1e4;
    const double change =
        std::min(weight, 0.5) * (std::min(scale, kLargestRatio * value_) - value_);
    value_ = std::clamp(value_ + change, least, kLargestScale);
  }

  double value() const noexcept { return value_; }

 private:
  double value_ = 1;
};

}  // namespace footing
