#include "tools/sim/simulation.hpp"

#include <algorithm>
#include <limits>

#include "core/config/vector.hpp"
#include "core/kinematics/kinematics.hpp"
#include "core/math/time.hpp"
#include "tools/sim/gaussian.hpp"
#include "tools/sim/leg_motion.hpp"

namespace footing {
namespace {

constexpr double kSetOffTime = 0.25;  // s; a hopper is up to speed before it leaves the ground
constexpr double kInFullStride = 5;   // s after setting off
constexpr double kRangeRate = 200;    // Hz
constexpr Time kNever = std::numeric_limits<Time>::max();

// In order of arrival, when they arrive together.
enum Stream : std::uint8_t { kCamera, kRange, kJoints, kContacts, kImu, kStreamCount };

struct Schedule {
  Time stamp() const { return to_nanoseconds(static_cast<double>(count) / rate); }

  double rate = 0;
  Time latency = 0;
  std::int64_t count = 0;
  Time due = kNever;
};

const SimOptions& checked(const SimOptions& options) {
  const bool rates = options.rate > 0 && options.rate <= 1e6 && options.vision_rate >= 0 &&
                     options.vision_rate <= 1e6;
  if (!rates) throw Error("a simulation's rates must be positive and at most 1 MHz");
  if (!(options.duration > 0)) throw Error("a simulation's duration must be positive");
  return options;
}

}  // namespace

class Simulation::Impl {
 public:
  explicit Impl(const SimOptions& options)
      : options_(checked(options)),
        robot_(make_sim_robot(options.kind)),
        end_(to_nanoseconds(std::min(options.duration, 1e9))) {
    configure();
    const Kinematics kinematics(config);
    names.joints = kinematics.joint_names();
    for (int leg = 0; leg < kinematics.foot_count(); ++leg) {
      legs_.emplace_back(robot_, leg, kinematics.to_foot(leg));
    }
    for (int stream = 0; stream < kStreamCount; ++stream)
      random_.emplace_back(options.seed, stream);
    gyro_bias_ = random_[kImu].draw3(options.noise.gyro_bias);
    accel_bias_ = random_[kImu].draw3(options.noise.accel_bias);

    start(kCamera, options.vision_rate, to_nanoseconds(options.vision_latency));
    if (robot_.gait.hops) start(kRange, std::min(kRangeRate, options.rate), 0);
    for (const Stream stream : {kJoints, kContacts, kImu}) start(stream, options.rate, 0);
    // Like a visual odometry's, the camera's world is its first pose.
    const BodyMotion first = camera_at(0);
    R_VW_ = first.R.transpose();
    p_VC_ = Vec3::Zero();
    p_WC_ = first.p;
  }

  bool next(Arrival& arrival) {
    auto* const first =
        std::min_element(schedules_.begin(), schedules_.end(),
                         [](const auto& a, const auto& b) { return a.due < b.due; });
    if (first->due > end_) return false;
    const Time t = first->stamp();
    arrival.arrived = first->due;
    switch (first - schedules_.begin()) {
      case kCamera:
        arrival.sample = pose(t);
        break;
      case kRange:
        arrival.sample = range(t);
        break;
      case kJoints:
        arrival.sample = joints(t);
        break;
      case kContacts:
        arrival.sample = contacts(t);
        break;
      default:
        arrival.sample = imu(t);
    }
    ++first->count;
    first->due = first->stamp() + first->latency;
    return true;
  }

  double progress() const {
    return std::min(1.0, to_seconds(schedules_[kImu].due) / options_.duration);
  }

  State truth(Time t) {
    const BodyMotion& base = base_at(t);
    State state;
    state.t = t;
    state.p_WB = base.p;
    state.R_WB = base.R;
    state.v_WB_W = base.v;
    state.v_WB_B = base.R.transpose() * base.v;
    state.w_WB_B = base.R.transpose() * base.w;
    state.gyro_bias = gyro_bias_;
    state.accel_bias = accel_bias_;
    state.health.conditions = 0;
    for (LegMotion& leg : legs_) {
      const FootMotion foot = leg.foot(clock_at(t).value);
      state.feet[state.foot_count].p_WF = foot.p;
      state.feet[state.foot_count++].contact = foot.contact;
    }
    return state;
  }

  Config config;
  Names names;

 private:
  void configure() {
    config.model = robot_.model;
    config.set("robot.base", "base");
    config.set("robot.imu", "imu");
    for (const SimLeg& leg : robot_.legs) names.feet.push_back(leg.foot);
    config.set_list("robot.feet", names.feet);
    config.set("robot.foot_radius", robot_.foot_radius);
    if (options_.vision_rate > 0) {
      config.set("vision.latency", options_.vision_latency);
      config.set("vision.camera_in_imu.xyz", "[0.15, 0, 0.02]");
      config.set("vision.camera_in_imu.rpy", "[-1.5707963, 0, -1.5707963]");  // looking along x
    }
    if (robot_.gait.hops) {
      config.set("range.origin", "[0.06, 0, -0.05]");
      config.set("range.direction", "[0, 0, -1]");
    }
    const auto vector = [&](const char* key) { return vector_setting(config, key); };
    p_IC_ = vector("vision.camera_in_imu.xyz");
    R_IC_ = from_rpy(vector("vision.camera_in_imu.rpy"));
    range_origin_ = vector("range.origin");
    range_direction_ = vector("range.direction");
  }

