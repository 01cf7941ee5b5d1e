#pragma once

#include <memory>
#include <string>
#include <vector>

#include "footing/robot_model.hpp"

namespace urdf {
class ModelInterface;
}

namespace footing {

inline constexpr std::size_t kMaxUrdfBytes = 16U << 20U;
inline constexpr std::size_t kMaxUrdfLinks = 2000;

// urdfdom's own model, for what RobotModel leaves out, such as collision shapes. Throws Error.
std::shared_ptr<urdf::ModelInterface> parse_urdf(const std::string& file);
// The same from a text, which errors call `file`.
std::shared_ptr<urdf::ModelInterface> parse_urdf(const std::string& file, const std::string& text);

// Throws Error.
RobotModel to_robot_model(const std::string& file, const urdf::ModelInterface& model);

// The links whose joints are floating or planar. A RobotModel has those as fixed.
std::vector<std::string> free_links(const std::string& file);

}  // namespace footing
