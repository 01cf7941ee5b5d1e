#include "core/sensors/linear_output.hpp"

#include <algorithm>
#include <cmath>

namespace footing {

// What is not in the horizon, such as the attitude when decoupled, is taken as known.
inline void LinearOutput::add_term(int block, const Vec3& weight) {
  if (!stage_.horizon.has(block) || weight.isZero(0)) return;
  for (int i = 0; i < terms_.term_count; ++i) {
    if (terms_.blocks[i] != block) continue;
    terms_.weights[i] += weight;
    return;
  }
  terms_.add(block, weight);
}

LinearOutput& LinearOutput::p_WB(const Vec3& weight) {
  const Vec3 p_IB_W = stage_.body.R_WI * base_.p_IL;
  value_ += weight.dot(stage_.body.p_WI + p_IB_W);
  add_term(block::kPosition, weight);
  add_term(block::kAttitude, p_IB_W.cross(weight));
  return *this;
}

// All but the attitude's part. Returns the base's velocity.
inline Vec3 LinearOutput::add_velocity(const Vec3& weight_W) {
  const Body& body = stage_.body;
  const Vec3 w_WI_I = stage_.imu.gyro - body.gyro_bias;
  Vec3 velocity = body.v_WI + body.R_WI * (w_WI_I.cross(base_.p_IL) + base_.v_IL);
  value_ += weight_W.dot(velocity);
  add_term(block::kVelocity, weight_W);
  add_term(block::kGyroBias, (body.R_WI.transpose() * weight_W).cross(base_.p_IL));
  return velocity;
}

LinearOutput& LinearOutput::v_WB_W(const Vec3& weight) {
  add_term(block::kAttitude, add_velocity(weight).cross(weight));
  return *this;
}

// An error of attitude turns the velocity and the base's axes alike.
LinearOutput& LinearOutput::v_WB_B(const Vec3& weight) {
  add_velocity(stage_.body.R_WI * (base_.R_IL * weight));
  return *this;
}

LinearOutput& LinearOutput::gyro_bias(const Vec3& weight) {
  value_ += weight.dot(stage_.body.gyro_bias);
  add_term(block::kGyroBias, weight);
  return *this;
}

LinearOutput& LinearOutput::accel_bias(const Vec3& weight) {
  value_ += weight.dot(stage_.body.accel_bias);
  add_term(block::kAccelBias, weight);
  return *this;
}

// A swing foot is not in the horizon: it is where the joints put it.
LinearOutput& LinearOutput::p_WF(int foot, const Vec3& weight) {
  const Body& body = stage_.body;
  const Anchor& anchor = body.anchors[foot];
  const Vec3 p_IF_W =
      anchor.has_point ? anchor.p_IA_W : Vec3(body.R_WI * legs_.tracked.feet[foot].p_IF);
  value_ += weight.dot(body.p_WI + p_IF_W);
  add_term(block::kPosition, weight);
  add_term(block::kAttitude, p_IF_W.cross(weight));
  add_term(block::anchor_point(foot), weight);
  return *this;
}

LinearOutput& LinearOutput::all_of(const Constraint& constraint) {
  p_WB(constraint.p_WB).v_WB_W(constraint.v_WB_W).v_WB_B(constraint.v_WB_B);
  gyro_bias(constraint.gyro_bias).accel_bias(constraint.accel_bias);
  for (int foot = 0; foot < legs_.tracked.feet.size(); ++foot) {
    p_WF(foot, constraint.p_WF[foot]);
  }
  return *this;
}

void LinearOutput::write_bound(double lower, double upper, double sigma) {
  terms_.lower = lower - value_;
  terms_.upper = upper - value_;
  terms_.sigma = sigma;
  stage_.horizon.bound(terms_);
}

// The terms in the first of three rows.
Rows LinearOutput::as_rows(int first_term, int end_term) const {
  Rows rows;
  for (int i = first_term; i < std::min(end_term, terms_.term_count); ++i) {
    Mat3 matrix = Mat3::Zero();
    matrix.row(0) = terms_.weights[i];
    rows.add(terms_.blocks[i], matrix);
  }
  return rows;
}

void LinearOutput::append_to(Rows& rows, double target, double variance) const {
  const int row = rows.count++;
  rows.value[row] = target - value_;
  rows.noise(row, row) = variance;
  for (int i = 0; i < terms_.term_count; ++i) {
    int term = 0;
    while (term < rows.term_count && rows.terms[term].block != terms_.blocks[i]) ++term;
    if (term == rows.term_count) rows.add(terms_.blocks[i], Mat3::Zero());
    matrix_of(rows.terms[term]).row(row) = terms_.weights[i];
  }
}

bool LinearOutput::write_equality(double target, double variance) {
  constexpr double kTolerance = 1e-6;
  constexpr int kDirect = Rows::kMaxTerms - 1;
  Horizon& horizon = stage_.horizon;
  Rows rows = as_rows(0, kDirect);
  const bool is_long = terms_.term_count > kDirect;
  if (is_long) {  // the other terms are summed in a block that is free by now
    horizon.assign(block::kDeltaP, as_rows(kDirect, kDirect + Rows::kMaxTerms));
    horizon.increment(block::kDeltaP, as_rows(kDirect + Rows::kMaxTerms, Bound::kMaxTerms));
    rows.add(block::kDeltaP, 1.0);
  }
  rows.count = 1;
  rows.value.x() = target - value_;
  rows.noise(0, 0) = variance;
  horizon.observe(rows);

  double size = 0;
  for (int i = 0; i < terms_.term_count; ++i) size += terms_.weights[i].lpNorm<1>();
  const bool is_met =
      variance > 0 || std::abs(horizon.innovation(rows).residual.x()) <= kTolerance * size;
  if (is_long) horizon.drop(block::kDeltaP);
  return is_met;
}

}  // namespace footing
