// The map of GNSS fixes: east, north and up from one point, on WGS 84.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "footing/config.hpp"
#include "footing/samples.hpp"

namespace footing {

struct Geodetic {
  // False also for exactly (0, 0), which receivers give until they have a fix.
  bool is_a_fix() const;

  double latitude = 0;   // degrees
  double longitude = 0;  // degrees
  double altitude = 0;   // m above the ellipsoid; NaN if unknown
};

// All sources of a run share one. One thread at a time may place(), while any thread reads.
class LocalMap {
 public:
  // At `map.origin`, if that is set. Throws Error.
  explicit LocalMap(const Config& config);

  // Sets the fix's position, to NaN unless the point is_a_fix(). The first point is the origin,
  // if there is none yet. Without an altitude the covariance says that the height is unknown; if
  // that was zero, it takes `noise` for east and north.
  void place(const Geodetic& point, double noise, FixSample& fix);

  // As a value of `map.origin` that gives the same bits. Empty while there is none.
  std::string origin() const;
  // A line that gives the origin, once a point has been placed.
  std::vector<std::string> notes() const;

 private:
  Geodetic origin_;
  bool is_given_ = false;
  std::atomic<bool> is_in_use_{false};
};

using SharedMap = std::shared_ptr<LocalMap>;

}  // namespace footing
