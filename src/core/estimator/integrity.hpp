// Whether the estimate can be trusted, and what to do when it cannot.
//
// Legs and poses are each a witness of the velocity. A witness's miss is its velocity residual, and
// it agrees while that is small. Whatever casts doubt on the estimate leaves a debt: the seconds of
// agreement that are needed before trust returns, which time alone never does.
//
// Outliers are judged against the estimate, so a wrong one would reject its sensors for good. When
// a witness has much the same miss for many stages, and the other does not deny it, it overrules
// the IMU.
#pragma once

#include <optional>

#include "core/sensors/testimony.hpp"
#include "core/stage/stage.hpp"
#include "footing/state.hpp"

namespace footing {

class Witness {
 public:
  void hear(const Testimony& testimony, double t) noexcept;

  // Whether its recent misses lean one way. Impacts and noise average out.
  bool dissents() const noexcept;
  // Seconds of agreement in this stage.
  double agreement() const noexcept;
  // Whether it has lately agreed with the estimate, and would have seen this miss.
  bool denies(const Vec3& miss, double t) const noexcept;
  // The mean miss, if it is large and the misses have long been alike.
  std::optional<Vec3> steady_miss() const noexcept;

  const Vec3& lean() const noexcept { return lean_; }
  bool is_speaking() const noexcept { return is_speaking_; }
  double interval() const noexcept { return last_.duration; }

 private:
  Testimony last_;
  bool is_speaking_ = false;
  double agreed_at_ = kNever;
  // Means of the recent misses.
  Vec3 lean_ = Vec3::Zero();  // with each clipped, so that a brief slip counts for little
  Vec3 mean_ = Vec3::Zero();
  double mean_square_ = 0;
};

class Integrity {
 public:
  // What one stage has to go on.
  struct Evidence {
    Testimony legs;
    Testimony poses;
    bool is_lying_still = false;
    bool is_settled = false;  // the covariance of velocity and tilt is small
    bool is_absurd = false;   // no robot is in such a state
  };

  // Returns the correction of the velocity, if the IMU is to be overruled.
  std::optional<Vec3> update(const Stage& stage, const Evidence& evidence) noexcept;
  // `conditions` is a sum of Condition values, as is the result of doubts().
  void doubt(std::uint32_t conditions, double duration) noexcept;
  void doubt(Condition condition, double duration) noexcept {
    doubt(static_cast<std::uint32_t>(condition), duration);
  }
  std::uint32_t doubts() const noexcept { return doubts_; }
  bool is_starting() const noexcept { return Health{doubts_}.has(Condition::Starting); }

  // Whether the IMU has been on its own for longer than it can be trusted.
  bool is_unaided() const noexcept;
  // The same, or it has been on its own since a start that left the velocity unknown.
  bool is_adrift() const noexcept;

 private:
  std::optional<Vec3> find_overruling(const Stage& stage) noexcept;
  double longest_unaided() const noexcept;

  Witness legs_;
  Witness poses_;
  std::uint32_t doubts_ = 0;
  double debt_ = 0;  // s of agreement
  double unaided_for_ = 0;
  bool has_heard_ = false;
  double confirmed_at_ = 0;
  Vec3 confirmed_velocity_ = Vec3::Zero();
};

}  // namespace footing
