// Known errors of the sensors, taken out of each sample as it arrives. `footing calibrate` finds
// them. Those of the robot's geometry are in its Kinematics.
#pragma once

#include "core/config/parameters.hpp"
#include "core/config/vector.hpp"
#include "core/math/time.hpp"
#include "footing/samples.hpp"

namespace footing {

class Calibration {
 public:
  Calibration(const Config& config, const Parameters& parameters)
      : gyro_offset_(vector_setting(config, "imu.gyro_offset")),
        accel_offset_(vector_setting(config, "imu.accel_offset")),
        accel_scale_(config.number("imu.accel_scale")),
        contact_delay_(to_nanoseconds(config.number("contact.delay"))),
        vision_delay_(to_nanoseconds(config.number("vision.delay"))),
        range_delay_(to_nanoseconds(config.number("range.delay"))) {
    for (const SourceParameters& source : parameters.sources)
      source_delays_.push_back(to_nanoseconds(source.delay));
  }

  ImuSample corrected(const ImuSample& sample) const noexcept {
    return {sample.t, sample.gyro - gyro_offset_, sample.accel / accel_scale_ - accel_offset_};
  }

  // By how much a sample's stamp is late on the joints' clock. The IMU's delay is part of the
  // state instead, since estimates keep the IMU's stamps.
  Time delay(const ContactSample& /*sample*/) const noexcept { return contact_delay_; }
  Time delay(const ForceSample& /*sample*/) const noexcept { return contact_delay_; }
  Time delay(const PoseSample& /*sample*/) const noexcept { return vision_delay_; }
  Time delay(const RangeSample& /*sample*/) const noexcept { return range_delay_; }
  Time delay(const FixSample& sample) const noexcept { return source_delays_[sample.source]; }
  Time delay(const VelocitySample& sample) const noexcept { return source_delays_[sample.source]; }
  template <class Sample>
  Time delay(const Sample& /*sample*/) const noexcept {
    return 0;
  }

 private:
  Vec3 gyro_offset_;
  Vec3 accel_offset_;
  double accel_scale_;
  Time contact_delay_;
  Time vision_delay_;
  Time range_delay_;
  std::vector<Time> source_delays_;
};

}  // namespace footing
