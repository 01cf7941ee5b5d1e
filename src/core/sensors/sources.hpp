// The named sources that aid the odometry: relative poses, which are used as the camera's are, and
// velocities. Those in the map go to the MapFilter instead.
#pragma once

#include <optional>
#include <vector>

#include "core/sensors/vision.hpp"

namespace footing {

class Sources {
 public:
  // An entry for each source. That of velocities keeps their noise in `position`.
  using Memory = List<Vision::Memory>;

  // Throws Error if the horizon has no room for their anchors.
  Sources(const Parameters& parameters, int first_anchor);

  int count() const { return static_cast<int>(parameters_.size()); }
  // One more than the last anchor's place in Body::anchors.
  int anchor_end() const { return anchor_end_; }

  // When the latest relative pose was taken.
  double posed_at(const Memory& memory) const noexcept;
  Testimony write(Stage& stage, Memory& memory) const noexcept;

 private:
  std::vector<SourceParameters> parameters_;
  std::vector<std::optional<Vision>> poses_;
  int anchor_end_;
};

}  // namespace footing
