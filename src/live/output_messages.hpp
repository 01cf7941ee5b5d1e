// The ROS messages that the node publishes, as CDR bytes. Each encode function replaces `bytes`.
#pragma once

#include <Eigen/Geometry>
#include <string>
#include <vector>

#include "footing/state.hpp"
#include "live/diagnosis.hpp"

namespace footing::live {

struct OutputType {
  const char* name;
  const char* hash;  // of its definition, which ROS 2 Iron and later expect of a publisher
};

inline constexpr OutputType kOdometryType{
    "nav_msgs/msg/Odometry",
    "RIHS01_3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0"};
inline constexpr OutputType kTfType{
    "tf2_msgs/msg/TFMessage",
    "RIHS01_e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087"};
inline constexpr OutputType kDiagnosticsType{
    "diagnostic_msgs/msg/DiagnosticArray",
    "RIHS01_5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e"};
inline constexpr OutputType kWrenchType{
    "geometry_msgs/msg/WrenchStamped",
    "RIHS01_8dc3deaf06b2ab281f9f9a742a8961c328ca7cec16e3fd6586d3a5c83fa78f77"};

struct FrameNames {
  std::string odom;
  std::string base;
};

// The child's pose in the parent.
struct Transform {
  std::string parent;
  std::string child;
  Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
};

// The pose is in the odom frame and the twist in the base frame. `rate_variance` is that of each
// axis of the angular rate.
void encode_odometry(const State& state, double rate_variance, const FrameNames& frames,
                     std::string& bytes);
void encode_tf(Time t, const std::vector<Transform>& transforms, std::string& bytes);
void encode_wrench(Time t, const std::string& frame, const Eigen::Vector3d& force,
                   const Eigen::Vector3d& moment, std::string& bytes);
void encode_diagnostics(Time t, const Diagnoses& diagnoses, const std::string& hardware,
                        std::string& bytes);

}  // namespace footing::live
