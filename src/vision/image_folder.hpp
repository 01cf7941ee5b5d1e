// Stereo images in EuRoC's layout. docs/stereo.md describes it.
#pragma once

#include <string>
#include <vector>

#include "footing/samples.hpp"

namespace footing {

// The folder that holds cam0 and cam1: `log`/mav0 where there is one, else `log`.
std::string camera_folders(const std::string& log);

bool has_stereo_images(const std::string& log);

struct ImagePair {
  Time t = 0;
  std::string left;
  std::string right;
};

struct ImageList {
  std::vector<ImagePair> pairs;  // in order of time; never empty
  std::vector<std::string> warnings;
};

// Throws Error.
ImageList list_images(const std::string& log);

}  // namespace footing
