// Half a minute of a log, thinned to about 200 Hz. A few of these are all that is kept of it.
#pragma once

#include <vector>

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
  // In order of arrival, and finite.
  void add(const Sample& sample);
  // Call it once, at the end.
  std::vector<Stretch> take();

 private:
  void keep(const ImuSample& sample);
  void keep(const JointSample& sample);
  void keep(const FeetSample& sample) { thin(open_.feet, sample.t, sample.p_IF); }
  void keep(const ContactSample& sample) { thin(open_.contacts, sample.t, sample.contact); }
  void keep(const ForceSample& sample) { thin(open_.forces, sample.t, sample.force); }
  void keep(const PoseSample& sample);
  void keep(const AttitudeSample& sample) { thin(open_.attitude, sample.t, sample.R_WI.data(), 9); }
  static void keep(const RangeSample& /*sample*/) {}

  template <int Capacity>
  void thin(Series& series, Time t, const Values<Capacity>& values);
  void thin(Series& series, Time stamp, const double* values, int width) const;
  double since_origin(Time t) const;
  void close();

  Stretch open_;
  bool started_ = false;
  // The IMU is averaged, not thinned, or vibration would alias. Time comes last.
  Eigen::Matrix<double, 7, 1> imu_sum_ = Eigen::Matrix<double, 7, 1>::Zero();
  int imu_count_ = 0;
  double imu_until_ = 0;

  std::vector<Stretch> kept_;  // the liveliest first
  double most_lively_ = -1;
};

}  // namespace footing
