// Cuts logs into stretches. The estimator runs beside it, to say which feet are planted.
#pragma once

#include <deque>
#include <vector>

#include "core/kinematics/kinematics.hpp"
#include "footing/estimator.hpp"
#include "io/stream/source.hpp"
#include "tools/calibrate/stretch.hpp"

namespace footing::calibrate {

class Recorder {
 public:
  explicit Recorder(const Config& config);

  const Names& names() const { return names_; }
  void add(const Sample& sample);
  // After each log.
  void finish_log();

  // Of long logs, an evenly spaced choice.
  const std::vector<Stretch>& stretches() const { return stretches_; }

 private:
  struct ImuRow {
    Time t = 0;
    ImuSample sample;
    Stretch::Start estimate;
    bool is_sound = true;
  };
  struct LegRow {
    Time t = 0;
    Stretch::Legs legs;
    std::array<bool, kMaxFeet> is_planted{};
    std::array<Vec3, kMaxFeet> p_IF;
    std::array<Vec3, kMaxFeet> p_WF;  // from the velocity and the legs, whatever the contacts say
  };

  void keep(const ImuSample& sample);
  void keep(const JointSample& sample);
  void keep(const FeetSample& sample);
  void keep(const ContactSample& sample) { loads_.push_back({sample.t, sample.contact}); }
  void keep(const ForceSample& sample) { loads_.push_back({sample.t, sample.force}); }
  void keep(const PoseSample& sample) { poses_.push_back(sample); }
  void keep(const RangeSample& sample) { ranges_.push_back(sample); }
  template <class Other>
  void keep(const Other& /*sample*/) {}
  void keep_legs(Time t, const Stretch::Legs& legs);

  void cut_until(Time latest_start);
  void cut(Time start);
  void cut_legs(Time start, Stretch& stretch) const;
  void cut_contact_lags(Time start, Stretch& stretch) const;
  Stretch::Legs mean_legs(std::size_t centre, Time start) const;
  void store(Stretch stretch);

  struct LoadRow {
    Time t = 0;
    FootValues load;
  };

  Kinematics kinematics_;
  Estimator estimator_;
  Names names_;
  LinkMotion base_;
  Vec3 travel_W_ = Vec3::Zero();
  Time next_start_ = 0;
  std::deque<ImuRow> imu_;
  std::deque<LegRow> legs_;
  std::deque<LoadRow> loads_;
  std::deque<PoseSample> poses_;
  std::deque<RangeSample> ranges_;

  std::vector<Stretch> stretches_;
  long seen_ = 0;
  long stride_ = 1;  // one stretch in so many is kept
};

}  // namespace footing::calibrate
