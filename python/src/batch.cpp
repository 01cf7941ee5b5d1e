// Batch: an Estimator for each of many robots, stepped together from arrays.
#include <fmt/format.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <future>
#include <mutex>
#include <optional>
#include <stdexcept>

#include "arrays.hpp"
#include "bindings.hpp"
#include "footing/estimator.hpp"
#include "initial_states.hpp"

namespace footing::python {
namespace {

using namespace nb::literals;

// An argument with a row for each robot. It may be absent.
class RobotRows {
 public:
  RobotRows(const std::optional<ArrayLike>& value, const char* name, const Shape& shape) {
    if (value) array_ = to_array(*value, name, shape);
  }

  bool given() const { return array_.is_valid(); }
  const double* row(std::size_t robot) const { return array_.data() + robot * array_.shape(1); }

  // Empty if the argument is absent.
  template <class List>
  List values(std::size_t robot) const {
    return given() ? List(row(robot), array_.shape(1)) : List();
  }

 private:
  InputArray array_;
};

// A batch's samples are all on time and nothing is smoothed, so the shortest window gives the same
// numbers in a fraction of the memory. These settings are the exceptions.
Config with_least_window(Config config) {
  bool needs_window =
      config.text("estimator.arrival_cost") != "exact" || config.number("contact.delay") > 0;
  for (const std::string& key : config.keys())
    needs_window = needs_window || key.rfind("constraints.", 0) == 0;
  if (!needs_window) config.set("estimator.window", 1);
  return config;
}

class Batch {
 public:
  Batch(const Config& config, int count, int threads) : threads_(std::min(threads, count)) {
    if (count < 1 || threads < 1) {
      throw std::invalid_argument(
          fmt::format("n and threads must be at least 1, but are {} and {}", count, threads));
    }
    robots_.reserve(count);
    const Config lean = with_least_window(config);
    for (int i = 0; i < count; ++i) robots_.emplace_back(lean);
  }

  std::size_t size() const { return robots_.size(); }
  const std::vector<std::string>& joint_names() const { return robots_[0].joint_names(); }
  const std::vector<std::string>& foot_names() const { return robots_[0].foot_names(); }

  Trajectory step(const ArrayLike& t, const ArrayLike& gyro, const ArrayLike& accel,
                  const ArrayLike& position, const std::optional<ArrayLike>& velocity,
                  const std::optional<ArrayLike>& effort, const std::optional<ArrayLike>& contact,
                  const std::optional<ArrayLike>& force) {
    const Shape joints{size(), joint_names().size()};
    const Shape feet{size(), foot_names().size()};
    const std::vector<Time> times = times_of(t);
    const RobotRows gyros(gyro, "gyro", {size(), 3});
    const RobotRows accels(accel, "accel", {size(), 3});
    const RobotRows positions(position, "position", joints);
    const RobotRows velocities(velocity, "velocity", joints);
    const RobotRows efforts(effort, "effort", joints);
    const RobotRows contacts(contact, "contact", feet);
    const RobotRows forces(force, "force", feet);

    Trajectory result{std::vector<State>(size()), static_cast<int>(foot_names().size()),
                      static_cast<int>(joint_names().size())};
    for_each_robot([&](std::size_t i) {
      Estimator& robot = robots_[i];
      robot.add(JointSample{times[i], positions.values<JointValues>(i),
                            velocities.values<JointValues>(i), efforts.values<JointValues>(i)});
      if (contacts.given()) robot.add(ContactSample{times[i], contacts.values<FootValues>(i)});
      if (forces.given()) robot.add(ForceSample{times[i], forces.values<FootValues>(i)});
      robot.add(ImuSample{times[i], Eigen::Vector3d(gyros.row(i)), Eigen::Vector3d(accels.row(i))});
      result.states[i] = robot.state();
    });
    return result;
  }

