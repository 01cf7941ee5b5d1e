// Estimator, sample by sample.
#include "footing/estimator.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <stdexcept>

#include "arrays.hpp"
#include "bindings.hpp"
#include "core/config/suggest.hpp"
#include "initial_states.hpp"

namespace footing::python {
namespace {

using namespace nb::literals;
using Optional = std::optional<ArrayLike>;

template <class List>
List to_values(nb::handle value, const char* name, const Shape& shape) {
  const InputArray array = to_array(value, name, shape);
  return List(array.data(), array.size());
}

Status add_imu(Estimator& self, double t, const ArrayLike& gyro, const ArrayLike& accel) {
  return self.add(ImuSample{to_time(t), to_vector(gyro, "gyro"), to_vector(accel, "accel")});
}

Status add_joints(Estimator& self, double t, const ArrayLike& position, const Optional& velocity,
                  const Optional& effort) {
  const Shape shape{self.joint_names().size()};
  JointSample sample{to_time(t), to_values<JointValues>(position, "position", shape)};
  if (velocity) sample.velocity = to_values<JointValues>(*velocity, "velocity", shape);
  if (effort) sample.effort = to_values<JointValues>(*effort, "effort", shape);
  return self.add(sample);
}

Status add_feet(Estimator& self, double t, const ArrayLike& p_IF) {
  const Shape shape{self.foot_names().size(), 3};
  return self.add(FeetSample{to_time(t), to_values<Values<3 * kMaxFeet>>(p_IF, "p_IF", shape)});
}

Status add_contacts(Estimator& self, double t, const ArrayLike& contact) {
  const Shape shape{self.foot_names().size()};
  return self.add(ContactSample{to_time(t), to_values<FootValues>(contact, "contact", shape)});
}

Status add_forces(Estimator& self, double t, const ArrayLike& force) {
  const Shape shape{self.foot_names().size()};
  return self.add(ForceSample{to_time(t), to_values<FootValues>(force, "force", shape)});
}

Status add_pose(Estimator& self, double t, const ArrayLike& p_VC, const ArrayLike& R_VC,
                const Optional& position_covariance, const Optional& orientation_covariance) {
  PoseSample sample{to_time(t), to_vector(p_VC, "p_VC"), to_matrix(R_VC, "R_VC")};
  if (position_covariance) {
    sample.position_covariance = to_matrix(*position_covariance, "position_covariance");
  }
  if (orientation_covariance) {
    sample.orientation_covariance = to_matrix(*orientation_covariance, "orientation_covariance");
  }
  return self.add(sample);
}

Eigen::Matrix3d to_covariance(const Optional& value, const char* name) {
  return value ? to_matrix(*value, name) : Eigen::Matrix3d::Zero();
}

Status add_fix(Estimator& self, double t, const std::string& source, const ArrayLike& p_MS,
               const Optional& R_MS, const Optional& position_covariance,
               const Optional& orientation_covariance) {
  // A source of poses must refuse a fix without an orientation, and not take it to be level.
  const Eigen::Matrix3d none = Eigen::Matrix3d::Constant(std::numeric_limits<double>::quiet_NaN());
  return self.add(FixSample{to_time(t), source_index(self, source), to_vector(p_MS, "p_MS"),
                            R_MS ? to_matrix(*R_MS, "R_MS") : none,
                            to_covariance(position_covariance, "position_covariance"),
                            to_covariance(orientation_covariance, "orientation_covariance")});
}

Status add_velocity(Estimator& self, double t, const std::string& source, const ArrayLike& v_WS_S,
                    const Optional& covariance) {
  return self.add(VelocitySample{to_time(t), source_index(self, source),
                                 to_vector(v_WS_S, "v_WS_S"),
                                 to_covariance(covariance, "covariance")});
}

Status add_range(Estimator& self, double t, double range) {
  return self.add(RangeSample{to_time(t), range});
}

Status add_attitude(Estimator& self, double t, const ArrayLike& R_WI) {
  return self.add(AttitudeSample{to_time(t), to_matrix(R_WI, "R_WI")});
}

Trajectory smoothed(Estimator& self) {
  return {std::make_shared<std::vector<State>>(self.smoothed()),
          static_cast<int>(self.foot_names().size()), static_cast<int>(self.joint_names().size())};
}

void reset_to(Estimator& self, const Optional& p_WB, const Optional& R_WB, const Optional& v_WB_W,
              const Optional& gyro_bias, const Optional& accel_bias) {
  const InitialState initial =
      to_initial_states({p_WB, R_WB, v_WB_W, gyro_bias, accel_bias}, {})[0];
  check_initial_state(initial, "the");
  self.reset_to(initial);
}

void check_copied(Status status) {
  if (status == Status::Ok) return;
  throw std::invalid_argument(
      "the checkpoint was made for other settings; make it from this estimator's config");
}

Status add_constraint(Estimator& self, double t, const Optional& p_WB, const Optional& v_WB_W,
                      const Optional& v_WB_B, const Optional& gyro_bias, const Optional& accel_bias,
                      const Optional& p_WF, std::optional<double> lower,
                      std::optional<double> upper, double sigma) {
  if (!lower && !upper) throw std::invalid_argument("a constraint needs lower, upper or both");
  Constraint constraint;
  constraint.t = to_time(t);
  if (p_WB) constraint.p_WB = to_vector(*p_WB, "p_WB");
  if (v_WB_W) constraint.v_WB_W = to_vector(*v_WB_W, "v_WB_W");
  if (v_WB_B) constraint.v_WB_B = to_vector(*v_WB_B, "v_WB_B");
  if (gyro_bias) constraint.gyro_bias = to_vector(*gyro_bias, "gyro_bias");
  if (accel_bias) constraint.accel_bias = to_vector(*accel_bias, "accel_bias");
  if (p_WF) {
    const std::size_t feet = self.foot_names().size();
    const InputArray rows = to_array(*p_WF, "p_WF", {feet, 3});
    for (std::size_t i = 0; i < feet; ++i)
      constraint.p_WF[i] = Eigen::Vector3d(rows.data() + 3 * i);
  }
  constraint.lower = lower.value_or(constraint.lower);
  constraint.upper = upper.value_or(constraint.upper);
  constraint.sigma = sigma;
  return self.add(constraint);
}

}  // namespace

int source_index(const Estimator& estimator, const std::string& name) {
  const std::vector<std::string>& names = estimator.source_names();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return static_cast<int>(found - names.begin());
  throw std::invalid_argument("the config has no sources." + name + ".kind" +
                              suggestion(name, names));
}

void bind_estimator(nb::module_& module) {
  const auto none = nb::none();
  nb::class_<Checkpoint>(module, "Checkpoint",
                         "Room for the whole state of an estimator with this config.")
      .def(nb::init<const Config&>(), "config"_a);

  nb::class_<Estimator>(
      module, "Estimator",
      "The state estimator, sample by sample. Use it from one thread at a time.\n\n"
      "Each IMU sample advances the estimate. Other samples may come in any order, early or late;\n"
      "it is cheapest to add them before the IMU sample of the same time. Every add method takes\n"
      "the time of measurement in seconds, and raises ValueError on a wrong shape.")
      .def(nb::init<const Config&>(), "config"_a)
      .def("add_imu", &add_imu, "t"_a, "gyro"_a, "accel"_a,
           "In the IMU's axes, rad/s and m/s². At rest accel reads 9.81 upwards.")
      .def("add_joints", &add_joints, "t"_a, "position"_a, "velocity"_a = none, "effort"_a = none,
           "One value for each of joint_names.")
      .def("add_feet", &add_feet, "t"_a, "p_IF"_a,
           "Instead of joints and a URDF: a row for each foot's position in the IMU frame.")
      .def("add_contacts", &add_contacts, "t"_a, "contact"_a,
           "For each of foot_names, from 0 (in the air) to 1 (on the ground).")
      .def("add_forces", &add_forces, "t"_a, "force"_a,
           "Instead of contacts: each foot's load, in newtons or raw counts.")
      .def("add_pose", &add_pose, "t"_a, "p_VC"_a, "R_VC"_a, "position_covariance"_a = none,
           "orientation_covariance"_a = none,
           "A camera pose from any visual odometry, stamped with the time of its image.\n\n"
           "R_VC is 3x3. So are the covariances, of this pose's own error in the camera frame.")
      .def("add_fix", &add_fix, "t"_a, "source"_a, "p_MS"_a, "R_MS"_a = none,
           "position_covariance"_a = none, "orientation_covariance"_a = none,
           "The pose of a named source's sensor in the map or, if it is relative, in its own "
           "world.\n\n"
           "A position source needs no R_MS. The covariances are 3x3, of this fix's own error\n"
           "in the axes of that frame.")
      .def("add_velocity", &add_velocity, "t"_a, "source"_a, "v_WS_S"_a, "covariance"_a = none,
           "The velocity of a named source's sensor, in its own axes.")
      .def("add_range", &add_range, "t"_a, "range"_a,
           "The distance to level ground along the ray given by the range.* settings.")
      .def("add_attitude", &add_attitude, "t"_a, "R_WI"_a,
           "The robot's own attitude output (3x3), used with attitude.source: external.")
      .def(
          "add_constraint", &add_constraint, "t"_a, nb::kw_only(), "p_WB"_a = none,
          "v_WB_W"_a = none, "v_WB_B"_a = none, "gyro_bias"_a = none, "accel_bias"_a = none,
          "p_WF"_a = none, "lower"_a = none, "upper"_a = none, "sigma"_a = 0.0,
          "Bounds the sum of each array given, dotted with the member of State of its name.\n\n"
          "It holds on the first stage at or after t. Equal limits make an equality. With a sigma\n"
          "it is soft: a violation of sigma costs as much as a one-sigma sensor error.")
      .def_prop_ro(
          "state", [](const Estimator& self) { return self.state(); }, nb::rv_policy::move,
          "A copy of the estimate at the latest IMU sample.")
      .def(
          "predict", [](const Estimator& self, double t) { return self.predict(to_time(t)); },
          "t"_a, "The state, carried on to a later time. It is good for some tens of milliseconds.")
      .def(
          "save", [](const Estimator& self, Checkpoint& to) { check_copied(self.save(to)); },
          "checkpoint"_a, "Copies the estimator's whole state into the checkpoint.")
      .def(
          "restore",
          [](Estimator& self, const Checkpoint& from) { check_copied(self.restore(from)); },
          "checkpoint"_a, "Goes on, bit for bit, as the estimator that was saved would have.")
      .def("reset_to", &reset_to, nb::kw_only(), "p_WB"_a = none, "R_WB"_a = none,
           "v_WB_W"_a = none, "gyro_bias"_a = none, "accel_bias"_a = none,
           "Forgets every sample. The next IMU sample finds the robot in this state.\n\n"
           "What is left out is zero, or level.")
      .def("smoothed", &smoothed,
           "The estimate at each stage of the window, given everything that has arrived.")
      .def("reset", &Estimator::reset, "Forgets every sample, as if newly constructed.")
      .def_prop_ro("joint_names", &Estimator::joint_names, "The order of joint values.")
      .def_prop_ro("foot_names", &Estimator::foot_names, "The order of foot values.")
      .def_prop_ro("source_names", &Estimator::source_names, "The order of State.sources.");
}

}  // namespace footing::python
