// What the estimator gives back. Frames are named as in samples.hpp.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>

#include "footing/samples.hpp"

namespace footing {

/// What became of a sample. Anything but Ok means that it was left out.
enum class Status : std::uint8_t {
  Ok,
  NotFinite,    ///< holds a NaN or an infinity
  WrongSize,    ///< does not have one value for each joint or foot
  Repeated,     ///< has the stamp of the sample before it
  TooOld,       ///< came after its time could still be used
  Implausible,  ///< beyond what a robot can do, or not a rotation
  Unexpected,   ///< the configuration has no use for this stream
  Full,         ///< too many samples are waiting for the IMU, or constraints on one stage
};

/// One thing that is the matter with an estimate. docs/health.md says what to do about each.
enum class Condition : std::uint32_t {
  // The estimate is not to be trusted while one of these holds.
  Starting = 1U << 0U,      ///< tilt and velocity have not settled yet
  ImuGap = 1U << 1U,        ///< IMU samples were missing a moment ago
  ImuSaturated = 1U << 2U,  ///< the IMU was at the end of its range a moment ago
  ClockJump = 1U << 3U,     ///< time jumped a moment ago
  Unaided = 1U << 4U,       ///< neither legs nor vision have corrected the IMU for too long
  LegsDisagree = 1U << 5U,  ///< legs and IMU keep contradicting each other
  Uncertain = 1U << 6U,     ///< the covariance of velocity or tilt is too large
  // These are for information.
  JointsSilent = 1U << 16U,      ///< joints or foot positions have stopped
  ContactSilent = 1U << 17U,     ///< contacts or forces have stopped
  VisionSilent = 1U << 18U,      ///< poses have stopped
  RangeSilent = 1U << 19U,       ///< ranges have stopped
  VisionRejected = 1U << 20U,    ///< the latest pose was not used: an outlier, a jump or a repeat
  Slipping = 1U << 21U,          ///< a foot is slipping
  SampleRefused = 1U << 22U,     ///< a sample was left out a moment ago
  ConstraintsUnmet = 1U << 23U,  ///< the constraints contradict each other, or the solve was capped
  ContactUnused = 1U << 24U,   ///< forces or efforts arrive, but do not show which feet are loaded
  RangeUnused = 1U << 25U,     ///< ranges arrive, but do not find the ground
  SourceSilent = 1U << 26U,    ///< a named source has stopped, or has never been heard
  SourceRejected = 1U << 27U,  ///< a named source's latest sample was not used
};

/// Names in snake case, such as "not_finite" and "imu_gap".
const char* to_string(Status status) noexcept;
const char* to_string(Condition condition) noexcept;

struct Health {
  /// A sum of Condition values.
  std::uint32_t conditions = static_cast<std::uint32_t>(Condition::Starting);

  bool has(Condition condition) const {
    return (conditions & static_cast<std::uint32_t>(condition)) != 0;
  }
  /// Whether a controller may act on the estimate.
  bool trusted() const { return (conditions & 0xFFFFU) == 0; }
};

struct FootState {
  bool contact = false;
  bool slipping = false;
  Eigen::Vector3d p_WF = Eigen::Vector3d::Zero();
  /// The ground's push on the foot, while State::has_forces; else zero.
  Eigen::Vector3d force_W = Eigen::Vector3d::Zero();
  /// That the foot is planted and helps to carry the robot, from 0 to 1.
  double contact_probability = 0;
  /// Where that push acts, while State::has_forces. A flat foot's is at the height of its origin.
  Eigen::Vector3d centre_of_pressure_W = Eigen::Vector3d::Zero();
};

/// What became of a named source's latest sample.
enum class SourceStatus : std::uint8_t { Silent, Used, Rejected };

/// The base in the map M of the absolute sources. Unlike the odometry, it may jump.
struct MapPose {
  bool has_position = false;  ///< false until the first fix
  bool has_heading = false;   ///< with positions alone, false until the robot has moved
  Eigen::Vector3d p_MB = Eigen::Vector3d::Zero();
  Eigen::Matrix3d R_MB = Eigen::Matrix3d::Identity();
  /// Of the errors in p_MB and in the heading. Unaligned, so that no compiler flag moves it.
  Eigen::Matrix<double, 4, 4, Eigen::DontAlign> covariance = Eigen::Matrix4d::Zero();
};

/// Where an estimate starts, for a caller that knows.
struct InitialState {
  Eigen::Vector3d p_WB = Eigen::Vector3d::Zero();
  Eigen::Matrix3d R_WB = Eigen::Matrix3d::Identity();
  Eigen::Vector3d v_WB_W = Eigen::Vector3d::Zero();
  Eigen::Vector3d gyro_bias = Eigen::Vector3d::Zero();
  Eigen::Vector3d accel_bias = Eigen::Vector3d::Zero();
};

/// The estimate for the `base` link.
struct State {
  Time t = 0;
  Eigen::Vector3d p_WB = Eigen::Vector3d::Zero();
  Eigen::Matrix3d R_WB = Eigen::Matrix3d::Identity();
  Eigen::Vector3d v_WB_W = Eigen::Vector3d::Zero();      ///< velocity, world axes
  Eigen::Vector3d v_WB_B = Eigen::Vector3d::Zero();      ///< velocity, base axes
  Eigen::Vector3d w_WB_B = Eigen::Vector3d::Zero();      ///< angular rate, base axes
  Eigen::Vector3d gyro_bias = Eigen::Vector3d::Zero();   ///< IMU axes
  Eigen::Vector3d accel_bias = Eigen::Vector3d::Zero();  ///< IMU axes
  /// Of the errors in p_WB, in R_WB (a small rotation about the world's axes) and in v_WB_B.
  Eigen::Matrix<double, 9, 9> covariance = Eigen::Matrix<double, 9, 9>::Zero();
  int foot_count = 0;
  std::array<FootState, kMaxFeet> feet{};
  Health health;
  Eigen::Vector3d gravity_B{0, 0, -1};  ///< the direction of gravity, base axes
  /// Of the base over the soles of the feet that support it or, in the air, over the lowest foot.
  double height_above_feet = 0;
  double joint_delay = 0;   ///< s by which the IMU lags the joints
  double camera_delay = 0;  ///< s by which the IMU lags the poses

  /// The whole robot's centre of mass and its velocity, with `robot.centre_of_mass`; else zero.
  Eigen::Vector3d p_WG = Eigen::Vector3d::Zero();
  Eigen::Vector3d v_WG_W = Eigen::Vector3d::Zero();

  /// Whether the joints report efforts and the model has masses. Else all forces are zero.
  bool has_forces = false;
  /// What acts on the robot besides gravity and the feet's forces: a push, a payload, a rope.
  Eigen::Vector3d external_force_W = Eigen::Vector3d::Zero();
  Eigen::Vector3d external_moment_W = Eigen::Vector3d::Zero();  ///< about the base's origin
  /// What all contacts, the ground's too, exert on each joint. In the order of a JointSample.
  JointValues external_torque{};

  MapPose map;
  std::array<SourceStatus, kMaxSources> sources{};  ///< as in Estimator::source_names()
};

}  // namespace footing
