// Batch: many robots, stepped together from arrays, in fleets that the threads take in turn.
#include <fmt/format.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>

#include "arrays.hpp"
#include "bindings.hpp"
#include "core/estimator/fleet.hpp"
#include "huge_pages.hpp"
#include "initial_states.hpp"

namespace footing::python {
namespace {

using namespace nb::literals;

// An argument with a row for each robot. It may be absent.
class RobotRows {
 public:
  RobotRows(const std::optional<ArrayLike>& value, const char* name, const Shape& shape) {
    if (!value) return;
    width_ = shape[1];
    // Floats are read as they are, since converting them first would be the work of one thread.
    if (nb::try_cast(*value, floats_, false) && floats_.ndim() == 2 &&
        floats_.shape(0) == shape[0] && floats_.shape(1) == width_) {
      return;
    }
    floats_ = {};
    doubles_ = to_array(*value, name, shape);
  }

  bool given() const { return floats_.is_valid() || doubles_.is_valid(); }

  // Returns how many numbers it has copied: none if the argument is absent.
  int copy(std::size_t robot, double* out) const {
    if (floats_.is_valid()) copy_row(floats_, robot, out);
    if (doubles_.is_valid()) copy_row(doubles_, robot, out);
    return static_cast<int>(width_);
  }

 private:
  template <class Array>
  void copy_row(const Array& array, std::size_t robot, double* out) const {
    for (std::size_t i = 0; i < width_; ++i) out[i] = array.data()[robot * width_ + i];
    if (robot + 2 >= array.shape(0)) return;
    for (std::size_t i = 0; i < width_; i += kCacheLine / sizeof(*array.data()))
      __builtin_prefetch(array.data() + (robot + 2) * width_ + i);
  }

  std::size_t width_ = 0;
  nb::ndarray<const float, nb::c_contig, nb::device::cpu> floats_;
  InputArray doubles_;
};

class Batch {
 public:
  Batch(const Config& config, int count, int threads)
      : size_(count), threads_(std::min(threads, count)) {
    if (count < 1 || threads < 1) {
      throw std::invalid_argument(
          fmt::format("n and threads must be at least 1, but are {} and {}", count, threads));
    }
    // Ever smaller ones, so that the threads end together even if one starts late or runs slowly.
    constexpr int kSmallest = 64;  // each has a set-up of its own to bring into the cache
    const int least = threads_ == 1 ? count : std::min(kSmallest, count / threads_);
    for (int first = 0; first < count;) {
      const int size = std::max((count - first) / (2 * threads_), std::min(least, count - first));
      fleets_.push_back(std::make_unique<Fleet>(config, size, &heap_));
      firsts_.push_back(first);
      first += size;
    }
  }

  std::size_t size() const { return size_; }
  const std::vector<std::string>& joint_names() const {
    return fleets_[0]->kinematics().joint_names();
  }
  const std::vector<std::string>& foot_names() const {
    return fleets_[0]->kinematics().foot_names();
  }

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

    Trajectory result{spare_states(), static_cast<int>(foot_names().size()),
                      static_cast<int>(joint_names().size())};
    for_each_fleet([&](Fleet& fleet, std::size_t first) {
      const auto fill = [&](std::size_t robot, Fleet::Samples& samples) {
        const std::size_t i = first + robot;
        samples.imu.t = samples.joints.t = times[i];
        gyros.copy(i, samples.imu.gyro.data());
        accels.copy(i, samples.imu.accel.data());
        const auto copy = [i](const RobotRows& rows, auto& list) {
          list.resize(rows.copy(i, &list[0]));
        };
        copy(positions, samples.joints.position);
        copy(velocities, samples.joints.velocity);
        copy(efforts, samples.joints.effort);
        if (contacts.given())
          copy(contacts, samples.contacts.emplace(ContactSample{times[i]}).contact);
        if (forces.given()) copy(forces, samples.forces.emplace(ForceSample{times[i]}).force);
      };
      fleet.step(fill, result.states->data() + first);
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
    for_each_fleet([&](Fleet& fleet, std::size_t first) {
      for (std::size_t i = first; i < first + fleet.size(); ++i) {
        if (chosen[i] != 0)
          fleet.reset(i - first, initial.empty() ? std::nullopt : std::optional(initial[i]));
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

  // Fresh memory is slow to touch, so that of a result is used again once Python has let go of it.
  // A loop still holds its last result while it asks for the next, hence two. The GIL guards them.
  std::shared_ptr<std::vector<State>> spare_states() {
    std::swap(results_[0], results_[1]);
    if (results_[0].use_count() != 1) results_[0] = std::make_shared<std::vector<State>>(size());
    return results_[0];
  }

  // Calls work(fleet, its first robot). The caller's thread is one of those that do.
  template <class Work>
  void for_each_fleet(const Work& work) {
    const nb::gil_scoped_release release;
    const std::lock_guard<std::mutex> one_call_at_a_time(mutex_);
    std::atomic<std::size_t> next{0};
    const auto run = [&] {
      for (std::size_t i = next++; i < fleets_.size(); i = next++) work(*fleets_[i], firsts_[i]);
    };
    std::vector<std::future<void>> others;  // each waits for its thread when it is destroyed
    for (int i = 1; i < threads_; ++i) others.push_back(std::async(std::launch::async, run));
    run();
  }

  std::size_t size_;
  int threads_;
  HugePages pages_;
  std::pmr::monotonic_buffer_resource heap_{&pages_};
  std::vector<std::unique_ptr<Fleet>> fleets_;
  std::vector<std::size_t> firsts_;  // each fleet's first robot
  std::array<std::shared_ptr<std::vector<State>>, 2> results_;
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