  void start(Stream stream, double rate, Time latency) {
    if (rate > 0) schedules_[stream] = {rate, latency, 0, latency};
  }

  Jet clock_at(Time t) const {
    const double wait = options_.start_in_motion ? -kInFullStride : options_.rest;
    return run_up(Jet{to_seconds(t) - wait, 1}, kSetOffTime);
  }

  const BodyMotion& base_at(Time t) {
    if (t != base_time_) base_ = base_motion(robot_.gait, clock_at(t));
    base_time_ = t;
    return base_;
  }

  BodyMotion imu_at(Time t) { return base_at(t).carrying(robot_.R_BI, robot_.p_BI); }
  BodyMotion camera_at(Time t) { return imu_at(t).carrying(R_IC_, p_IC_); }

  ImuSample imu(Time t) {
    const SimNoise& noise = options_.noise;
    Gaussian& random = random_[kImu];
    const double root_rate = std::sqrt(options_.rate);
    gyro_bias_ += random.draw3(noise.gyro_bias_walk / root_rate);
    accel_bias_ += random.draw3(noise.accel_bias_walk / root_rate);
    const BodyMotion motion = imu_at(t);
    const Vec3 specific_force = motion.a + kSimGravity * Vec3::UnitZ();
    return {t, motion.R.transpose() * motion.w + gyro_bias_ + random.draw3(noise.gyro * root_rate),
            motion.R.transpose() * specific_force + accel_bias_ +
                random.draw3(noise.accel * root_rate)};
  }

  JointSample joints(Time t) {
    JointSample sample;
    sample.t = t;
    const int count = static_cast<int>(names.joints.size());
    sample.position.resize(count);
    sample.velocity.resize(count);
    const Jet clock = clock_at(t);
    for (LegMotion& leg : legs_) leg.follow(base_at(t), leg.foot(clock.value), clock.rate, sample);
    for (int joint = 0; joint < count; ++joint) {
      sample.position[joint] += random_[kJoints].draw(options_.noise.joint_position);
      sample.velocity[joint] += random_[kJoints].draw(options_.noise.joint_velocity);
    }
    return sample;
  }

  ContactSample contacts(Time t) {
    ContactSample sample;
    sample.t = t;
    sample.contact.resize(static_cast<int>(legs_.size()));
    const double clock = clock_at(t).value;
    for (int leg = 0; leg < sample.contact.size(); ++leg) {
      sample.contact[leg] = legs_[leg].foot(clock).contact ? 1 : 0;
    }
    return sample;
  }

  RangeSample range(Time t) {
    const BodyMotion ray = imu_at(t).carrying(Mat3::Identity(), range_origin_);
    const double distance = -ray.p.z() / (ray.R * range_direction_).z();
    return {t, distance + random_[kRange].draw(options_.noise.range)};
  }

  // The odometry drifts as it adds up each step, and each pose has an error of its own besides.
  PoseSample pose(Time t) {
    const SimNoise& noise = options_.noise;
    Gaussian& random = random_[kCamera];
    const double root_rate = std::sqrt(options_.vision_rate);
    const BodyMotion camera = camera_at(t);
    p_VC_ += R_VW_ * (camera.p - p_WC_) + random.draw3(noise.camera_position_walk / root_rate);
    p_WC_ = camera.p;
    R_VW_ =
        renormalised(R_VW_ * exp_rotation(random.draw3(noise.camera_rotation_walk / root_rate)));
    PoseSample sample;
    sample.t = t;
    sample.p_VC = p_VC_ + random.draw3(noise.camera_position);
    sample.R_VC = R_VW_ * camera.R * exp_rotation(random.draw3(noise.camera_rotation));
    return sample;
  }

  SimOptions options_;
  SimRobot robot_;
  Time end_;
  Mat3 R_IC_;
  Vec3 p_IC_, range_origin_, range_direction_;

  std::vector<LegMotion> legs_;
  std::array<Schedule, kStreamCount> schedules_;
  std::vector<Gaussian> random_;
  Time base_time_ = kNever;
  BodyMotion base_;
  Vec3 gyro_bias_, accel_bias_;
  Mat3 R_VW_;
  Vec3 p_VC_, p_WC_;  // at the latest pose
};

Simulation::Simulation(const SimOptions& options) : impl_(std::make_unique<Impl>(options)) {}
Simulation::~Simulation() = default;

const Config& Simulation::config() const { return impl_->config; }
const Names& Simulation::names() const { return impl_->names; }
bool Simulation::next(Arrival& arrival) { return impl_->next(arrival); }
double Simulation::progress() const { return impl_->progress(); }
State Simulation::truth(Time t) const { return impl_->truth(t); }

}  // namespace footing
