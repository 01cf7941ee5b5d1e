#pragma once

#include <memory>
#include <string>

namespace urdf {
class ModelInterface;
}

namespace footing {

inline constexpr std::size_t kMaxUrdfBytes = 16U << 20U;
inline constexpr std::size_t kMaxUrdfLinks = 2000;

// urdfdom's own model, for what RobotModel leaves out, such as collision shapes. Throws Error.
std::shared_ptr<urdf::ModelInterface> parse_urdf(const std::string& file);

}  // namespace footing
