// What a calibration may change, and how a change reaches the settings.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <string>
#include <vector>

#include "tools/calibrate/model.hpp"

namespace footing::calibrate {

enum class Role : std::uint8_t {
  Legs,    // geometry that shows only in the feet, so that their giving way can pass for it
  Sensor,  // where or when another sensor measures
  Learnt,  // the estimator copes with an error in it unaided, so the fit never takes it for known
};

// One kind of number to be found.
struct Quantity {
  const char* key;  // its setting; empty for what is fitted but never written
  const char* name;
  const char* unit;
  double prior;      // how far it is commonly off: a standard deviation
  double tolerance;  // an error that is too small to matter
  Role role;
  const char* motion;       // what would show it
  double hidden_sigma = 0;  // an uncertainty that the fit cannot see
  double slip_sigma = 0;    // another, which grows as the feet give way
};

struct Unknown {
  std::string name() const;

  const Quantity* quantity;
  int axis = -1;        // of a vector
  std::string joint{};  // of a zero
  bool slides = false;
};

// A vector of `changes` holds, for each unknown, its change from the given config over its prior.
class Unknowns {
 public:
  // Those that the robot and the streams in the stretches have.
  Unknowns(const Config& given, const std::vector<Stretch>& stretches);

  int size() const { return static_cast<int>(list_.size()); }
  const Unknown& operator[](int i) const { return list_[i]; }

  // For an orientation, 0: its change is a turn about the axes of the frame that it is given in.
  double given_value(int i) const;
  // Whether its setting can take this change.
  bool allows(int i, double change) const;
  Config config(const Eigen::VectorXd& changes) const;
  Model model(const Eigen::VectorXd& changes) const;

 private:
  Config given_;
  std::vector<Unknown> list_;
  Vec3 up_I_ = Vec3::Zero();  // on average
};

}  // namespace footing::calibrate
