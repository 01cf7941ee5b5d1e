#include "bindings.hpp"
#include "footing/config.hpp"

NB_MODULE(_core, module) {
  using namespace footing::python;
  module.attr("version") = FOOTING_VERSION;
  const nb::exception<footing::Error> error(module, "Error", PyExc_ValueError);
  error.attr("__doc__") = "Bad input at set-up. The message names the cause and the remedy.";

  bind_config(module);
  bind_state(module);
  bind_stereo(module);
  bind_estimator(module);
  bind_batch(module);
  bind_run(module);
  bind_read_log(module);
}
