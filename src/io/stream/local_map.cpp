#include "io/stream/local_map.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "core/math/scalar.hpp"

namespace footing {
namespace {

constexpr double kDegree = M_PI / 180;

// The rows are east, north and up at the point, in the Earth's axes.
Eigen::Matrix3d local_axes(const Geodetic& point) {
  const double sin_lat = std::sin(kDegree * point.latitude);
  const double cos_lat = std::cos(kDegree * point.latitude);
  const double sin_lon = std::sin(kDegree * point.longitude);
  const double cos_lon = std::cos(kDegree * point.longitude);
  Eigen::Matrix3d axes;
  axes.row(0) << -sin_lon, cos_lon, 0;
  axes.row(1) << -sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat;
  axes.row(2) << cos_lat * cos_lon, cos_lat * sin_lon, sin_lat;
  return axes;
}

Eigen::Vector3d earth_centred(const Geodetic& point) {
  constexpr double kEquatorialRadius = 6378137;
  constexpr double kFlattening = 1 / 298.257223563;
  constexpr double kEccentricitySquared = kFlattening * (2 - kFlattening);
  const Eigen::Vector3d up = local_axes(point).row(2);
  const double normal_radius =
      kEquatorialRadius / std::sqrt(1 - kEccentricitySquared * square(up.z()));
  Eigen::Vector3d position = (normal_radius + point.altitude) * up;
  position.z() -= kEccentricitySquared * normal_radius * up.z();
  return position;
}

bool is_on_the_globe(const Geodetic& point) {
  return std::abs(point.latitude) <= 90 && std::abs(point.longitude) <= 360;
}

}  // namespace

bool Geodetic::is_a_fix() const {
  constexpr double kHighest = 1e5;  // m
  return is_on_the_globe(*this) && (latitude != 0 || longitude != 0) &&
         (std::isnan(altitude) || std::abs(altitude) <= kHighest);
}

LocalMap::LocalMap(const Config& config) : is_given_(config.has("map.origin")) {
  if (!is_given_) return;
  const std::vector<double> given = config.numbers("map.origin");
  origin_ = {given[0], given[1], given[2]};
  if (!is_on_the_globe(origin_)) {
    throw Error("map.origin: " + config.text("map.origin") +
                " is no place; give latitude and longitude in degrees, then the altitude");
  }
}

void LocalMap::place(const Geodetic& point, double noise, FixSample& fix) {
  if (!point.is_a_fix()) {
    fix.p_MS.setConstant(std::numeric_limits<double>::quiet_NaN());
    return;
  }
  Geodetic whole = point;
  if (std::isnan(point.altitude)) {
    constexpr double kUnknownHeight = 100;  // m
    whole.altitude = origin_.altitude;
    Eigen::Matrix3d& covariance = fix.position_covariance;
    if (covariance.isZero(0)) covariance.diagonal().setConstant(square(noise));
    covariance.row(2).setZero();
    covariance.col(2) << 0, 0, square(kUnknownHeight);
  }
  if (!is_given_ && !is_in_use_) origin_ = whole;
  is_in_use_ = true;
  fix.p_MS = local_axes(origin_) * (earth_centred(whole) - earth_centred(origin_));
}

std::string LocalMap::origin() const {
  if (!is_given_ && !is_in_use_) return "";
  return fmt::format("[{}, {}, {}]", origin_.latitude, origin_.longitude, origin_.altitude);
}

std::vector<std::string> LocalMap::notes() const {
  if (!is_in_use_) return {};
  return {fmt::format("the map is east, north and up from {}map.origin: {}",
                      is_given_ ? "" : "the first fix; to keep it, set ", origin())};
}

}  // namespace footing