  void reset(const std::optional<ArrayLike>& mask, const std::optional<ArrayLike>& p_WB,
             const std::optional<ArrayLike>& R_WB, const std::optional<ArrayLike>& v_WB_W,
             const std::optional<ArrayLike>& gyro_bias,
             const std::optional<ArrayLike>& accel_bias) {
    std::vector<double> chosen(size(), 1);
    if (mask) {
      const InputArray array = to_array(*mask, "mask", {size()});
      chosen.assign(array.data(), array.data() + size());
    }
    if (std::any_of(chosen.begin(), chosen.end(), [](double x) { return x != 0 && x != 1; })) {
      throw std::invalid_argument("mask must hold True or False for each robot, and not indices");
    }
    const InitialArrays arrays{p_WB, R_WB, v_WB_W, gyro_bias, accel_bias};
    std::vector<InitialState> initial;
    if (!arrays.is_empty()) initial = to_initial_states(arrays, {size()});
    for (std::size_t i = 0; i < initial.size(); ++i) {
      if (chosen[i] != 0) check_initial_state(initial[i], fmt::format("robot {}'s", i));
    }
    for_each_robot([&](std::size_t i) {
      if (chosen[i] == 0) return;
      if (initial.empty()) {
        robots_[i].reset();
      } else {
        robots_[i].reset_to(initial[i]);
      }
    });
  }

 private:
  std::vector<Time> times_of(const ArrayLike& t) const {
    const bool shared = to_array(t, "t").ndim() == 0;
    const InputArray seconds = to_array(t, "t", shared ? Shape{} : Shape{size()});
    std::vector<Time> times(size());
    for (std::size_t i = 0; i < size(); ++i) times[i] = to_time(seconds.data()[shared ? 0 : i]);
    return times;
  }

  // Each thread always gets the same robots, and the caller's thread is one of them.
  template <class Work>
  void for_each_robot(const Work& work) {
    const nb::gil_scoped_release release;
    const std::lock_guard<std::mutex> one_call_at_a_time(mutex_);
    const auto run_share = [&](std::size_t thread) {
      const std::size_t end = (thread + 1) * size() / threads_;
      for (std::size_t i = thread * size() / threads_; i < end; ++i) work(i);
    };
    std::vector<std::future<void>> others;  // each waits for its thread when it is destroyed
    for (std::size_t thread = 1; thread < threads_; ++thread) {
      others.push_back(std::async(std::launch::async, run_share, thread));
    }
    run_share(0);
  }

  std::vector<Estimator> robots_;
  std::size_t threads_;
  std::mutex mutex_;
};

}  // namespace

void bind_batch(nb::module_& module) {
  const auto none = nb::none();
  nb::class_<Batch>(module, "Batch",
                    "An estimator for each of n robots of one kind, as in training. Each robot's\n"
                    "result is that of an Estimator of its own. The methods release the GIL.")
      .def(nb::init<const Config&, int, int>(), "config"_a, "n"_a, nb::kw_only(), "threads"_a = 1)
      .def("step", &Batch::step, "t"_a, "gyro"_a, "accel"_a, "position"_a, "velocity"_a = none,
           "effort"_a = none, nb::kw_only(), "contact"_a = none, "force"_a = none,
           "Adds a sample of each sensor to each robot, and returns a row of state for each.\n\n"
           "The arguments are those of Estimator's add methods, with a row for each robot. t is\n"
           "one time for all, or one for each. A refused sample shows in that robot's health.")
      .def("reset", &Batch::reset, "mask"_a = none, nb::kw_only(), "p_WB"_a = none, "R_WB"_a = none,
           "v_WB_W"_a = none, "gyro_bias"_a = none, "accel_bias"_a = none,
           "Makes the robots for which mask is true, or else all, forget every sample.\n\n"
           "With any other argument they start from it, as by Estimator.reset_to. Each has a row\n"
           "for every robot of the batch, and the rows outside the mask are not used.")
      .def("__len__", &Batch::size)
      .def_prop_ro("joint_names", &Batch::joint_names, "The order of joint values.")
      .def_prop_ro("foot_names", &Batch::foot_names, "The order of foot values.");
}

}  // namespace footing::python
