#include "core/math/sine.hpp"

#include <gtest/gtest.h>

namespace footing {
namespace {

TEST(SineCosine, EqualsTheStandardLibrary) {
  for (const double step : {1e-9, M_PI / 2, 0.00173, 19.7, 1e9}) {
    for (int i = -5000; i <= 5000; ++i) {
      const FourLanes angles{i * step, -i * step, 0.3 * i * step, 1};
      const auto [sines, cosines] = sines_cosines(angles);
      for (int lane = 0; lane < 4; ++lane) {
        ASSERT_NEAR(sines[lane], std::sin(angles[lane]), 1e-15) << angles[lane];
        ASSERT_NEAR(cosines[lane], std::cos(angles[lane]), 1e-15) << angles[lane];
      }
    }
  }
  const SinesCosines mixed = sines_cosines(FourLanes{std::nan(""), 1, 2, 3});
  EXPECT_TRUE(std::isnan(mixed.sines[0]));
  EXPECT_EQ(mixed.sines[1], std::sin(1.0));
}

}  // namespace
}  // namespace footing
