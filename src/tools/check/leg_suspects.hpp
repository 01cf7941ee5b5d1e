// The set-up mistakes that make legs and IMU disagree, each with the reading that undoes it.
#pragma once

#include <string>
#include <vector>

#include "tools/check/finding.hpp"
#include "tools/check/leg_fit.hpp"

namespace footing {

struct Suspect {
  Finding finding;
  LegSnapshot reading;
  // Multiplies its misfit when suspects are ranked: above 1 for the more far-fetched.
  double handicap = 1;
};

// What is known besides the stretch.
struct LegHints {
  Mat3 R_LI = Mat3::Identity();  // robot.imu_in_link.rpy
  // How much later than the IMU's these streams start, s.
  double legs_start = 0;
  double contacts_start = 0;
};

std::vector<Suspect> leg_suspects(const LegFit& fit, const LegSnapshot& reading,
                                  const LegHints& hints);

}  // namespace footing
