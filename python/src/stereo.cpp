// StereoOdometry. The class exists in every build, so that the stubs hold for all of them.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>

#include <mutex>
#include <optional>
#include <stdexcept>
#include <tuple>

#include "arrays.hpp"
#include "bindings.hpp"
#include "vision/odometry.hpp"

namespace footing::python {
namespace {

using namespace nb::literals;

#ifdef FOOTING_HAS_STEREO
constexpr bool kHasStereo = true;
#else
constexpr bool kHasStereo = false;
#endif

using Image = nb::ndarray<const std::uint8_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Pose = std::tuple<double, OutputArray, OutputArray, OutputArray, OutputArray>;

Image to_image(const ArrayLike& value, const std::string& name) {
  nb::ndarray<nb::ro> array;
  if (!nb::try_cast(value, array, false) || array.ndim() != 2 ||
      array.dtype() != nb::dtype<std::uint8_t>()) {
    throw std::invalid_argument(name + " must be a grey image: uint8, of shape (height, width)");
  }
  return nb::cast<Image>(value);
}

ImageView view_of(const Image& image) {
  return {image.data(), static_cast<int>(image.shape(1)), static_cast<int>(image.shape(0))};
}

#ifdef FOOTING_HAS_STEREO
// The lock is needed because track() lets other Python threads run.
class Odometry {
 public:
  Odometry(const StereoCalibration& calibration, const Config& config)
      : odometry_(calibration, config) {}
  explicit Odometry(Config& config) : Odometry(calibration_for(config), config) {}

  std::optional<PoseSample> track(Time t, const ImageView& left, const ImageView& right) {
    const std::lock_guard<std::mutex> lock(mutex_);
    return odometry_.track(t, left, right);
  }

  std::string tracking() {
    const std::lock_guard<std::mutex> lock(mutex_);
    return to_string(odometry_.tracking());
  }

 private:
  static StereoCalibration calibration_for(Config& config) {
    StereoCalibration calibration = load_calibration(config);
    adopt_camera_in_imu(calibration, config);
    return calibration;
  }

  StereoOdometry odometry_;
  std::mutex mutex_;
};
#else
struct Odometry {
  Odometry(const StereoCalibration& /*calibration*/, const Config& config) : Odometry(config) {}
  explicit Odometry(const Config& /*config*/) {
    throw Error("footing was built without OpenCV; install libopencv-dev, then footing again");
  }
  static std::optional<PoseSample> track(Time, const ImageView&, const ImageView&) { return {}; }
  static std::string tracking() { return {}; }
};
#endif

Odometry* rectified(int width, int height, double fx, double fy, double cx, double cy,
                    double baseline, const Config* config) {
  StereoCalibration calibration;
  calibration.left = calibration.right = Camera{width, height, fx, fy, cx, cy};
  calibration.p_LR.x() = baseline;
  return new Odometry(calibration, config != nullptr ? *config : Config());
}

std::optional<Pose> track(Odometry& self, double t, const ArrayLike& left, const ArrayLike& right) {
  const Time time = to_time(t);
  const Image left_image = to_image(left, "left");
  const Image right_image = to_image(right, "right");
  std::optional<PoseSample> pose;
  {
    const nb::gil_scoped_release release;
    pose = self.track(time, view_of(left_image), view_of(right_image));
  }
  if (!pose) return std::nullopt;
  return Pose{from_time(pose->t), make_array(pose->p_VC), make_array(pose->R_VC),
              make_array(pose->position_covariance), make_array(pose->orientation_covariance)};
}

}  // namespace

void bind_stereo(nb::module_& module) {
  module.attr("has_stereo") = kHasStereo;
  nb::class_<Odometry>(module, "StereoOdometry", "The left camera's pose from pairs of images.")
      .def(nb::init<Config&>(), "config"_a,
           "Reads the calibration that the setting stereo.calibration names.\n\n"
           "If that says where the IMU is, it fills in the config's vision.camera_in_imu, so make\n"
           "the Estimator afterwards.")
      .def_static("rectified", &rectified, nb::kw_only(), "width"_a, "height"_a, "fx"_a, "fy"_a,
                  "cx"_a, "cy"_a, "baseline"_a, "config"_a = nb::none(),
                  "For images that are rectified already. The baseline is in metres.")
      .def("track", &track, "t"_a, "left"_a, "right"_a,
           "The arguments for Estimator.add_pose, or None while lost. Releases the GIL.\n\n"
           "The images are grey: uint8, of shape (height, width).")
      .def_prop_ro(
          "tracking", [](Odometry& self) { return self.tracking(); },
          "What became of the latest pair: 'ok', or why it gave no pose, such as 'dark'.");
}

}  // namespace footing::python
