#include "initial_states.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "core/input/validator.hpp"

namespace footing::python {

std::vector<InitialState> to_initial_states(const InitialArrays& arrays, const Shape& robots) {
  std::vector<InitialState> states(robots.empty() ? 1 : robots[0]);
  Shape shape = robots;
  shape.push_back(3);
  const auto read = [&](const std::optional<ArrayLike>& value, const char* name, auto member) {
    if (!value) return;
    const InputArray array = to_array(*value, name, shape);
    for (std::size_t i = 0; i < states.size(); ++i)
      states[i].*member = Eigen::Vector3d(array.data() + 3 * i);
  };
  read(arrays.p_WB, "p_WB", &InitialState::p_WB);
  read(arrays.v_WB_W, "v_WB_W", &InitialState::v_WB_W);
  read(arrays.gyro_bias, "gyro_bias", &InitialState::gyro_bias);
  read(arrays.accel_bias, "accel_bias", &InitialState::accel_bias);
  if (arrays.R_WB) {
    shape.push_back(3);
    const InputArray array = to_array(*arrays.R_WB, "R_WB", shape);
    for (std::size_t i = 0; i < states.size(); ++i)
      states[i].R_WB = RowMajor3(array.data() + 9 * i);
  }
  return states;
}

void check_initial_state(const InitialState& initial, std::string_view whose) {
  const Status status = Validator::check(initial);
  if (status == Status::Ok) return;
  throw std::invalid_argument(
      fmt::format("{} initial state is refused ({}): R_WB must be a rotation, and the rest finite, "
                  "in SI units and within what a robot and its IMU can have",
                  whose, to_string(status)));
}

}  // namespace footing::python
