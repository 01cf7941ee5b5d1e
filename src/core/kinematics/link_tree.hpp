// A robot model's links, checked to be a tree and found by name. For set-up only.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/math/rotation.hpp"
#include "footing/robot_model.hpp"

namespace footing {

inline Vec3 to_vector(const std::array<double, 3>& values) { return Vec3(values.data()); }

inline Mat3 inertia_of(const Link& link) {
  const auto& [xx, xy, xz, yy, yz, zz] = link.inertia;
  return (Mat3() << xx, xy, xz, xy, yy, yz, xz, yz, zz).finished();
}

// Refers to the model, which must outlive it. Throws Error.
class LinkTree {
 public:
  // One joint on a path: that of `link`, passed from parent to child or, if `upwards`, back.
  struct Crossing {
    const Link* link;
    bool upwards;
  };

  explicit LinkTree(const RobotModel& model);

  // `asker` starts the error for an unknown name: a setting's key, say.
  const Link& link(const std::string& name, const std::string& asker) const;
  const Link& link_of_joint(const std::string& joint, const std::string& asker) const;

  const Link& root() const { return *root_; }
  // Null for the root.
  const Link* parent(const Link& link) const;
  const std::vector<const Link*>& children(const Link& link) const;
  std::vector<Crossing> path(const Link& from, const Link& to) const;

  // The model's file, for messages.
  const std::string& source() const { return source_; }

 private:
  void connect(const RobotModel& model);
  void refuse_cycles(const RobotModel& model) const;

  std::string source_;
  const Link* root_ = nullptr;
  std::map<std::string, const Link*> links_;
  std::map<std::string, const Link*> joints_;
  std::map<const Link*, std::vector<const Link*>> children_;
};

}  // namespace footing
