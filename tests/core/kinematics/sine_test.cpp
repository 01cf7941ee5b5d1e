#include "core/math/sine.hpp"

#include <gtest/gtest.h>

namespace footing {
namespace {

TEST(SineCosine, EqualsTheStandardLibrary) {
  for (const double step : {1e-9, M_PI / 2, 0.00173, 19.7, 1e9}) {
    for (int i = -5000; i <= 5000; ++i) {
      const auto [sine, cosine] = sine_cosine(i * step);
      ASSERT_NEAR(sine, std::sin(i * step), 1e-15) << i * step;
      ASSERT_NEAR(cosine, std::cos(i * step), 1e-15) << i * step;
    }
  }
  EXPECT_TRUE(std::isnan(sine_cosine(std::nan("")).sine));
}

}  // namespace
}  // namespace footing
