#include "arrays.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>
#include <string>

namespace footing::python {
namespace {

// About the year 2255 on the Unix clock, and just short of what a Time can hold.
constexpr double kLatestTime = 9e9;
constexpr Time kSecond = 1'000'000'000;

std::string shape_text(const Shape& shape) {
  std::string text;
  for (const std::size_t size : shape) text += (text.empty() ? "" : ", ") + std::to_string(size);
  return "(" + text + (shape.size() == 1 ? ",)" : ")");
}

}  // namespace

InputArray to_array(nb::handle value, std::string_view name) {
  InputArray array;
  if (value.is_none()) throw std::invalid_argument(fmt::format("{} must not be None", name));
  if (nb::try_cast(value, array, false)) return array;
  try {
    const nb::object convert = nb::module_::import_("numpy").attr("array");
    return nb::cast<InputArray>(convert(value, "float64", nb::arg("order") = "C"));
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_ValueError) && !error.matches(PyExc_TypeError)) throw;
    throw std::invalid_argument(
        fmt::format("{} must be an array of numbers: {}", name, nb::str(error.value()).c_str()));
  }
}

InputArray to_array(nb::handle value, std::string_view name, const Shape& shape) {
  InputArray array = to_array(value, name);
  const Shape given(array.shape_ptr(), array.shape_ptr() + array.ndim());
  if (given != shape) {
    throw std::invalid_argument(fmt::format("{} must have the shape {}, not {}", name,
                                            shape_text(shape), shape_text(given)));
  }
  return array;
}

Eigen::Vector3d to_vector(nb::handle value, std::string_view name) {
  return Eigen::Vector3d(to_array(value, name, {3}).data());
}

Eigen::Matrix3d to_matrix(nb::handle value, std::string_view name) {
  return RowMajor3(to_array(value, name, {3, 3}).data());
}

// Both conversions keep whole seconds apart, or a Unix time would be rounded twice.
Time to_time(double seconds, std::string_view name) {
  if (!(std::abs(seconds) < kLatestTime)) {
    throw std::invalid_argument(fmt::format(
        "{} must be a finite time in seconds (not ms, µs or ns), but is {}", name, seconds));
  }
  const Time whole = static_cast<Time>(seconds);
  return whole * kSecond + std::llround(1e9 * (seconds - static_cast<double>(whole)));
}

double from_time(Time t) {
  const Time whole = t / kSecond;
  return static_cast<double>(whole) + static_cast<double>(t % kSecond) / 1e9;
}

OutputArray make_array(std::vector<double> values, const Shape& shape) {
  auto* held = new std::vector<double>(std::move(values));
  const nb::capsule owner(
      held, [](void* pointer) noexcept { delete static_cast<std::vector<double>*>(pointer); });
  return {held->data(), shape.size(), shape.data(), owner};
}

OutputArray make_array(const Eigen::Vector3d& vector) {
  return make_array({vector.x(), vector.y(), vector.z()}, {3});
}

OutputArray make_array(const Eigen::Matrix3d& matrix) {
  const RowMajor3 rows = matrix;
  return make_array(std::vector<double>(rows.data(), rows.data() + rows.size()), {3, 3});
}

}  // namespace footing::python
