// On a floor that is known to be level, a flat foot that stands shows which way is up. Unlike the
// accelerometer's, that reading has neither bias nor aliasing.
#pragma once

#include <vector>

#include "core/sensors/legs.hpp"

namespace footing {

class LevelSoles {
 public:
  // Throws Error if they are asked for and cannot be used.
  LevelSoles(const Parameters& parameters, const Kinematics& kinematics, bool has_soles);

  // After the legs.
  void write(Stage& stage, const Legs::Memory& legs) const noexcept;

 private:
  std::vector<Vec3> normals_F_;  // none unless the floor is level
};

}  // namespace footing
