// What the node needs of a stereo odometry. The program supplies one, where it has one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "footing/samples.hpp"
#include "io/messages/ros_messages.hpp"

namespace footing::live {

// Eight bits a pixel, top row first, with no gap between rows.
struct GreyImage {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> pixels;
};

// calibrate() and track() may throw.
class Tracker {
 public:
  Tracker() = default;
  virtual ~Tracker() = default;
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;

  virtual bool calibrated() const = 0;
  // `rectified` says that the driver has rectified the images already.
  virtual void calibrate(const CameraInfoMessage& left, const CameraInfoMessage& right,
                         bool rectified) = 0;

  // Nothing while lost.
  virtual std::optional<PoseSample> track(Time t, const GreyImage& left,
                                          const GreyImage& right) = 0;
  virtual std::string why_lost() const = 0;
};

}  // namespace footing::live
