#include "io/stream/estimate_writer.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "io/stream/columns.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

using Format = RowWriter::Format;
using Digits = RowWriter::Digits;

Columns pose_columns() { return {"px", "py", "pz", "qw", "qx", "qy", "qz"}; }
Columns truth_columns() { return pose_columns() + Columns{"vx", "vy", "vz"}; }

// Where State::covariance holds the pairs that tilt and body velocity need.
constexpr std::array<std::array<int, 2>, 4> kCorrelated{{{3, 4}, {6, 7}, {6, 8}, {7, 8}}};

// Deviations and correlations, unlike variances, keep their digits in nine decimals.
void add_uncertainty(RowWriter& rows, const Eigen::Matrix<double, 9, 9>& covariance) {
  std::array<double, 9> deviation{};
  for (int i = 0; i < 9; ++i) {
    deviation[i] = std::sqrt(std::max(covariance(i, i), 0.0));
    rows.add(deviation[i]);
  }
  for (const auto& [i, j] : kCorrelated) {
    const double product = deviation[i] * deviation[j];
    rows.add(product > 0 ? covariance(i, j) / product : 0.0);
  }
}

Columns map_columns() {
  return suffixed({"map_"}, pose_columns() + Columns{"std_px", "std_py", "std_pz", "std_heading"});
}

void add_map_pose(RowWriter& rows, const MapPose& map) {
  if (!map.has_position) {
    static const std::size_t width = map_columns().size();
    for (std::size_t i = 0; i < width; ++i) rows.add(std::numeric_limits<double>::quiet_NaN());
    return;
  }
  rows.add_pose(map.p_MB, map.R_MB);
  for (int i = 0; i < 4; ++i) rows.add(std::sqrt(std::max(map.covariance(i, i), 0.0)));
}

Columns force_columns(const EstimateLayout& layout) {
  return suffixed(layout.feet, {".fx", ".fy", ".fz", ".cop_x", ".cop_y", ".cop_z"}) +
         xyz_columns("external_f") + xyz_columns("external_m") +
         suffixed(layout.joints, {".external_torque"});
}

void add_forces(RowWriter& rows, const EstimateLayout& layout, const State& state) {
  for (std::size_t foot = 0; foot < layout.feet.size(); ++foot) {
    rows.add(state.feet.at(foot).force_W);
    rows.add(state.feet.at(foot).centre_of_pressure_W);
  }
  rows.add(state.external_force_W);
  rows.add(state.external_moment_W);
  for (int joint = 0; joint < static_cast<int>(layout.joints.size()); ++joint)
    rows.add(joint < state.external_torque.size() ? state.external_torque[joint] : 0.0);
}

}  // namespace

EstimateWriter::EstimateWriter(const std::string& file, EstimateLayout layout)
    : rows_(file, has_extension(file, ".tum") ? Format::Tum : Format::Csv, Digits::NineDecimals),
      layout_(std::move(layout)) {}

void EstimateWriter::write(const State& state) {
  constexpr std::size_t kMostHeld = 2000;
  if (!has_begun_ && (state.has_forces || held_.size() == kMostHeld)) begin(state.has_forces);
  if (has_begun_) {
    write_row(state);
  } else {
    held_.push_back(state);
  }
}

void EstimateWriter::commit() {
  if (!has_begun_) begin(/*has_forces=*/false);
  rows_.commit();
}

void EstimateWriter::begin(bool has_forces) {
  has_begun_ = true;
  has_forces_ = has_forces;
  const Columns& feet = layout_.feet;
  const Columns axes{"x", "y", "z"};
  // Programs read these by position, so new columns go at the end.
  rows_.header(
      truth_columns() + suffixed({"body_v", "w", "gyro_bias_", "accel_bias_"}, axes) +
      suffixed(feet, {".contact", ".slip"}) + suffixed({"std_p", "std_r", "std_body_v"}, axes) +
      Columns{"corr_rxy", "corr_body_vxy", "corr_body_vxz", "corr_body_vyz", "trusted",
              "conditions"} +
      suffixed({"gravity_"}, axes) + Columns{"height_above_feet", "joint_delay", "camera_delay"} +
      suffixed(feet, {".contact_probability"}) + (layout_.has_map ? map_columns() : Columns{}) +
      (layout_.has_centre_of_mass ? suffixed({"com_p", "com_v"}, axes) : Columns{}) +
      (has_forces ? force_columns(layout_) : Columns{}));
  for (const State& state : std::exchange(held_, {})) write_row(state);
}

void EstimateWriter::write_row(const State& state) {
  rows_.begin(state.t);
  rows_.add_pose(state.p_WB, state.R_WB);
  if (!rows_.is_tum()) {
    rows_.add(state.v_WB_W);
    rows_.add(state.v_WB_B);
    rows_.add(state.w_WB_B);
    rows_.add(state.gyro_bias);
    rows_.add(state.accel_bias);
    for (std::size_t foot = 0; foot < layout_.feet.size(); ++foot) {
      rows_.add(state.feet.at(foot).contact ? 1 : 0);
      rows_.add(state.feet.at(foot).slipping ? 1 : 0);
    }
    add_uncertainty(rows_, state.covariance);
    rows_.add(state.health.trusted() ? 1 : 0);
    rows_.add(state.health.conditions);
    rows_.add(state.gravity_B);
    rows_.add(state.height_above_feet);
    rows_.add(state.joint_delay);
    rows_.add(state.camera_delay);
    for (std::size_t foot = 0; foot < layout_.feet.size(); ++foot) {
      rows_.add(state.feet.at(foot).contact_probability);
    }
    if (layout_.has_map) add_map_pose(rows_, state.map);
    if (layout_.has_centre_of_mass) {
      rows_.add(state.p_WG);
      rows_.add(state.v_WG_W);
    }
    if (has_forces_) add_forces(rows_, layout_, state);
  }
  rows_.end();
}

TruthWriter::TruthWriter(const std::string& file) : rows_(file, Format::Csv, Digits::Exact) {
  rows_.header(truth_columns());
}

void TruthWriter::write(const State& state) {
  rows_.begin(state.t);
  rows_.add_pose(state.p_WB, state.R_WB);
  rows_.add(state.v_WB_W);
  rows_.end();
}

PoseWriter::PoseWriter(const std::string& file)
    : rows_(file, has_extension(file, ".csv") ? Format::Csv : Format::Tum, Digits::Exact) {
  rows_.header(pose_columns() + covariance_columns());
}

void PoseWriter::write(const PoseSample& pose) {
  rows_.begin(pose.t);
  rows_.add_pose(pose.p_VC, pose.R_VC);
  if (!rows_.is_tum()) {
    rows_.add_matrix(pose.position_covariance);
    rows_.add_matrix(pose.orientation_covariance);
  }
  rows_.end();
}

}  // namespace footing
