// Many robots of one kind on one thread, whose IMU and legs report together and on time.
#pragma once

#include <deque>
#include <optional>

#include "core/estimator/pipeline.hpp"

namespace footing {

class Fleet {
 public:
  // One step of one robot.
  struct Samples {
    ImuSample imu;
    JointSample joints;
    std::optional<ContactSample> contacts;
    std::optional<ForceSample> forces;
  };

  // Throws Error.
  Fleet(const Config& config, std::size_t count, Heap heap = usual_heap());

  std::size_t size() const noexcept { return robots_.size(); }
  const Kinematics& kinematics() const noexcept { return setup_.kinematics; }

  // Calls fill(robot, samples) for each robot in turn, and leaves its estimate in states[robot].
  template <class Fill>
  void step(const Fill& fill, State* states) noexcept {
    Samples samples;
    for (std::size_t robot = 0; robot < size(); ++robot) {
      fill(robot, samples);
      step(robot, samples, states);
    }
  }

  void reset(std::size_t robot, const std::optional<InitialState>& initial) noexcept {
    robots_[robot].reset(initial);
  }

 private:
  void step(std::size_t robot, const Samples& samples, State* states) noexcept;

  Setup setup_;
  std::pmr::deque<Pipeline> robots_;  // which never moves them
};

}  // namespace footing
