#include "live/output_messages.hpp"

#include <Eigen/Geometry>

#include "live/cdr_writer.hpp"

namespace footing::live {
namespace {

using Covariance = Eigen::Matrix<double, 6, 6, Eigen::RowMajor>;

// An Odometry and a TransformStamped both begin with this.
void write_framed_pose(CdrWriter& out, Time t, const std::string& parent, const std::string& child,
                       const Eigen::Vector3d& position, const Eigen::Matrix3d& rotation) {
  out.header(t, parent);
  out.text(child);
  out.numbers(position.data(), 3);
  const Eigen::Quaterniond q = Eigen::Quaterniond(rotation).normalized();
  out.numbers(q.coeffs().data(), 4);  // x, y, z, w, as in ROS
}

}  // namespace

void encode_odometry(const State& state, double rate_variance, const FrameNames& frames,
                     std::string& bytes) {
  // REP 103 wants position, then rotation about the fixed axes, which is how State has them.
  const Covariance of_pose = state.covariance.topLeftCorner<6, 6>();
  Covariance of_twist = rate_variance * Covariance::Identity();
  of_twist.topLeftCorner<3, 3>() = state.covariance.bottomRightCorner<3, 3>();

  CdrWriter out(bytes);
  write_framed_pose(out, state.t, frames.odom, frames.base, state.p_WB, state.R_WB);
  out.numbers(of_pose.data(), 36);
  out.numbers(state.v_WB_B.data(), 3);
  out.numbers(state.w_WB_B.data(), 3);
  out.numbers(of_twist.data(), 36);
  out.finish();
}

void encode_tf(Time t, const std::vector<Transform>& transforms, std::string& bytes) {
  CdrWriter out(bytes);
  out.length(transforms.size());
  for (const Transform& one : transforms) {
    write_framed_pose(out, t, one.parent, one.child, one.pose.translation(), one.pose.linear());
  }
  out.finish();
}

void encode_wrench(Time t, const std::string& frame, const Eigen::Vector3d& force,
                   const Eigen::Vector3d& moment, std::string& bytes) {
  CdrWriter out(bytes);
  out.header(t, frame);
  out.numbers(force.data(), 3);
  out.numbers(moment.data(), 3);
  out.finish();
}

void encode_diagnostics(Time t, const Diagnoses& diagnoses, const std::string& hardware,
                        std::string& bytes) {
  CdrWriter out(bytes);
  out.header(t, "");
  out.length(diagnoses.size());
  for (const Diagnosis& diagnosis : diagnoses) {
    out.number(static_cast<std::uint8_t>(diagnosis.level));
    out.text("footing: " + diagnosis.name);
    out.text(diagnosis.message);
    out.text(hardware);
    out.length(diagnosis.values.size());
    for (const auto& [key, value] : diagnosis.values) {
      out.text(key);
      out.text(value);
    }
  }
  out.finish();
}

}  // namespace footing::live
