// The arguments of Estimator.reset_to and Batch.reset.
#pragma once

#include <optional>
#include <vector>

#include "arrays.hpp"
#include "footing/state.hpp"

namespace footing::python {

// The members of InitialState. One that is absent keeps its default.
struct InitialArrays {
  std::optional<ArrayLike> p_WB, R_WB, v_WB_W, gyro_bias, accel_bias;

  bool is_empty() const { return !p_WB && !R_WB && !v_WB_W && !gyro_bias && !accel_bias; }
};

// `robots` is the arrays' leading axis: {n} for a batch, and {} for one robot.
std::vector<InitialState> to_initial_states(const InitialArrays& arrays, const Shape& robots);

// Raises ValueError if Estimator::reset_to would refuse it.
void check_initial_state(const InitialState& initial, std::string_view whose);

}  // namespace footing::python
