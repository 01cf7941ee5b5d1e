// The parts of the module footing._core.
#pragma once

#include <nanobind/nanobind.h>

#include <memory>
#include <string>
#include <vector>

#include "footing/estimator.hpp"

namespace footing::python {

namespace nb = nanobind;

// States in time order, which Python sees as one array for each member.
struct Trajectory {
  std::shared_ptr<std::vector<State>> states;
  int foot_count = 0;
  int joint_count = 0;
};

// Issues a RuntimeWarning.
inline void warn(const std::string& message) {
  if (PyErr_WarnEx(PyExc_RuntimeWarning, message.c_str(), 1) != 0) throw nb::python_error();
}

// The place of a name in source_names(). Raises ValueError.
int source_index(const Estimator& estimator, const std::string& name);

void bind_config(nb::module_& module);
void bind_state(nb::module_& module);
void bind_stereo(nb::module_& module);
void bind_estimator(nb::module_& module);
void bind_batch(nb::module_& module);
void bind_run(nb::module_& module);
void bind_read_log(nb::module_& module);

}  // namespace footing::python
