#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "vision/odometry.hpp"

namespace footing {

struct GreyImage {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> pixels;

  ImageView view() const { return {pixels.data(), width, height}; }
};

// A PNG or JPEG file, grey or colour. Throws Error if it is damaged, or not of the camera's size.
GreyImage read_image(const std::string& file, const Camera& camera);

}  // namespace footing
