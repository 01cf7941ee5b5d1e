// Half a minute of a log, thinned to about 200 Hz. A few of these are all that is kept of it.
#pragma once

#include <array>
#include <vector>

#include "io/stream/columns.hpp"
#include "io/stream/source.hpp"
#include "tools/check/series.hpp"

namespace footing {

// Times are in seconds from `origin`.
struct Stretch {
  Time origin = 0;
  Series imu;  // gyro, then accelerometer
  Series joints;
  Series joint_rates;
  Series feet;
  Series contacts;
  Series forces;
  Series camera;    // R_VC, column by column, and then p_VC
  Series attitude;  // R_WI, column by column
};

bool is_finite(const Sample& sample);

// Faults show in motion, so it keeps the liveliest stretch; and since some come with time, the last
// one that is nearly as lively.
class StretchPicker {
 public:
  // In order of arrival, and finite. `period` is its stream's mean so far, in seconds.
  void add(const Sample& sample, double period);
  // Call it once, at the end.
  std::vector<Stretch> take();

 private:
  void add_imu(const ImuSample& sample, double period);
  static void keep(const ImuSample& /*sample*/) {}
  void keep(const JointSample& sample);
  void keep(const FeetSample& sample) { keep(open_.feet, sample.t, sample.p_IF); }
  void keep(const ContactSample& sample) { keep(open_.contacts, sample.t, sample.contact); }
  void keep(const ForceSample& sample) { keep(open_.forces, sample.t, sample.force); }
  void keep(const PoseSample& sample);
  void keep(const AttitudeSample& sample) { keep(open_.attitude, sample.t, sample.R_WI.data(), 9); }
  static void keep(const RangeSample& /*sample*/) {}
  static void keep(const FixSample& /*sample*/) {}
  static void keep(const VelocitySample& /*sample*/) {}

  template <int Capacity>
  void keep(Series& series, Time t, const Values<Capacity>& values);
  void keep(Series& series, Time stamp, const double* values, int width) const;
  double since_origin(Time t) const;
  void close();

  Stretch open_;
  bool started_ = false;
  double latest_ = 0;  // the IMU's time in the open stretch
  // Streams are thinned by count, since the stamps of a burst say little.
  std::array<int, std::variant_size_v<Sample>> waiting_{};
  // The IMU is averaged instead, or vibration would alias.
  Eigen::Matrix<double, 6, 1> imu_sum_ = Eigen::Matrix<double, 6, 1>::Zero();

  std::vector<Stretch> kept_;  // the liveliest first
  double most_lively_ = -1;
};

}  // namespace footing
