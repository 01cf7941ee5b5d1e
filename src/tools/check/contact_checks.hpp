// Contacts or forces, against the steps that the legs are seen to take.
#pragma once

#include "tools/check/finding.hpp"
#include "tools/check/leg_fit.hpp"

namespace footing {

inline constexpr const char* kContactRemedy =
    "Give measured contact or forces, not the gait's schedule or a slow filter's output; or try "
    "contact.source: kinematics.";

// `logged` is the time that the contact stream covers. True if contact is past using.
bool check_stuck_contact(const LegFit& fit, const LegSnapshot& reading, TimeSpan logged,
                         Findings& findings);

void check_early_contact(const LegFit& fit, const LegSnapshot& reading,
                         const LegFit::Result& result, Findings& findings);

}  // namespace footing
