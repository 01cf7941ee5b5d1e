// Adds the poses of a log's stereo images to its other streams. Neither function does anything
// where the log has no images, or has poses already. Both throw Error.
#pragma once

#include <memory>
#include <string>

#include "footing/config.hpp"
#include "io/stream/source.hpp"

namespace footing {

std::unique_ptr<Source> with_stereo_poses(std::unique_ptr<Source> others, const std::string& log,
                                          const Config& config);

// Takes vision.camera_in_imu from the log's calibration, unless it is set already.
void adopt_log_calibration(const std::string& log, Config& config);

}  // namespace footing
