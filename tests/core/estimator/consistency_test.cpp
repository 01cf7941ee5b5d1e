// Whether the covariance is as large as the errors are: the normalised estimation error squared.
#include <gtest/gtest.h>

#include <iostream>

#include "core/estimator/scenario.hpp"

namespace footing {
namespace {

Errors mean_over_seeds(const std::string& kind, bool tell_of_feet) {
  constexpr int kRuns = 100;
  Errors mean;
  for (int seed = 1; seed <= kRuns; ++seed) {
    SimOptions options = walking(kind, 3);
    options.seed = seed;
    options.rest = 0.3;
    Scenario scenario(options);
    if (tell_of_feet) {  // simulated legs do not creep, rock or flex, as the defaults expect of
                         // real ones
      scenario.config.set("contact.slip", 0);
      scenario.config.set("contact.slip_gain", 0);
      scenario.config.set("contact.rock", 0);
      scenario.config.set("legs.foot_noise", 1e-8);
      scenario.config.set("legs.joint_noise",
                          options.noise.joint_position / std::sqrt(options.rate));
    }
    const Errors errors = scenario.run();
    mean.velocity_nees += errors.velocity_nees / kRuns;
    mean.tilt_nees += errors.tilt_nees / kRuns;
  }
  std::cout << kind << (tell_of_feet ? ", feet that hold" : ", defaults") << ": NEES of velocity "
            << mean.velocity_nees << ", of tilt " << mean.tilt_nees << '\n';
  return mean;
}

TEST(Consistency, NeesMatchesItsDimensionWhenTheModelIsRight) {
  for (const char* kind : {"quadruped", "biped", "hopper"}) {
    const Errors mean = mean_over_seeds(kind, true);
    for (const double nees : {mean.velocity_nees, mean.tilt_nees}) {
      EXPECT_GT(nees, 0.7) << kind;
      EXPECT_LT(nees, 1.4) << kind;
    }
  }
}

TEST(Consistency, TheDefaultsAreNotOverconfident) {
  const Errors mean = mean_over_seeds("quadruped", false);
  EXPECT_LT(mean.velocity_nees, 1.4);
  EXPECT_LT(mean.tilt_nees, 1.4);
}

}  // namespace
}  // namespace footing
