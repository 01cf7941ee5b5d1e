#include "core/support/ground.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/scalar.hpp"

namespace footing {
namespace {

constexpr double kDrift = 0.01;          // of the distance walked
constexpr double kGentlestSlope = 0.04;  // anything gentler is taken for drift
constexpr double kLowestStep = 0.035;    // m; likewise
constexpr double kReach = 0.4;           // m over which a slope shows

bool sets_height(const Constraint& constraint) {
  return constraint.p_WB.z() != 0 ||
         std::any_of(constraint.p_WF.begin(), constraint.p_WF.end(),
                     [](const Vec3& weight) { return weight.z() != 0; });
}

// Feet that stood at the same time show the slope free of drift, and so count most.
// Returns how far the ground has risen along the recent course.
double find_rise(const Ground::Foothold& foothold, Ground::Memory& memory) {
  constexpr double kFootSigma = 0.006;  // m
  constexpr double kSinking = 0.03;     // m/s
  constexpr double kUsualSlope = 0.07;
  constexpr double kLeastStride = 0.01;  // m, so that stepping on the spot forgets too
  const double keep = std::exp(-(memory.walked.norm() + kLeastStride) / kReach);
  memory.slope.forget(keep);
  memory.recent *= std::pow(keep, 0.7);
  for (const Ground::Foot& other : memory.feet) {
    if (other.last.weight == 0) continue;
    memory.slope.add(foothold.p_WF - other.last.p_WF,
                     square(kFootSigma) + square(kSinking * (foothold.t - other.last.t)));
  }
  memory.course = keep * memory.course + memory.walked;
  return memory.slope.gradient(kUsualSlope).dot(memory.course);
}

// The remembered floor nearest in height, if the odometry may have drifted that far since.
Ground::Floor* find_floor(const Eigen::Vector2f& place, double height, Ground::Memory& memory) {
  constexpr double kNearby = 4;  // m
  Ground::Floor* nearest = nullptr;
  for (Ground::Floor& floor : memory.floors) {
    if (floor.footholds == 0 || floor.extent.squaredExteriorDistance(place) > square(kNearby))
      continue;
    const double miss = std::abs(floor.height - height);
    if (miss > std::clamp(1.5 * (memory.sigma - floor.sigma), kLowestStep, 3 * kLowestStep))
      continue;
    if (nearest == nullptr || miss < std::abs(nearest->height - height)) nearest = &floor;
  }
  return nearest;
}

// A new floor takes the place of the least used.
Ground::Floor& add_floor(double height, Ground::Memory& memory) {
  for (Ground::Floor& floor : memory.floors) floor.footholds *= 0.9F;
  Ground::Floor& least =
      *std::min_element(memory.floors.begin(), memory.floors.end(),
                        [](const auto& a, const auto& b) { return a.footholds < b.footholds; });
  return least = {{}, height, static_cast<float>(memory.sigma), 0};
}

void stand_on(const Ground::Foothold& foothold, Ground::Memory& memory) {
  constexpr double kGain = 0.6;
  constexpr double kLeastRise = 0.002;  // m
  const double rise = find_rise(foothold, memory);
  if (std::abs(rise) > kGentlestSlope * memory.course.norm() + kLeastRise) {
    // Undo the corrections of height that were made before the slope showed.
    const double most = 2 * rise;
    memory.correction -= std::clamp(memory.recent, std::min(-most, 0.0), std::max(-most, 0.0));
    memory.recent = 0;
    return;
  }
  const Eigen::Vector2f place = foothold.p_WF.head<2>().cast<float>();
  const double height = foothold.p_WF.z() + memory.correction;
  Ground::Floor* const known = find_floor(place, height, memory);
  Ground::Floor& floor = known != nullptr ? *known : add_floor(height, memory);
  const double change = kGain * (floor.height - height);
  memory.correction += change;
  memory.recent += change;
  memory.sigma += kGain * (floor.sigma - memory.sigma);
  floor.extent.extend(place);
  floor.footholds += 1;
}

}  // namespace

void Ground::update(Stage& stage, const Legs::Memory& legs, Memory& memory) const noexcept {
  constexpr double kShortestStance = 0.01;  // s
  constexpr double kLongestStance = 0.5;    // s; a longer one, or a wheel's, is cut into footholds
  constexpr double kSmoothing = 0.1;        // s
  const auto& constraints = stage.readings.constraints;
  memory.is_told =
      memory.is_told || std::any_of(constraints.begin(), constraints.end(), sets_height);
  if (stage.body.knows_height || memory.is_told || legs.foot_count() == 0) {
    memory.sigma = 0;
    return;
  }
  const double walked = stage.delta_p.head<2>().norm();
  memory.walked += stage.delta_p.head<2>();
  if (drifts_) memory.sigma += kDrift * walked;
  if (!remembers_ || !legs.is_fresh) return;

  for (int i = 0; i < legs.foot_count(); ++i) {
    const SupportingFoot& support = legs.support.feet[i];
    Foothold& open = memory.feet[i].open;
    if (support.is_in_contact() && legs.tracked.interval > 0) {
      // A foot is at its lowest while it is still and flat.
      const double weight = legs.tracked.interval / (1 + support.speed_squared / square(kStill));
      const Vec3 p_WF =
          stage.body.p_WI + legs.tracked.feet[i].p_IF_W - memory.applied * Vec3::UnitZ();
      open.weight += weight;
      open.p_WF += weight / open.weight * (p_WF - open.p_WF);
      open.t += weight / open.weight * (stage.t - open.t);
    }
    if (open.weight == 0 || (support.is_in_contact() && open.weight < kLongestStance)) continue;
    if (open.weight > kShortestStance) {
      stand_on(open, memory);
      memory.feet[i].last = open;
      memory.walked.setZero();
    }
    open = {};
  }
  const double change =
      blend(legs.tracked.interval, kSmoothing) * (memory.correction - memory.applied);
  memory.applied += change;
  stage.body.p_WI.z() += change;
}

}  // namespace footing
