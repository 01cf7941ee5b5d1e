// What the estimator takes in. SI units throughout. Frames, as in docs/frames.md:
// W world (z up), B base link, I IMU, F foot, C camera, V the camera's own world.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>

namespace footing {

/// Nanoseconds, on any clock that all streams share.
using Time = std::int64_t;

inline constexpr int kMaxFeet = 8;
inline constexpr int kMaxJoints = 64;
inline constexpr int kMaxSources = 8;

/// A list of at most `Capacity` numbers that never allocates. A longer list keeps its size and
/// loses its tail, so that the estimator answers Status::WrongSize.
template <int Capacity>
class Values {
 public:
  Values() = default;
  Values(std::initializer_list<double> list) : Values(list.begin(), list.size()) {}

  /// From a std::vector, a std::array or an Eigen vector.
  template <class List, class = decltype(std::declval<const List&>().size())>
  Values(const List& list) : Values(list, static_cast<std::size_t>(list.size())) {}

  /// From the first `count` numbers of anything that has operator[], such as a pointer.
  template <class List, class = decltype(std::declval<const List&>()[0])>
  Values(const List& list, std::size_t count) : size_(static_cast<int>(count)) {
    for (int i = 0; i < size_ && i < Capacity; ++i) values_[i] = static_cast<double>(list[i]);
  }

  int size() const { return size_; }
  bool empty() const { return size_ == 0; }
  void resize(int size) { size_ = size; }
  const double* data() const { return values_.data(); }
  double operator[](int i) const { return values_[i]; }
  double& operator[](int i) { return values_[i]; }

 private:
  std::array<double, Capacity> values_{};
  int size_ = 0;
};

/// In the order of Estimator::joint_names().
using JointValues = Values<kMaxJoints>;
/// In the order of the setting `robot.feet`.
using FootValues = Values<kMaxFeet>;

/// In the IMU frame. At rest `accel` reads 9.81 m/s² upwards.
struct ImuSample {
  Time t = 0;
  Eigen::Vector3d gyro = Eigen::Vector3d::Zero();
  Eigen::Vector3d accel = Eigen::Vector3d::Zero();
};

/// `velocity` and `effort` may be left empty.
struct JointSample {
  Time t = 0;
  JointValues position{};
  JointValues velocity{};
  JointValues effort{};
};

/// Instead of joints and a URDF: x, y and z of each foot in turn, in the IMU frame.
struct FeetSample {
  Time t = 0;
  Values<3 * kMaxFeet> p_IF{};
};

/// From 0 (in the air) to 1 (on the ground).
struct ContactSample {
  Time t = 0;
  FootValues contact{};
};

/// Instead of contacts: each foot's load, in newtons or raw counts.
struct ForceSample {
  Time t = 0;
  FootValues force{};
};

/// A camera pose from any visual odometry, stamped with the time of its image. It may come late.
struct PoseSample {
  Time t = 0;
  Eigen::Vector3d p_VC = Eigen::Vector3d::Zero();
  Eigen::Matrix3d R_VC = Eigen::Matrix3d::Identity();
  /// Of this pose's own error (not its accumulated drift), in the camera frame; zero if unknown.
  Eigen::Matrix3d position_covariance = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d orientation_covariance = Eigen::Matrix3d::Zero();
};

/// The pose of a sensor S in a frame M, from one of the named `sources.*`. M is the map for an
/// absolute source, and the source's own world for a relative one. It may come late.
struct FixSample {
  Time t = 0;
  int source = 0;  ///< a place in Estimator::source_names()
  Eigen::Vector3d p_MS = Eigen::Vector3d::Zero();
  Eigen::Matrix3d R_MS = Eigen::Matrix3d::Identity();  ///< not read if the kind is `position`
  /// Of this fix's own error, in M's axes; zero if unknown.
  Eigen::Matrix3d position_covariance = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d orientation_covariance = Eigen::Matrix3d::Zero();
};

/// The velocity of a sensor S in its own axes, from a named source of the kind `velocity`.
struct VelocitySample {
  Time t = 0;
  int source = 0;
  Eigen::Vector3d v_WS_S = Eigen::Vector3d::Zero();
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();  ///< zero if unknown
};

/// The distance to level ground along the ray given by the `range.*` settings.
struct RangeSample {
  Time t = 0;
  double range = 0;
};

/// The robot's own attitude output, used with `attitude.source: external`.
struct AttitudeSample {
  Time t = 0;
  Eigen::Matrix3d R_WI = Eigen::Matrix3d::Identity();
};

}  // namespace footing
