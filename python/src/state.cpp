// State and Trajectory. Their arrays are views into the C++ states, so reading them copies nothing.
#include <nanobind/stl/string.h>

#include <Eigen/Geometry>
#include <cstdint>
#include <type_traits>

#include "arrays.hpp"
#include "bindings.hpp"

namespace footing::python {
namespace {

// The states that a Python object holds. Only a Trajectory's arrays have a leading axis for time.
struct States {
  explicit States(State& state)
      : first(&state),
        count(1),
        foot_count(state.foot_count),
        joint_count(state.external_torque.size()) {}
  explicit States(Trajectory& trajectory)
      : first(trajectory.states->empty() ? &placeholder : trajectory.states->data()),
        count(trajectory.states->size()),
        foot_count(trajectory.foot_count),
        joint_count(trajectory.joint_count),
        timed(true) {}

  static inline State placeholder;  // for an empty array to point into
  State* first;
  std::size_t count;
  std::size_t foot_count;
  std::size_t joint_count;
  bool timed = false;
};

struct Axis {
  std::size_t size;
  std::size_t stride;  // in bytes
};

// A view of the same member of every state, given its place in the first.
template <class Scalar>
nb::ndarray<nb::numpy, Scalar> view(const States& states, Scalar* member, std::vector<Axis> axes) {
  if (states.timed) axes.insert(axes.begin(), {states.count, sizeof(State)});
  Shape shape;
  std::vector<std::int64_t> strides;
  for (const Axis& axis : axes) {
    shape.push_back(axis.size);
    strides.push_back(static_cast<std::int64_t>(axis.stride / sizeof(Scalar)));
  }
  return {member, shape.size(), shape.data(), nb::handle(), strides.data()};
}

template <int Rows, int Columns, int Options>
OutputArray view(const States& states, Eigen::Matrix<double, Rows, Columns, Options>& member) {
  std::vector<Axis> axes{{Rows, sizeof(double)}};
  if (Columns > 1) axes.push_back({Columns, Rows * sizeof(double)});
  return view(states, member.data(), axes);
}

OutputArray quaternions(const States& states) {
  std::vector<double> values;
  values.reserve(4 * states.count);
  for (std::size_t i = 0; i < states.count; ++i) {
    Eigen::Quaterniond q(states.first[i].R_WB);
    if (q.w() < 0) q.coeffs() = -q.coeffs();
    values.insert(values.end(), {q.w(), q.x(), q.y(), q.z()});
  }
  return make_array(std::move(values), states.timed ? Shape{states.count, 4} : Shape{4});
}

template <class Holder>
void bind_arrays(nb::class_<Holder>& type) {
  const auto matrix = [&type](const char* name, auto member, const char* doc) {
    const auto get = [member](Holder& holder) {
      const States states(holder);
      return view(states, states.first->*member);
    };
    type.def_prop_ro(name, get, doc);
  };
  // A float or a bool in a State, and an array in a Trajectory.
  const auto number = [&type](const char* name, auto member, const char* doc) {
    const auto get = [member](Holder& holder) {
      if constexpr (std::is_same_v<Holder, State>) {
        return holder.*member;
      } else {
        const States states(holder);
        return view(states, &(states.first->*member), {});
      }
    };
    type.def_prop_ro(name, get, doc);
  };
  const auto foot_scalar = [&type](const char* name, auto member, const char* doc) {
    const auto get = [member](Holder& holder) {
      const States states(holder);
      return view(states, &(states.first->feet[0].*member),
                  {{states.foot_count, sizeof(FootState)}});
    };
    type.def_prop_ro(name, get, doc);
  };
  const auto foot_vector = [&type](const char* name, Eigen::Vector3d FootState::* member,
                                   const char* doc) {
    const auto get = [member](Holder& holder) {
      const States states(holder);
      return view(states, (states.first->feet[0].*member).data(),
                  {{states.foot_count, sizeof(FootState)}, {3, sizeof(double)}});
    };
    type.def_prop_ro(name, get, doc);
  };

  matrix("p_WB", &State::p_WB, "Position in the world, m.");
  matrix("R_WB", &State::R_WB,
         "Attitude, as the 3x3 rotation from the base's axes to the world's.");
  type.def_prop_ro(
      "q_WB", [](Holder& holder) { return quaternions(States(holder)); }, nb::rv_policy::reference,
      "The same attitude as a quaternion: w, x, y, z.");
  matrix("v_WB_W", &State::v_WB_W, "Velocity in the world's axes, m/s.");
  matrix("v_WB_B", &State::v_WB_B, "Velocity in the base's axes, m/s.");
  matrix("w_WB_B", &State::w_WB_B, "Angular rate in the base's axes, rad/s.");
  matrix("gravity_B", &State::gravity_B,
         "The direction of gravity in the base's axes, of length 1.");
  number("height_above_feet", &State::height_above_feet,
         "Of the base over the soles that support it or, in the air, over the lowest, m.");
  number("joint_delay", &State::joint_delay, "By how much the IMU lags the joints, s.");
  number("camera_delay", &State::camera_delay, "By how much the IMU lags the poses, s.");
  matrix("gyro_bias", &State::gyro_bias, "In the IMU's axes, rad/s.");
  matrix("accel_bias", &State::accel_bias, "In the IMU's axes, m/s².");
  matrix("covariance", &State::covariance,
         "9x9, of the errors in p_WB, in R_WB (about the world's axes) and in v_WB_B.");
  foot_scalar("contact", &FootState::contact, "Whether each foot is on the ground.");
  foot_scalar("contact_probability", &FootState::contact_probability,
              "That each foot is planted and helps to carry the robot, from 0 to 1.");
  foot_scalar("slipping", &FootState::slipping, "Whether each foot is slipping.");
  foot_vector("p_WF", &FootState::p_WF, "Each foot's position in the world, m.");
  matrix("p_WG", &State::p_WG, "The centre of mass, m, with robot.centre_of_mass; else zero.");
  matrix("v_WG_W", &State::v_WG_W, "Its velocity in the world's axes, m/s.");

  number("has_forces", &State::has_forces,
         "Whether the joints report efforts and the URDF has masses. Else all forces are zero.");
  foot_vector("force_W", &FootState::force_W, "The ground's push on each foot, N.");
  foot_vector("centre_of_pressure_W", &FootState::centre_of_pressure_W, "Where that push acts, m.");
  matrix("external_force_W", &State::external_force_W,
         "What acts on the robot besides gravity and the feet's forces, N.");
  matrix("external_moment_W", &State::external_moment_W,
         "Its moment about the base's origin, N m.");
  const auto external_torque = [](Holder& holder) {
    const States states(holder);
    return view(states, &states.first->external_torque[0], {{states.joint_count, sizeof(double)}});
  };
  type.def_prop_ro("external_torque", external_torque,
                   "What all contacts exert on each joint, N m. Empty in a State without forces.");
}

template <class Holder>
void bind_map_and_sources(nb::class_<Holder>& type) {
  const auto matrix = [&type](const char* name, auto member, const char* doc) {
    const auto get = [member](Holder& holder) {
      const States states(holder);
      return view(states, states.first->map.*member);
    };
    type.def_prop_ro(name, get, doc);
  };
  const auto flag = [&type](const char* name, bool MapPose::* member, const char* doc) {
    const auto get = [member](Holder& holder) {
      if constexpr (std::is_same_v<Holder, State>) {
        return holder.map.*member;
      } else {
        const States states(holder);
        return view(states, &(states.first->map.*member), {});
      }
    };
    type.def_prop_ro(name, get, doc);
  };

  flag("has_map_position", &MapPose::has_position, "False until the first fix in the map.");
  flag("has_map_heading", &MapPose::has_heading,
       "With positions alone, false until the robot has moved.");
  matrix("p_MB", &MapPose::p_MB, "Position in the map of the absolute sources, m. It may jump.");
  matrix("R_MB", &MapPose::R_MB, "Attitude in that map, 3x3.");
  matrix("map_covariance", &MapPose::covariance, "4x4, of the errors in p_MB and in the heading.");
  const auto sources = [](Holder& holder) {
    const States states(holder);
    // NOLINTNEXTLINE(*-reinterpret-cast): NumPy has no enums
    auto* first = reinterpret_cast<std::uint8_t*>(states.first->sources.data());
    return view(states, first, {{kMaxSources, 1}});
  };
  type.def_prop_ro("sources", sources,
                   "A SourceStatus for each of Estimator.source_names, then SILENT up to eight.");
}

std::string upper_case(std::string name) {
  for (char& c : name) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return name;
}

void bind_enums(nb::module_& module) {
  nb::enum_<Status> status(module, "Status",
                           "What became of a sample. Anything but OK means that it was left out.");
  for (const Status value :
       {Status::Ok, Status::NotFinite, Status::WrongSize, Status::Repeated, Status::TooOld,
        Status::Implausible, Status::Unexpected, Status::Full}) {
    status.value(upper_case(to_string(value)).c_str(), value);
  }

  nb::enum_<SourceStatus>(module, "SourceStatus", nb::is_arithmetic(),
                          "What became of a named source's latest sample.")
      .value("SILENT", SourceStatus::Silent)
      .value("USED", SourceStatus::Used)
      .value("REJECTED", SourceStatus::Rejected);

  nb::enum_<Condition> condition(module, "Condition", nb::is_flag(), nb::is_arithmetic(),
                                 "What is the matter with an estimate. See docs/health.md.");
  for (const Condition value :
       {Condition::Starting, Condition::ImuGap, Condition::ImuSaturated, Condition::ClockJump,
        Condition::Unaided, Condition::LegsDisagree, Condition::Uncertain, Condition::JointsSilent,
        Condition::ContactSilent, Condition::VisionSilent, Condition::RangeSilent,
        Condition::VisionRejected, Condition::Slipping, Condition::SampleRefused,
        Condition::ConstraintsUnmet, Condition::ContactUnused, Condition::RangeUnused,
        Condition::SourceSilent, Condition::SourceRejected}) {
    condition.value(upper_case(to_string(value)).c_str(), value);
  }
}

nb::str state_repr(const State& state) {
  const Eigen::Vector3d& p = state.p_WB;
  const Eigen::Vector3d& v = state.v_WB_B;
  return nb::str(
             "<footing.State t={:.3f} p_WB=[{:.3f} {:.3f} {:.3f}] "
             "v_WB_B=[{:.3f} {:.3f} {:.3f}] trusted={}>")
      .format(from_time(state.t), p.x(), p.y(), p.z(), v.x(), v.y(), v.z(), state.health.trusted());
}

OutputArray times(const Trajectory& trajectory) {
  std::vector<double> values;
  values.reserve(trajectory.states->size());
  for (const State& state : *trajectory.states) values.push_back(from_time(state.t));
  return make_array(std::move(values), {trajectory.states->size()});
}

nb::ndarray<nb::numpy, bool> trusted(const Trajectory& trajectory) {
  const std::size_t count = trajectory.states->size();
  auto* values = new bool[count];
  const nb::capsule owner(values, [](void* held) noexcept { delete[] static_cast<bool*>(held); });
  for (std::size_t i = 0; i < count; ++i) values[i] = (*trajectory.states)[i].health.trusted();
  return {values, {count}, owner};
}

State state_at(const Trajectory& trajectory, std::ptrdiff_t index) {
  const auto count = static_cast<std::ptrdiff_t>(trajectory.states->size());
  if (index < -count || index >= count) throw nb::index_error("Trajectory index out of range");
  return (*trajectory.states)[index < 0 ? index + count : index];
}

}  // namespace

void bind_state(nb::module_& module) {
  bind_enums(module);

  nb::class_<State> state(module, "State", "The estimate for the base link at one time.");
  state.def_prop_ro(
           "t", [](const State& self) { return from_time(self.t); }, "In seconds.")
      .def_prop_ro(
          "health",
          [](const State& self) { return static_cast<Condition>(self.health.conditions); },
          "Every Condition that holds.")
      .def_prop_ro(
          "trusted", [](const State& self) { return self.health.trusted(); },
          "Whether a controller may act on the estimate.")
      .def("__repr__", &state_repr);
  bind_arrays(state);
  bind_map_and_sources(state);

  nb::class_<Trajectory> trajectory(
      module, "Trajectory",
      "States in time order. Each member of State is an array with a row for each.");
  trajectory.def_prop_ro("t", &times, nb::rv_policy::reference, "In seconds.")
      .def_prop_ro(
          "health",
          [](Trajectory& self) {
            const States states(self);
            return view(states, &states.first->health.conditions, {});
          },
          "The sum of every Condition that holds.")
      .def_prop_ro("trusted", &trusted, nb::rv_policy::reference,
                   "Whether a controller may act on the estimate.")
      .def("__len__", [](const Trajectory& self) { return self.states->size(); })
      .def("__getitem__", &state_at, nb::arg("index"));
  bind_arrays(trajectory);
  bind_map_and_sources(trajectory);
}

}  // namespace footing::python
