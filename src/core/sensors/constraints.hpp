// What is known beforehand: the ground, bounds from the settings, and the caller's own constraints.
#pragma once

#include <vector>

#include "core/sensors/legs.hpp"

namespace footing {

class Constraints {
 public:
  Constraints(const Parameters& parameters, int foot_count);

  // The most that one stage can need of the horizon.
  int row_count() const;
  int bound_count() const;
  int max_iterations() const { return max_iterations_; }

  // Equalities, which the arrival cost keeps. Written after every sensor.
  void write_rows(Stage& stage, const LinkMotion& base, const Legs::Memory& legs) const noexcept {
    if (has_ground_ && legs.is_fresh) rest_on_ground(stage, base, legs);
    if (!stage.readings.constraints.empty()) write_equalities(stage, base, legs);
  }
  // Inequalities, around the body once it has been corrected.
  void write_bounds(Stage& stage, const LinkMotion& base, const Legs::Memory& legs) const noexcept;

 private:
  enum class Quantity : std::uint8_t { Height, Velocity, GyroBias, AccelBias };
  struct Limit {
    Quantity quantity;
    int axis;
    double lower;
    double upper;
  };

  void add_limit(const Limit& limit, const std::string& name);
  void rest_on_ground(Stage& stage, const LinkMotion& base,
                      const Legs::Memory& legs) const noexcept;
  static void write_equalities(Stage& stage, const LinkMotion& base,
                               const Legs::Memory& legs) noexcept;
  void write_limit(Stage& stage, const Limit& limit, const LinkMotion& base,
                   const Legs::Memory& legs) const noexcept;

  bool has_ground_;
  int foot_count_;
  double stance_height_;  // of a foot's origin
  double tolerance_;
  int max_iterations_;
  std::vector<Limit> limits_;
};

}  // namespace footing
