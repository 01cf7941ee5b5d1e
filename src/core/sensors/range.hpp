// A distance to level ground, along a ray that is fixed to the body.
#pragma once

#include "core/stage/stage.hpp"

namespace footing {

class RangeSensor {
 public:
  struct Memory {
    double first_at = kNever;
    double read_at = kNever;
    double accepted_at = kNever;
  };

  explicit RangeSensor(const Parameters& parameters);

  void write(Stage& stage, const RangeReading& reading, Memory& memory) const noexcept;

 private:
  Vec3 origin_I_;
  Vec3 direction_I_;
  double ground_;
  double noise_;
};

}  // namespace footing
