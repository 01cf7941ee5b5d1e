// Puts each sample into the stage of its own time: at once if it is late, later if it is early.
#pragma once

#include <tuple>

#include "core/estimator/timeline.hpp"
#include "core/input/bezier_path.hpp"
#include "core/input/stream_monitor.hpp"
#include "core/input/waiting_queue.hpp"
#include "footing/state.hpp"

namespace footing {

// Its times are the estimator's own: see Clock.
class Inbox {
 public:
  Inbox(const Parameters& parameters, const Kinematics& kinematics, Heap heap);

  // `repeats`: whether a sample of the legs has the values of the one before.
  template <class Sample>
  Status add(const Sample& sample, Time stamp, bool repeats, Timeline& timeline) noexcept;

  // Hands the newest stage what has been waiting for it.
  void deliver(Timeline& timeline) noexcept;

  // The newest joints that are waiting and not later than `t`, if any.
  std::optional<JointView> joints_until(Time t) const noexcept;

  // For samples that came before the first IMU sample set the time's origin.
  void shift(Time offset) noexcept;
  void clear() noexcept;
  // What the next samples of the legs will use.
  void prefetch(Prefetcher& prefetcher) const noexcept;

 private:
  template <class Sample>
  struct Stream {
    template <class... Sizes>
    Stream(Heap heap, std::size_t room, const Sizes&... sizes) : waiting(heap, room, sizes...) {}

    WaitingQueue<Sample> waiting;
    StreamMonitor monitor;
  };

  template <class Sample>
  void deliver(WaitingQueue<Sample>& queue, Timeline& timeline) noexcept;

  // A JointSample, or one that has waited.
  template <class Joints, class = decltype(Joints::effort)>
  void place(const Joints& sample, Time t, StageIndex stage, Timeline& timeline) const noexcept;
  void place(const FeetSample& sample, Time t, StageIndex stage, Timeline& timeline) const noexcept;
  void place(const PoseSample& sample, Time t, StageIndex stage, Timeline& timeline) noexcept;
  static void place(const ContactSample& sample, Time t, StageIndex stage,
                    Timeline& timeline) noexcept;
  static void place(const ForceSample& sample, Time t, StageIndex stage,
                    Timeline& timeline) noexcept;
  static void place(const FixSample& sample, Time t, StageIndex stage, Timeline& timeline) noexcept;
  static void place(const VelocitySample& sample, Time t, StageIndex stage,
                    Timeline& timeline) noexcept;
  static void place(const RangeSample& sample, Time t, StageIndex stage,
                    Timeline& timeline) noexcept;
  static void place(const AttitudeSample& sample, Time t, StageIndex stage,
                    Timeline& timeline) noexcept;
  static void place(const Constraint& constraint, Time t, StageIndex stage,
                    Timeline& timeline) noexcept;

  bool has_joints_;
  RepeatMonitor leg_repeats_;
  Freshness leg_freshness_ = Freshness::Live;
  std::vector<BezierPath> bezier_;  // one or none, since it is large and seldom used
  std::tuple<Stream<JointSample>, Stream<FeetSample>, Stream<ContactSample>, Stream<ForceSample>,
             Stream<PoseSample>, Stream<FixSample>, Stream<VelocitySample>, Stream<RangeSample>,
             Stream<AttitudeSample>, Stream<Constraint>>
      streams_;
};

}  // namespace footing
