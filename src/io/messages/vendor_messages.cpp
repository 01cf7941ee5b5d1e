#include "io/messages/vendor_messages.hpp"

#include <algorithm>
#include <string>

namespace footing {
namespace {

// These are .msg files with ';' for each line break.
constexpr const char* kSharedParts =
    ";MSG: Header;time stamp;string frame_id"
    ";MSG: Point;float64 x;float64 y;float64 z"
    ";MSG: Cartesian;float32 x;float32 y;float32 z";
constexpr const char* kUnitreeImu =
    ";MSG: IMU;float32[4] quaternion;float32[3] gyroscope;float32[3] accelerometer;float32[3] rpy;";
constexpr const char* kUnitreeMotor =
    ";MSG: Motor;uint8 mode;float32 q;float32 dq;float32 ddq;float32 tau_est;";

// Go1's messages and Go2's begin alike. Go2's motors count lost packets, and it has more cells.
std::string quadruped_definition(const std::string& rest, bool is_go2) {
  return "uint8[4] head;uint32[4] serial_and_version;uint16 bandwidth;IMU imu;"
         "Motor[20] motor_state;Battery bms;int16[4] foot_force;int16[4] foot_force_est;" +
         rest + kUnitreeImu + "int8 temperature" + kUnitreeMotor +
         "float32[3] raw;int8 temperature;" + (is_go2 ? "uint32[3]" : "uint32[2]") +
         " reserve;MSG: Battery;uint8[4] status;int32 current;uint16 cycle;int8[4] temperatures;" +
         (is_go2 ? "uint16[15]" : "uint16[10]") + " cells";
}

std::string own_definition(MessageType type) {
  switch (type) {
    case MessageType::GoLowState:
      return quadruped_definition("uint32 tick;uint8[40] remote", true);
    case MessageType::LeggedLowState:
      return quadruped_definition("uint32 tick;uint8[40] remote;uint32[2] reserve_and_crc", false);
    case MessageType::LeggedHighState:
      return quadruped_definition(
          "uint8 mode;float32 progress;uint8 gait;float32[13] odometry_and_obstacles;"
          "Cartesian[4] foot_position2body;Cartesian[4] foot_speed2body;uint8[40] remote;"
          "uint32[2] reserve_and_crc",
          false);
    case MessageType::HgLowState:
      return std::string(
                 "uint32[2] version;uint8 mode_pr;uint8 mode_machine;uint32 tick;IMU imu;"
                 "Motor[35] motor_state;uint8[40] remote") +
             kUnitreeImu + "int16 temperature" + kUnitreeMotor +
             "int16[2] temperature;float32 voltage;uint32[7] status";
    case MessageType::ChampContactsStamped:
      return "Header header;bool[] contacts";
    case MessageType::ChampContacts:
      return "bool[] contacts";
    default:
      return "FootState[] states;MSG: FootState;Point foot_position_rt_body;uint8 contact";
  }
}

std::string definition_text(MessageType type, std::string_view given) {
  if (!given.empty()) return std::string(given);
  std::string text = own_definition(type) + kSharedParts;
  std::replace(text.begin(), text.end(), ';', '\n');
  return text;
}

// clang-format off
enum Slot : std::uint8_t {
  kStamp, kTick, kModePr, kQuaternion, kGyro, kAccel, kPosition, kVelocity, kEffort, kForce,
  kContact, kFootInBody, kSlotCount
};

const Layout::Slots& vendor_slots() {
  static const Layout::Slots slots{
    {"header.stamp.sec", kStamp}, {"header.stamp.nanosec", kStamp},
    {"stamp.sec", kStamp}, {"stamp.nanosec", kStamp},
    {"tick", kTick}, {"modepr", kModePr},
    {"imu.quaternion", kQuaternion}, {"imustate.quaternion", kQuaternion},
    {"imu.gyroscope", kGyro}, {"imustate.gyroscope", kGyro},
    {"imu.accelerometer", kAccel}, {"imustate.accelerometer", kAccel},
    {"motorstate.q", kPosition}, {"motorstate.dq", kVelocity}, {"motorstate.tauest", kEffort},
    {"footforce", kForce}, {"contacts", kContact}, {"states.contact", kContact},
    {"footposition2body.x", kFootInBody}, {"footposition2body.y", kFootInBody},
    {"footposition2body.z", kFootInBody},
  };
  return slots;
}
// clang-format on

// A definition may give the field any type.
std::uint32_t whole_number(const std::vector<double>& numbers, std::size_t i) {
  const bool fits = i < numbers.size() && numbers[i] >= 0 && numbers[i] <= UINT32_MAX;
  return fits ? static_cast<std::uint32_t>(numbers[i]) : 0;
}

}  // namespace

VendorDecoder::VendorDecoder(MessageType type, std::string_view definition)
    : type_(type),
      must_fill_(type != MessageType::GoLowState && type != MessageType::HgLowState),
      layout_(definition_text(type, definition), vendor_slots()),
      numbers_(kSlotCount) {}

bool VendorDecoder::decode(Wire wire, VendorMessage& message) {
  constexpr std::size_t kMostPadding = 3;
  if (!layout_.read(wire, numbers_)) return false;
  if (must_fill_ && wire.rest().size() > kMostPadding) return false;

  message.t =
      Time{whole_number(numbers_[kStamp], 0)} * 1'000'000'000 + whole_number(numbers_[kStamp], 1);
  message.tick = whole_number(numbers_[kTick], 0);
  message.parallel_mode = whole_number(numbers_[kModePr], 0) != 0;
  message.has_imu = numbers_[kGyro].size() == 3 && numbers_[kAccel].size() == 3;
  message.imu = {};
  if (message.has_imu) {
    message.imu.sample.gyro = Eigen::Vector3d(numbers_[kGyro].data());
    message.imu.sample.accel = Eigen::Vector3d(numbers_[kAccel].data());
  }
  if (numbers_[kQuaternion].size() == 4) {
    std::copy_n(numbers_[kQuaternion].begin(), 4, message.imu.orientation.begin());
  }
  message.position = numbers_[kPosition];
  message.velocity = numbers_[kVelocity];
  message.effort = numbers_[kEffort];
  message.force = numbers_[kForce];
  message.contact = numbers_[kContact];
  if (type_ == MessageType::SpotFeet) {
    // 0 is unknown, 1 made and 2 lost.
    for (double& contact : message.contact) contact = contact == 1 ? 1 : 0;
  }
  message.foot_in_body.clear();
  for (std::size_t i = 0; i + 2 < numbers_[kFootInBody].size(); i += 3) {
    message.foot_in_body.emplace_back(&numbers_[kFootInBody][i]);
  }
  return true;
}

}  // namespace footing
