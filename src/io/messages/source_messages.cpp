#include "io/messages/source_messages.hpp"

namespace footing {
namespace {

template <int Rows, int Columns = Rows>
Eigen::Matrix<double, Rows, Columns> read_matrix(Wire& wire) {
  Eigen::Matrix<double, Rows, Columns> matrix;
  for (int i = 0; i < Rows * Columns; ++i) matrix(i / Columns, i % Columns) = wire.read<double>();
  return matrix;
}

void read_pose(Wire& wire, bool has_covariance, SourceMessage& message) {
  message.position = read_matrix<3, 1>(wire);
  const Eigen::Vector4d xyzw = read_matrix<4, 1>(wire);
  message.orientation = {xyzw.w(), xyzw.x(), xyzw.y(), xyzw.z()};
  if (!has_covariance) return;
  const Eigen::Matrix<double, 6, 6> covariance = read_matrix<6>(wire);
  message.position_covariance = covariance.topLeftCorner<3, 3>();
  message.orientation_covariance = covariance.bottomRightCorner<3, 3>();
}

void read_twist(Wire& wire, bool has_covariance, SourceMessage& message) {
  message.velocity = read_matrix<3, 1>(wire);
  wire.skip<double>(3);  // the angular rate, which the gyro knows better
  if (has_covariance) message.velocity_covariance = read_matrix<6>(wire).topLeftCorner<3, 3>();
}

void read_satellite_fix(Wire& wire, SourceMessage& message) {
  constexpr std::uint8_t kUnknownCovariance = 0;
  message.status = wire.read<std::int8_t>();  // NOLINT(*-signed-char-misuse): it is a number
  wire.skip<std::uint16_t>();                 // service
  const Eigen::Vector3d point = read_matrix<3, 1>(wire);
  message.geodetic = {point[0], point[1], point[2]};
  const Eigen::Matrix3d covariance = read_matrix<3>(wire);
  if (wire.read<std::uint8_t>() != kUnknownCovariance) message.position_covariance = covariance;
}

}  // namespace

bool can_feed(MessageType type, const NamedSource& source) {
  if (source.gives_velocities()) {
    return type == MessageType::Odometry || type == MessageType::TwistStamped ||
           type == MessageType::TwistWithCovarianceStamped;
  }
  if (is_pose(type) || type == MessageType::TransformStamped) return true;
  return !source.gives_poses() &&
         (type == MessageType::PointStamped || type == MessageType::NavSatFix);
}

bool suits_a_source(MessageType type) {
  return can_feed(type, NamedSource{"", "position"}) || can_feed(type, NamedSource{"", "velocity"});
}

const char* types_for(const NamedSource& source) {
  if (source.gives_velocities()) return "Odometry, TwistStamped or TwistWithCovarianceStamped";
  return source.gives_poses()
             ? "Odometry, PoseStamped, PoseWithCovarianceStamped or TransformStamped"
             : "NavSatFix, PointStamped, or any type of pose";
}

bool decode(Wire wire, MessageType type, SourceMessage& message) {
  message = {};
  message.t = wire.header();
  switch (type) {
    case MessageType::Odometry:
      wire.text();  // child_frame_id
      read_pose(wire, true, message);
      read_twist(wire, true, message);
      break;
    case MessageType::TransformStamped:
      wire.text();  // child_frame_id
      read_pose(wire, false, message);
      break;
    case MessageType::PoseStamped:
    case MessageType::PoseWithCovarianceStamped:
      read_pose(wire, type != MessageType::PoseStamped, message);
      break;
    case MessageType::TwistStamped:
    case MessageType::TwistWithCovarianceStamped:
      read_twist(wire, type != MessageType::TwistStamped, message);
      break;
    case MessageType::PointStamped:
      message.position = read_matrix<3, 1>(wire);
      break;
    case MessageType::NavSatFix:
      read_satellite_fix(wire, message);
      break;
    default:
      return false;
  }
  return wire.ok();
}

Eigen::Matrix3d stated_covariance(const Eigen::Matrix3d& sent, double noise) {
  // A first entry of -1 is how ROS says "unknown".
  if (!sent.allFinite() || sent(0, 0) < 0 || sent.diagonal().maxCoeff() <= 0) {
    return Eigen::Matrix3d::Zero();
  }
  Eigen::Matrix3d covariance = sent;
  for (int i = 0; i < 3; ++i) {
    if (covariance(i, i) <= 0) covariance(i, i) = noise * noise;
  }
  return covariance;
}

}  // namespace footing
