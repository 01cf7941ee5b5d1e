// Camera poses from stereo images. docs/stereo.md describes the method.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "footing/config.hpp"
#include "footing/samples.hpp"
#include "vision/calibration.hpp"

namespace footing {

// An 8-bit grey image, top row first, as the camera gave it. It is read during the call alone.
struct ImageView {
  const std::uint8_t* pixels = nullptr;
  int width = 0;
  int height = 0;
  std::size_t stride = 0;  // bytes from one row to the next; 0 means `width`
};

// What became of a pair of images. Anything but Ok means lost: there is no pose.
enum class Tracking : std::uint8_t {
  Ok,
  Dark,
  Blank,
  Blurred,
  NoDepth,     // too little is seen by both cameras, near enough to measure
  Unmatched,   // the view could not be found in the map, so a new map starts from it
  OutOfOrder,  // not later than the pair before it
};

// Names in snake case, such as "no_depth".
const char* to_string(Tracking tracking) noexcept;

// Use it from one thread at a time. It allocates, and takes milliseconds: keep it off the
// control thread.
class StereoOdometry {
 public:
  // Reads the stereo.* settings, other than the calibration's files. Throws Error.
  explicit StereoOdometry(const StereoCalibration& calibration, const Config& config = {});
  ~StereoOdometry();
  StereoOdometry(StereoOdometry&& other) noexcept;
  StereoOdometry& operator=(StereoOdometry&& other) noexcept;
  StereoOdometry(const StereoOdometry&) = delete;
  StereoOdometry& operator=(const StereoOdometry&) = delete;

  // The left camera's pose, in a frame V that is that camera at the first pose; nothing while
  // lost. Throws Error if an image is not of the calibration's size.
  std::optional<PoseSample> track(Time t, const ImageView& left, const ImageView& right);

  // The same, for a right image that is costly to get: it is asked for only at a keyframe.
  using ImageGetter = std::function<ImageView()>;
  std::optional<PoseSample> track_lazily(Time t, const ImageView& left, const ImageGetter& right);

  // Of the latest pair.
  Tracking tracking() const noexcept;

  // How many poses so far have had no known relation to the pose before them. Such a pose carries
  // on from where the old map was lost, and its covariances are kUnknownVariance times identity.
  int restarts() const noexcept;
  static constexpr double kUnknownVariance = 1e4;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace footing
