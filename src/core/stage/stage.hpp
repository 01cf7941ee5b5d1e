// What a sensor sees when it writes its rows into a stage.
//
// The horizon's blocks are errors around the estimate in `Body`, in the world's axes. With
// E = exp_rotation(attitude block), the truth is
//   R_WI = E R,   v_WI = E (v + velocity block),   p_WI = p + position block,
// and for an anchor  p_IA_W = E (p + point block),   R_WA = E exp_rotation(rotation block) R.
// Turning the whole world about the vertical changes only the attitude and position blocks, and no
// sensor of relative motion has a term on heading or position, so none can inform them.
#pragma once

#include "core/horizon/horizon.hpp"
#include "core/stage/history.hpp"
#include "footing/samples.hpp"

namespace footing {

namespace block {
inline constexpr int kPosition = 0;
inline constexpr int kVelocity = 1;
inline constexpr int kAccelBias = 2;
inline constexpr int kAttitude = 3;  // these three only when coupled
inline constexpr int kGyroBias = 4;
inline constexpr int kDelay = 5;
inline constexpr int kDeltaP = 6;  // these two only during a prediction: the stage's own motion
inline constexpr int kDeltaTheta = 7;
constexpr int anchor_point(int anchor) { return 8 + 2 * anchor; }
constexpr int anchor_rotation(int anchor) { return 9 + 2 * anchor; }
}  // namespace block

// Something that stays put in the world for a while: a stance foot, or the camera's last pose. It
// is kept relative to the IMU, so its variance stays small however far the robot has walked.
struct Anchor {
  bool has_point = false;
  bool has_rotation = false;
  Vec3 p_IA_W = Vec3::Zero();
  Mat3 R_WA = Mat3::Identity();
};

// The streams whose delay against the IMU is estimated: indices into block::kDelay.
enum DelayedStream : std::uint8_t { kJoints, kCamera, kSources };

// The IMU's own state.
struct Motion {
  Mat3 R_WI = Mat3::Identity();
  Vec3 v_WI = Vec3::Zero();
  Vec3 p_WI = Vec3::Zero();
  Vec3 gyro_bias = Vec3::Zero();
  Vec3 accel_bias = Vec3::Zero();
  Vec3 delay = Vec3::Zero();  // s by which the IMU lags each DelayedStream
};

struct Body : Motion {
  Body(Arena& room, int anchor_count) : anchors(room, anchor_count) {}

  List<Anchor> anchors;  // one for each foot, the camera's, and each relative source's
  Vec3 delay_widening = Vec3::Zero();  // the variance that has been added to their prior
  bool knows_height = false;           // whether anything has tied the height to the ground's
};

// How wrong a tilt taken from the accelerometer of a moving robot may be, in radians.
inline constexpr double kStartTilt = 0.2;
inline constexpr double kTypicalSpeed = 1;  // m/s

// Standard deviations at a start.
struct StartError {
  double tilt = kStartTilt;
  double velocity = kTypicalSpeed;
};

// Times in a stage are seconds since the first IMU sample. This one is before any of them.
inline constexpr double kNever = -1e9;

struct Stage {
  Stage(Horizon& horizon_in, Body& body_in, const History& history_in, StageIndex index_in,
        const Parameters& parameters);

  // The newest stage whose samples of the stream the IMU has caught up with.
  StageIndex due(DelayedStream stream) const;
  // What the IMU has read since a sample's stamp. The second form allows for the stream's delay.
  Lookback since(Time stamp) const;
  Lookback since(Time stamp, DelayedStream stream) const;
  Mat3 turn_back_to(const Lookback& then) const;  // R_WI now, transposed, times R_WI then
  // The IMU's attitude, its position relative to now, and its velocity, at that earlier time.
  Mat3 attitude_at(const Lookback& then) const { return body.R_WI * turn_back_to(then); }
  Vec3 offset_at(const Lookback& then) const;
  Vec3 velocity_at(const Lookback& then) const;
  Vec3 angular_rate_at(const Lookback& then) const {
    return body.R_WI * (then.gyro - body.gyro_bias);
  }
  // A term on block::kDelay, for a quantity that changes at this rate.
  static Mat3 by_delay(DelayedStream stream, const Vec3& rate) {
    Mat3 term;
    for (int i = 0; i < 9; ++i) term(i) = i / 3 == stream ? rate[i % 3] : 0;
    return term;
  }

  // The sum over the three axes.
  double velocity_variance() const { return horizon.variances(block::kVelocity).sum(); }
  // The sum over the two horizontal axes. Zero when decoupled.
  double tilt_variance() const { return horizon.variances(block::kAttitude).head<2>().sum(); }

  void release(int anchor);
  void release_all();
  // Lets the next measurement of height set it, whatever it was.
  void forget_height();

  Horizon& horizon;
  Body& body;
  const History& history;
  StageIndex index;
  const Readings& readings;
  const ImuIncrement& imu;
  double t;
  double gravity;
  bool coupled;
  Vec3 delta_p = Vec3::Zero();      // predicted, since the stage before
  Mat3 delta_R = Mat3::Identity();  // likewise: R_WI before, transposed, times R_WI now
  bool hides_heading = false;       // the z of block::kDeltaTheta reaches the attitude alone
};

// Applies errors, given as error(block), to the estimate.
template <class Errors>
Mat3 correct(Motion& motion, bool coupled, const Errors& error) {
  motion.p_WI += error(block::kPosition);
  motion.v_WI += error(block::kVelocity);
  motion.accel_bias += error(block::kAccelBias);
  if (!coupled) return Mat3::Identity();
  const Vec3 limit = motion.delay.cwiseAbs().cwiseMax(kLongestDelay);  // the user may state more
  motion.delay = (motion.delay + error(block::kDelay)).cwiseMax(-limit).cwiseMin(limit);
  motion.gyro_bias += error(block::kGyroBias);
  const Vec3 rotation = error(block::kAttitude);
  Mat3 E = exp_rotation(rotation);
  motion.v_WI = E * motion.v_WI;
  motion.R_WI = E * motion.R_WI;
  return E;
}

}  // namespace footing
