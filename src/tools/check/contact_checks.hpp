// Contacts or forces, against the steps that the legs are seen to take.
#pragma once

#include "tools/check/finding.hpp"
#include "tools/check/leg_fit.hpp"

namespace footing {

inline constexpr const char* kContactRemedy =
    "Give measured contact or forces, not the gait's schedule or a slow filter's output. If the "
    "stamps are at fault, set contact.delay.";

// Whether some foot steps while its contact does not change. `logged` is the time that the contact
// stream covers.
bool contact_seems_stuck(const LegFit& fit, const LegSetup& setup, TimeSpan logged);

// The same, with a finding: a fault if those steps carry the robot, and otherwise a note.
bool check_stuck_contact(const LegFit& fit, const LegSetup& setup, TimeSpan logged,
                         Findings& findings);

void check_early_contact(const LegFit& fit, const LegSetup& setup, const LegFit::Result& result,
                         Findings& findings);

}  // namespace footing
