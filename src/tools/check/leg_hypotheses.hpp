// The set-up mistakes that make legs and IMU disagree, each with the set-up that corrects it.
#pragma once

#include <optional>
#include <vector>

#include "tools/check/finding.hpp"
#include "tools/check/leg_fit.hpp"

namespace footing {

struct LegHypothesis {
  Finding finding;
  LegSetup setup;
  // Multiplies its error when hypotheses are ranked: above 1 for the more far-fetched.
  double penalty = 1;
  // With Signal::Known, other evidence gave the correction, and the fit need only favour it.
  Signal signal = Signal::Velocity;
};

// What is known besides the legs' samples.
struct LegHints {
  const Config& config;
  // How much later than the IMU's these streams start, s.
  double legs_start = 0;
  double contacts_start = 0;
  bool has_flags = false;  // not forces
  // The joints' velocities as a multiple of the rates of their positions.
  std::optional<double> velocity_scale;
};

// In the joints, the contacts and their stamps.
std::vector<LegHypothesis> leg_hypotheses(const LegFit& fit, const LegSetup& setup,
                                          const LegHints& hints);

}  // namespace footing
