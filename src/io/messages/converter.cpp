#include "io/messages/converter.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <utility>

#include "io/messages/naming.hpp"

namespace footing {
namespace {

std::optional<Eigen::Matrix3d> rotation_of(const QuaternionValues& values) {
  const Eigen::Quaterniond q(values[0], values[1], values[2], values[3]);
  if (std::abs(q.norm() - 1) > 0.1)
    return std::nullopt;  // a NaN goes on, for the estimator to count
  return q.normalized().toRotationMatrix();
}

std::size_t sample_index(Stream stream) {
  static const std::array<Sample, 7> kByStream{ImuSample{},     JointSample{}, FeetSample{},
                                               ContactSample{}, ForceSample{}, PoseSample{},
                                               RangeSample{}};
  return kByStream.at(static_cast<std::size_t>(stream)).index();
}

// Empty if the list is too short.
template <class Ours>
Ours in_our_order(const std::vector<double>& list, const Order& order) {
  Ours values;
  values.resize(static_cast<int>(order.index.size()));
  for (int i = 0; i < values.size(); ++i) {
    if (order.index[i] >= list.size()) return {};
    values[i] = list[order.index[i]];
  }
  return values;
}

bool looks_like_forces(const FootValues& values) {
  for (int i = 0; i < values.size(); ++i) {
    if (std::abs(values[i]) > 2) return true;
  }
  return false;
}

}  // namespace

Converter::Converter(const Selection& selection, const Config& config, const Names& names,
                     SharedMap map)
    : names_(names),
      map_(map ? std::move(map) : std::make_shared<LocalMap>(config)),
      external_attitude_(config.text("attitude.source") == "external"),
      needs_effort_(config.text("contact.source") == "torques"),
      needs_forces_(config.text("contact.source") == "forces"),
      joint_rounds_(names.joints.size()),
      joints_(names.joints, config.list("topics.joint_names")),
      force_rounds_(names.feet.size()) {
  if (names.joints.size() > kMaxJoints || names.feet.size() > kMaxFeet) {
    throw Error(fmt::format("a robot has at most {} joints and {} feet", kMaxJoints, kMaxFeet));
  }
  forces_.force.resize(static_cast<int>(names.feet.size()));

  const std::vector<Subscription>& all = selection.subscriptions;
  const auto timed = std::count_if(all.begin(), all.end(),
                                   [](const Subscription& one) { return !is_array(one.type); });
  for (const Subscription& one : all) {
    Input input{one, {}, {}, TickClock(timed > 1, one.type >= MessageType::LeggedLowState)};
    if (is_vendors(one.type)) {
      try {
        input.decoder.emplace(one.type, one.topic.definition);
      } catch (const Error& error) {
        throw Error(fmt::format("{} cannot be read: {}", printable(one.topic.name), error.what()));
      }
      if (one.feeds(Stream::Joints)) input.motors = motor_order(one.type, config, names);
    }
    if (one.type != MessageType::WrenchStamped &&
        (one.feeds(Stream::Feet) || one.feeds(Stream::Contacts) || one.feeds(Stream::Forces))) {
      input.feet = foot_order(one.type, config, names);
    }
    inputs_.push_back(std::move(input));
  }
}

const std::vector<Arrival>& Converter::convert(std::size_t subscription, Encoding encoding,
                                               std::string_view bytes, Time arrived) {
  out_.clear();
  arrived_ = std::clamp<Time>(arrived, 0, kLatestArrival);
  Input& input = inputs_.at(subscription);
  ++input.messages;
  const MessageType type = input.subscription.type;
  const Wire wire(encoding, bytes);
  bool decoded = false;
  if (type == MessageType::Imu) decoded = convert_imu(input, wire);
  if (type == MessageType::JointState) decoded = convert_joints(input, wire);
  if (type == MessageType::WrenchStamped) decoded = convert_wrench(input, wire);
  if (type == MessageType::Range) decoded = convert_range(input, wire);
  if (input.subscription.feeds(Stream::Poses)) decoded = convert_pose(input, wire);
  if (!input.subscription.sources.empty()) decoded = convert_sources(input, wire);
  if (is_array(type)) decoded = convert_array(input, wire);
  if (is_vendors(type)) decoded = convert_vendors(input, wire);
  if (!decoded) {
    count(input, Fault::Bytes, [&] {
      if (bytes.empty()) return fmt::format("not a valid {}; the first is empty", type_name(type));
      const bool may_differ = is_vendors(type) && input.subscription.topic.definition.empty();
      return fmt::format("not a valid {}{}", type_name(type),
                         may_differ ? ", or of another release than the one that footing knows; an "
                                      "MCAP or ROS 1 bag tells the release"
                                    : "");
    });
  }

  for (Arrival& arrival : out_) {
    arrival.arrived = clock_.known() ? clock_.on_imu_clock(arrived_) : stamp(arrival.sample);
    if (last_arrival_ && slightly_before(arrival.arrived, *last_arrival_)) {
      arrival.arrived = *last_arrival_;
    }
    last_arrival_ = arrival.arrived;
    delivered_[arrival.sample.index()] = true;
  }
  return out_;
}

bool Converter::convert_imu(Input& input, Wire wire) {
  ImuMessage message;
  if (!decode(wire, message)) return false;
  message.sample.t = checked_stamp(input, message.sample.t);
  if (message.has_accel) last_accel_ = message.sample;
  constexpr Time kLongestHold = 100'000'000;
  if (!message.has_gyro) {
    if (delivered_[sample_index(Stream::Imu)]) return true;
    count(input, Fault::HalfImu, [] {
      return "no gyro: angular_velocity_covariance[0] is -1; name an IMU with one in topics.imu";
    });
  } else if (last_accel_ && std::abs(message.sample.t - last_accel_->t) <= kLongestHold) {
    message.sample.accel = last_accel_->accel;
    forgive_start(Stream::Imu);
    add_imu(input, message);
  } else {
    count(input, Fault::HalfImu, [] {
      return "no accelerometer: linear_acceleration_covariance[0] is -1; name an IMU with one in "
             "topics.imu";
    });
  }
  return true;
}

void Converter::add_imu(Input& input, const ImuMessage& message) {
  clock_.imu_arrived(message.sample.t, arrived_);
  if (waiting_) add_array(*waiting_->input, waiting_->values, waiting_->arrived);
  waiting_.reset();
  if (external_attitude_) {
    if (const std::optional<Eigen::Matrix3d> R_WI = rotation_of(message.orientation)) {
      add(AttitudeSample{message.sample.t, *R_WI});
    } else {
      count(input, Fault::Rotation, [] { return "no orientation; set attitude.source to filter"; });
    }
  }
  add(message.sample);
}

bool Converter::convert_joints(Input& input, Wire wire) {
  JointStateMessage& message = joint_state_;
  if (!decode(wire, message)) return false;
  const std::size_t size = message.names.size();
  if (message.position.size() != size) {
    count(input, Fault::Size,
          [&] { return fmt::format("{} names but {} positions", size, message.position.size()); });
    return true;
  }
  const Assembler::Slots slots = joints_.match(message);
  if (slots.none()) {
    count(input, Fault::Foreign, [&] { return lacking_joint(0); });
    return true;
  }
  const Time t = checked_stamp(input, message.t);
  if (joint_rounds_.begins_round(t, slots)) close_joints(input);
  joints_.take(message);
  joint_rounds_.add(t, slots);
  if (joint_rounds_.complete()) close_joints(input);
  return true;
}

void Converter::close_joints(Input& input) {
  const Time t = joint_rounds_.close();
  if (const std::optional<std::size_t> slot = joint_rounds_.missing()) {
    count(input, Fault::Lacks, [&] { return lacking_joint(*slot); });
    return;
  }
  const JointSample sample = joints_.sample(t);
  if (needs_effort_ && sample.effort.empty()) {
    count(input, Fault::NoEffort, [] { return "no effort, which contact.source: torques needs"; });
  } else {
    forgive_start(Stream::Joints);
    add(sample);
  }
}

// It is no fault that the first parts of a sample came before the others.
void Converter::forgive_start(Stream stream) {
  constexpr std::size_t kMostEarly = 16;
  if (delivered_[sample_index(stream)]) return;
  for (Input& input : inputs_) {
    const auto early = input.faults.find(stream == Stream::Imu ? Fault::HalfImu : Fault::Lacks);
    if (input.subscription.feeds(stream) && early != input.faults.end() &&
        early->second.count <= kMostEarly) {
      input.faults.erase(early);
    }
  }
}

std::string Converter::lacking_joint(std::size_t slot) const {
  const std::string& joint = names_.joints[slot];
  const std::vector<std::string> others = joints_.other_names();
  std::string text = fmt::format("no recent position of the URDF's joint '{}'", joint);
  if (!others.empty()) text += fmt::format(" (other joints there: {})", fmt::join(others, ", "));
  return text + "; give its name there in topics.joint_names, or list more topics in topics.joints";
}

bool Converter::convert_wrench(Input& input, Wire wire) {
  WrenchMessage message;
  if (!decode(wire, message)) return false;
  const Time t = checked_stamp(input, message.t);
  const auto slots = Assembler::Slots().set(input.subscription.foot);
  if (force_rounds_.begins_round(t, slots)) close_forces(input);
  // The length, because neither the sensor's axes nor its sign are known.
  forces_.force[static_cast<int>(input.subscription.foot)] = message.force.norm();
  force_rounds_.add(t, slots);
  if (force_rounds_.complete()) close_forces(input);
  return true;
}

void Converter::close_forces(Input& input) {
  forces_.t = force_rounds_.close();
  if (const std::optional<std::size_t> foot = force_rounds_.missing()) {
    count(input, Fault::Lacks, [&] {
      return fmt::format("no recent force of '{}'; check its topic", names_.feet[*foot]);
    });
  } else {
    forgive_start(Stream::Forces);
    add(forces_);
  }
}

bool Converter::convert_array(Input& input, Wire wire) {
  if (!decode(wire, input.subscription.type, array_)) return false;
  if (array_.size() != input.feet.size) {
    count(input, Fault::Size, [&] {
      return fmt::format("{} values for {} feet; set topics.foot_order, or {} to another or none",
                         array_.size(), input.feet.size, topic_key(input.subscription.streams[0]));
    });
    return true;
  }
  const auto values = in_our_order<FootValues>(array_, input.feet);
  if (input.subscription.feeds(Stream::Contacts) && looks_like_forces(values)) {
    count(input, Fault::NotFlags, [] {
      return "contacts far outside 0 to 1; if they are forces, name the topic in topics.forces";
    });
  } else if (clock_.known()) {
    add_array(input, values, arrived_);
  } else {
    waiting_ = Waiting{&input, arrived_, values};
  }
  return true;
}

void Converter::add_array(Input& input, const FootValues& values, Time arrived) {
  const Time t = stamp_by_arrival(input, arrived);
  if (input.subscription.feeds(Stream::Contacts)) {
    add(ContactSample{t, values});
  } else {
    add(ForceSample{t, values});
  }
}

bool Converter::convert_pose(Input& input, Wire wire) {
  PoseMessage message;
  if (!decode(wire, input.subscription.type, message)) return false;
  // A ROS covariance holds the drift since the start, which is not what PoseSample asks for.
  if (const std::optional<Eigen::Matrix3d> R_VC = rotation_of(message.orientation)) {
    add(PoseSample{checked_stamp(input, message.t), message.position, *R_VC});
  } else {
    count(input, Fault::Rotation, [] { return "an orientation that is not a unit quaternion"; });
  }
  return true;
}

bool Converter::convert_sources(Input& input, Wire wire) {
  SourceMessage message;
  if (!decode(wire, input.subscription.type, message)) return false;
  message.t = checked_stamp(input, message.t);
  for (const int index : input.subscription.sources) {
    const NamedSource& source = names_.sources.at(index);
    if (source.gives_velocities()) {
      add(VelocitySample{message.t, index, message.velocity,
                         stated_covariance(message.velocity_covariance, source.velocity_noise)});
    } else {
      add_fix(input, message, index);
    }
  }
  return true;
}

void Converter::add_fix(Input& input, const SourceMessage& message, int index) {
  const NamedSource& source = names_.sources[index];
  FixSample fix{message.t, index, message.position};
  // An odometry's covariance holds its drift since the start, and not one pose's error.
  if (source.is_in_map()) {
    fix.position_covariance = stated_covariance(message.position_covariance, source.position_noise);
  }
  if (source.gives_poses()) {
    const std::optional<Eigen::Matrix3d> R_MS = rotation_of(message.orientation);
    if (!R_MS) {
      count(input, Fault::Rotation, [&] {
        return fmt::format(
            "an orientation that is not a unit quaternion; if it has none, set {} to position",
            source.key("kind"));
      });
      return;
    }
    fix.R_MS = *R_MS;
    if (source.is_in_map()) {
      fix.orientation_covariance =
          stated_covariance(message.orientation_covariance, source.orientation_noise);
    }
  }
  if (message.geodetic) {
    if (message.status < 0 || !message.geodetic->is_a_fix()) {
      count(input, Fault::NoFix, [&] {
        return fmt::format("no fix (status {}, latitude {}, longitude {})", message.status,
                           message.geodetic->latitude, message.geodetic->longitude);
      });
      return;
    }
    map_->place(*message.geodetic, source.position_noise, fix);
  }
  add(fix);
}

bool Converter::convert_range(Input& input, Wire wire) {
  RangeMessage message;
  if (!decode(wire, message)) return false;
  // By REP 117, this is how a sensor says that it sees nothing, or that a reading failed.
  const bool no_echo = !std::isfinite(message.range) ||
                       (message.max_range > message.min_range &&
                        (message.range < message.min_range || message.range > message.max_range));
  if (!no_echo) add(RangeSample{checked_stamp(input, message.t), message.range});
  return true;
}

bool Converter::convert_vendors(Input& input, Wire wire) {
  VendorMessage& message = vendors_;
  const bool is_imu = input.subscription.feeds(Stream::Imu);
  if (!input.decoder || !input.decoder->decode(wire, message) || (is_imu && !message.has_imu)) {
    return false;
  }
  Time t = message.t;
  if (t == 0) {
    t = input.tick_clock.stamp(message.tick, arrived_);
    if (input.tick_clock.jumped()) {
      count(input, Fault::TickJump,
            [] { return "the tick jumps, as after a restart or a replay"; });
    }
    if (!is_imu && !clock_.known()) return true;
    if (!is_imu) t = stamp_by_arrival(input, arrived_);
  }
  if (input.subscription.feeds(Stream::Joints)) add_motors(input, t);
  if (!input.feet.index.empty()) add_feet(input, t);
  message.imu.sample.t = t;
  if (is_imu) add_imu(input, message.imu);
  return true;
}

void Converter::add_motors(Input& input, Time t) {
  const JointSample sample{t, in_our_order<JointValues>(vendors_.position, input.motors),
                           in_our_order<JointValues>(vendors_.velocity, input.motors),
                           in_our_order<JointValues>(vendors_.effort, input.motors)};
  if (vendors_.parallel_mode) {
    count(input, Fault::ParallelMode, [] {
      return "mode_pr is AB, in which ankles and waist give their motors' angles and not the "
             "URDF's pitch and roll; run the robot with mode_pr 0";
    });
  } else if (sample.position.empty()) {
    count(input, Fault::Size, [&] {
      return fmt::format(
          "it has {} motors; name another topic in topics.joints, or for a HighState's foot "
          "positions leave out robot.urdf",
          vendors_.position.size());
    });
  } else {
    add(sample);
  }
}

void Converter::add_feet(Input& input, Time t) {
  const std::size_t needed =
      1 + *std::max_element(input.feet.index.begin(), input.feet.index.end());
  const auto has = [&](Stream stream, std::size_t size) {
    if (!input.subscription.feeds(stream)) return false;
    if (size >= needed) return true;
    count(input, Fault::Size, [&] {
      return fmt::format("values for {} feet, not {}; set {} to another or none", size, needed,
                         topic_key(stream));
    });
    return false;
  };
  if (has(Stream::Feet, vendors_.foot_in_body.size())) {
    FeetSample sample{t};
    sample.p_IF.resize(3 * static_cast<int>(input.feet.index.size()));
    for (int i = 0; i < sample.p_IF.size(); ++i) {
      sample.p_IF[i] = vendors_.foot_in_body[input.feet.index[i / 3]][i % 3];
    }
    add(sample);
  }
  if (has(Stream::Contacts, vendors_.contact.size())) {
    add(ContactSample{t, in_our_order<FootValues>(vendors_.contact, input.feet)});
  }
  if (has(Stream::Forces, vendors_.force.size())) {
    // Simulators, and robots without the sensors, leave the forces at zero. Real ones never are.
    for (const double force : vendors_.force) input.has_felt_force |= force != 0;
    if (input.has_felt_force)
      add(ForceSample{t, in_our_order<FootValues>(vendors_.force, input.feet)});
  }
}

// Some drivers never fill in the stamp. One zero alone is just a log that starts at zero, unless
// the IMU's clock says otherwise.
Time Converter::checked_stamp(Input& input, Time header_stamp) {
  constexpr Time kNearZero = 1'000'000'000;
  if (header_stamp != 0) {
    input.zero_since.reset();
    return header_stamp;
  }
  if (!input.zero_since) input.zero_since = arrived_;
  const bool is_imu = input.subscription.feeds(Stream::Imu);
  const bool could_be = is_imu || !clock_.known() || clock_.on_imu_clock(arrived_) < kNearZero;
  if (input.zero_since == arrived_ && could_be) return 0;
  // Forces are as good by arrival as an array's are. For the others, time matters more.
  if (!input.subscription.feeds(Stream::Forces)) {
    count(input, Fault::NoStamp,
          [] { return "no stamp, so the time of arrival stands in for it"; });
  }
  return is_imu ? arrived_ : stamp_by_arrival(input, arrived_);
}

Time Converter::stamp_by_arrival(Input& input, Time arrived) const {
  Time t = clock_.on_imu_clock(arrived);
  if (input.given_stamp && slightly_before(t, *input.given_stamp + 1)) t = *input.given_stamp + 1;
  input.given_stamp = t;
  return t;
}

std::vector<std::string> Converter::notes() const {
  constexpr std::size_t kTelling = 100;  // messages
  std::vector<std::string> lines = map_->notes();
  for (const Input& input : inputs_) {
    const Subscription& one = input.subscription;
    const auto note = [&](const std::string& text) {
      if (!text.empty()) lines.push_back(printable(one.topic.name) + ": " + text);
    };
    note(input.motors.note);
    note(input.feet.note);
    if (input.messages < kTelling) continue;
    const bool is_state = is_robot_state(one.type) && input.faults.count(Fault::Bytes) == 0;
    if (is_state && one.feeds(Stream::Forces) && !input.has_felt_force) {
      note("the foot forces are all zero, so contact is told without them");
    }
    if (is_state && input.tick_clock.has_stood_still()) {
      note("no tick counts the time, so messages are stamped on arrival");
    }
    if (one.type == MessageType::WrenchStamped && input.given_stamp) {
      note("it has no stamps, so messages are stamped on arrival");
    }
  }
  return lines;
}

std::vector<std::string> Converter::warnings() const {
  std::vector<std::string> lines;
  for (const Input& input : inputs_) {
    for (const auto& [fault, tally] : input.faults) {
      // Other nodes, such as a gripper's, may share the topic.
      if (fault == Fault::Foreign && delivered_[sample_index(Stream::Joints)]) continue;
      lines.push_back(fmt::format("{}, {} of {} messages: {}",
                                  printable(input.subscription.topic.name), tally.count,
                                  input.messages, tally.first));
    }
  }
  return lines;
}

void Converter::require_usable(std::size_t messages) const {
  for (const Input& input : inputs_) {
    if (input.messages < messages) continue;
    const bool lacks_forces = is_robot_state(input.subscription.type) && !input.has_felt_force;
    if (input.faults.empty()) {
      if (!lacks_forces || !needs_forces_ || !input.subscription.feeds(Stream::Forces)) continue;
      throw Error(printable(input.subscription.topic.name) +
                  ": the foot forces are all zero; set contact.source to auto");
    }
    bool usable = !external_attitude_ || !input.subscription.feeds(Stream::Imu) ||
                  delivered_[Sample(AttitudeSample{}).index()];
    for (const Stream stream : input.subscription.streams) {
      usable = usable && (delivered_[sample_index(stream)] || stream == Stream::Poses ||
                          stream == Stream::Range || (stream == Stream::Forces && lacks_forces));
    }
    if (!usable) {
      throw Error(fmt::format("{} cannot be used: {}", printable(input.subscription.topic.name),
                              input.faults.begin()->second.first));
    }
  }
}

}  // namespace footing
