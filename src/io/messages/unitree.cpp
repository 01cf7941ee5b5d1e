#include "io/messages/unitree.hpp"

namespace footing {
namespace {

using std::int16_t;
using std::uint16_t;
using std::uint32_t;
using std::uint8_t;

void read_imu(Wire& wire, ImuMessage& imu) {
  for (double& value : imu.orientation) value = wire.read<float>();
  for (int i = 0; i < 3; ++i) imu.sample.gyro[i] = wire.read<float>();
  for (int i = 0; i < 3; ++i) imu.sample.accel[i] = wire.read<float>();
  wire.skip<float>(3);  // rpy
}

// The fields with which both types' MotorState begins.
void read_motor(Wire& wire, LowStateMessage::Motor& motor) {
  wire.skip<uint8_t>();  // mode
  motor.q = wire.read<float>();
  motor.dq = wire.read<float>();
  wire.skip<float>();  // ddq
  motor.tau = wire.read<float>();
}

void skip_battery(Wire& wire) {
  wire.skip<uint8_t>(4);    // version_high, version_low, status, soc
  wire.skip<uint32_t>();    // current
  wire.skip<uint16_t>();    // cycle
  wire.skip<uint8_t>(4);    // bq_ntc, mcu_ntc
  wire.skip<uint16_t>(15);  // cell_vol
}

void read_go(Wire& wire, LowStateMessage& message) {
  wire.skip<uint8_t>(4);   // head, level_flag, frame_reserve
  wire.skip<uint32_t>(4);  // sn, version
  wire.skip<uint16_t>();   // bandwidth
  read_imu(wire, message.imu);
  wire.skip<uint8_t>();  // temperature
  for (int i = 0; i < kGoMotors; ++i) {
    read_motor(wire, message.motors[i]);
    wire.skip<float>(3);     // q_raw, dq_raw, ddq_raw
    wire.skip<uint8_t>();    // temperature
    wire.skip<uint32_t>(3);  // lost, reserve
  }
  skip_battery(wire);
  for (double& force : message.foot_force) force = wire.read<int16_t>();
  wire.skip<int16_t>(kGoFeet);  // foot_force_est
  message.tick = wire.read<uint32_t>();
}

void read_hg(Wire& wire, LowStateMessage& message) {
  wire.skip<uint32_t>(2);  // version
  wire.skip<uint8_t>(2);   // mode_pr, mode_machine
  message.tick = wire.read<uint32_t>();
  read_imu(wire, message.imu);
  wire.skip<int16_t>();  // temperature
  for (LowStateMessage::Motor& motor : message.motors) {
    read_motor(wire, motor);
    wire.skip<int16_t>(2);   // temperature
    wire.skip<float>();      // vol
    wire.skip<uint32_t>(7);  // sensor, motorstate, reserve
  }
}

}  // namespace

bool decode(Wire wire, MessageType type, LowStateMessage& message) {
  if (type == MessageType::GoLowState) {
    read_go(wire, message);
  } else {
    read_hg(wire, message);
  }
  wire.skip<uint8_t>(40);  // wireless_remote
  return wire.ok();
}

std::vector<std::string> default_motor_order(MessageType type) {
  std::vector<std::string> joints;
  const auto add = [&](std::initializer_list<const char*> limbs,
                       std::initializer_list<const char*> parts) {
    for (const char* limb : limbs) {
      for (const char* part : parts) joints.push_back(std::string(limb) + "_" + part + "_joint");
    }
  };
  if (type == MessageType::GoLowState) {
    add({"FR", "FL", "RR", "RL"}, {"hip", "thigh", "calf"});
    return joints;
  }
  add({"left", "right"}, {"hip_pitch", "hip_roll", "hip_yaw", "knee", "ankle_pitch", "ankle_roll"});
  add({"waist"}, {"yaw", "roll", "pitch"});
  add({"left", "right"}, {"shoulder_pitch", "shoulder_roll", "shoulder_yaw", "elbow", "wrist_roll",
                          "wrist_pitch", "wrist_yaw"});
  return joints;
}

}  // namespace footing
