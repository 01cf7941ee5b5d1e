// Reads the calibration files of Kalibr, EuRoC and ROS.
#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "core/math/time.hpp"
#include "io/text/number.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_reader.hpp"
#include "vision/calibration.hpp"
#include "vision/image_folder.hpp"

namespace footing {
namespace {

namespace fs = std::filesystem;
using Pose = Eigen::Isometry3d;

constexpr std::size_t kMostBytes = 1U << 20U;
constexpr std::size_t kMostNumbers = 16;

// A YAML mapping. Its errors name the file, the line and the key.
class Section {
 public:
  explicit Section(const std::string& file) : file_(file) {
    try {
      node_ = YAML::Load(read_text(file, kMostBytes));
    } catch (const YAML::Exception& error) {
      throw Error(fmt::format(
          "{}:{}: is not valid YAML: {}. Use plain spaces, not tabs, and close each bracket", file,
          error.mark.line + 1, error.msg));
    }
  }

  const std::string& file() const { return file_; }
  bool has(const char* key) const { return node_.IsMap() && node_[key].IsDefined(); }
  Section section(const char* key) const { return {file_, require(key)}; }
  std::string text(const char* key) const { return lower_case(trimmed(require(key).Scalar())); }

  // A number, a list, a list of rows, or a mapping with one of them under `data`.
  std::vector<double> numbers(const char* key) const {
    const YAML::Node node = require(key);
    std::vector<double> values;
    append(key, node.IsMap() ? section(key).require("data") : node, 0, values);
    return values;
  }

  std::vector<double> numbers(const char* key, std::size_t count) const {
    std::vector<double> values = numbers(key);
    if (values.size() != count) {
      fail(key, fmt::format("has {} numbers, but must have {}", values.size(), count));
    }
    return values;
  }

  int pixels(const char* key, std::size_t index = 0, std::size_t count = 1) const {
    const double value = numbers(key, count)[index];
    if (value != std::floor(value) || std::abs(value) > 1e6) fail(key, "is not a count of pixels");
    return static_cast<int>(value);
  }

  Pose transform(const char* key) const {
    const std::vector<double> values = numbers(key, 16);
    const Eigen::Matrix4d T = Eigen::Map<const Eigen::Matrix4d>(values.data()).transpose();
    const Eigen::Matrix3d R = T.topLeftCorner<3, 3>();
    if (T.row(3) != Eigen::RowVector4d(0, 0, 0, 1) || !(R.transpose() * R).isIdentity(2e-3) ||
        R.determinant() < 0) {
      fail(key, "is not a rigid transform. Give it row by row, ending in 0, 0, 0, 1");
    }
    Pose pose(Eigen::Quaterniond(R).normalized());
    pose.translation() = T.topRightCorner<3, 1>();
    return pose;
  }

  Lens lens() const {
    const std::string name = text("distortion_model");
    try {
      return lens_named(name);
    } catch (const Error& error) {
      fail("distortion_model", std::string("cannot be used: ") + error.what());
    }
  }

  [[noreturn]] void fail(const char* key, const std::string& problem) const {
    throw Error(fmt::format("{}:{}: {} {}", file_, require(key).Mark().line + 1, key, problem));
  }

 private:
  Section(std::string file, const YAML::Node& node) : file_(std::move(file)), node_(node) {}

  YAML::Node require(const char* key) const {
    if (!has(key)) {
      throw Error(fmt::format("{}:{}: the key '{}' is missing", file_,
                              std::max(node_.Mark().line, 0) + 1, key));
    }
    const auto matches = [&](const auto& entry) { return entry.first.Scalar() == key; };
    if (std::count_if(node_.begin(), node_.end(), matches) > 1) {
      throw Error(fmt::format("{}:{}: the key '{}' is given twice. Keep one", file_,
                              node_[key].Mark().line + 1, key));
    }
    return node_[key];
  }

  void append(const char* key, const YAML::Node& node, int depth,
              std::vector<double>& values) const {
    if (node.IsSequence() && depth < 2 && node.size() <= kMostNumbers) {
      for (const YAML::Node& item : node) append(key, item, depth + 1, values);
      return;
    }
    if (!node.IsScalar()) fail(key, "must be a short list of numbers");
    const std::optional<double> value = parse_double(trimmed(node.Scalar()));
    if (!value || !std::isfinite(*value)) {
      fail(key, "holds " + excerpt(node.Scalar()) + ", which is not a number with a decimal point");
    }
    values.push_back(*value);
  }

  std::string file_;
  YAML::Node node_;
};

// Kalibr and EuRoC describe a camera alike, but for the name of its distortion coefficients.
Camera read_camera(const Section& camera, const char* coefficients) {
  if (camera.has("camera_model") && camera.text("camera_model") != "pinhole") {
    camera.fail("camera_model", "must be pinhole, not " + excerpt(camera.text("camera_model")) +
                                    ". Calibrate a fisheye as pinhole-equi");
  }
  const std::vector<double> k = camera.numbers("intrinsics", 4);
  return {camera.pixels("resolution", 0, 2),
          camera.pixels("resolution", 1, 2),
          k[0],
          k[1],
          k[2],
          k[3],
          camera.lens(),
          camera.numbers(coefficients)};
}

StereoCalibration assemble(Camera left, Camera right, const Pose& T_LR,
                           const std::optional<Pose>& T_IL) {
  const Pose mount = T_IL.value_or(Pose::Identity());
  return {std::move(left),  std::move(right),    T_LR.translation(), T_LR.linear(),
          T_IL.has_value(), mount.translation(), mount.linear()};
}

std::optional<Pose> kalibr_mount(const Section& camera) {
  if (camera.has("T_cam_imu")) return camera.transform("T_cam_imu").inverse();
  if (camera.has("T_imu_cam")) return camera.transform("T_imu_cam");
  return std::nullopt;
}

StereoCalibration read_kalibr(const Section& chain) {
  const Section left = chain.section("cam0");
  const Section right = chain.section("cam1");
  const std::optional<Pose> T_IL = kalibr_mount(left);
  const std::optional<Pose> T_IR = kalibr_mount(right);
  const Pose T_LR = T_IL && T_IR && !right.has("T_cn_cnm1")
                        ? T_IL->inverse() * *T_IR
                        : right.transform("T_cn_cnm1").inverse();
  StereoCalibration calibration = assemble(read_camera(left, "distortion_coeffs"),
                                           read_camera(right, "distortion_coeffs"), T_LR, T_IL);
  if (left.has("timeshift_cam_imu")) {
    const double shift = left.numbers("timeshift_cam_imu", 1)[0];
    if (std::abs(shift) > 10) left.fail("timeshift_cam_imu", "is too large. Give it in seconds");
    calibration.clock_offset = to_nanoseconds(shift);
  }
  return calibration;
}

// T_BS is each sensor's pose in a body frame B. That is the IMU's, unless imu0 says otherwise.
StereoCalibration read_euroc(const Section& left, const Section& right) {
  const Pose T_BL = left.transform("T_BS");
  const fs::path imu = fs::path(left.file()).parent_path() / ".." / "imu0" / "sensor.yaml";
  std::error_code ignored;
  const Pose T_BI =
      fs::exists(imu, ignored) ? Section(imu.string()).transform("T_BS") : Pose::Identity();
  return assemble(read_camera(left, "distortion_coefficients"),
                  read_camera(right, "distortion_coefficients"),
                  T_BL.inverse() * right.transform("T_BS"), T_BI.inverse() * T_BL);
}

// A file of camera_calibration, or the message as `rostopic echo` or `ros2 topic echo` prints it.
CameraInfo read_camera_info(const Section& camera) {
  const auto key = [&](std::initializer_list<const char*> names) {
    const auto* found = std::find_if(names.begin(), names.end(),
                                     [&](const char* name) { return camera.has(name); });
    return found == names.end() ? *names.begin() : *found;
  };
  const auto read = [&](auto& matrix, std::initializer_list<const char*> names) {
    std::copy_n(camera.numbers(key(names), matrix.size()).begin(), matrix.size(), matrix.begin());
  };
  CameraInfo info;
  info.width = camera.pixels(key({"image_width", "width"}));
  info.height = camera.pixels(key({"image_height", "height"}));
  if (camera.has("distortion_model")) info.distortion_model = camera.text("distortion_model");
  info.D = camera.numbers(key({"distortion_coefficients", "D", "d"}));
  read(info.K, {"camera_matrix", "K", "k"});
  read(info.R, {"rectification_matrix", "R", "r"});
  read(info.P, {"projection_matrix", "P", "p"});
  return info;
}

bool is_euroc(const Section& file) { return file.has("T_BS") || file.has("intrinsics"); }
bool is_ros(const Section& file) {
  return file.has("camera_matrix") || file.has("K") || file.has("k");
}

template <class Check>
StereoCalibration naming(const std::string& files, const Check& check) {
  try {
    return check();
  } catch (const Error& error) {
    throw Error(files + ": " + error.what());
  }
}

StereoCalibration load_files(const std::string& path, const std::string& right_path,
                             bool rectified) {
  const Section left(path);
  const bool kalibr = left.has("cam0");
  if (!kalibr && !is_euroc(left) && !is_ros(left)) {
    throw Error(path +
                ": is not a calibration of Kalibr (with cam0), EuRoC (with T_BS) or ROS (with "
                "camera_matrix)");
  }
  if (kalibr != right_path.empty()) {
    throw Error(
        path +
        (kalibr
             ? ": describes both cameras. Leave out stereo.right_calibration"
             : ": describes one camera. Name the right camera's file in stereo.right_calibration"));
  }
  const std::string files = kalibr ? path : path + " and " + right_path;
  if (is_ros(left)) {
    const CameraInfo left_info = read_camera_info(left);
    const CameraInfo right_info = read_camera_info(Section(right_path));
    return naming(files, [&] { return from_camera_info(left_info, right_info, rectified); });
  }
  if (rectified) throw Error(files + ": stereo.rectified needs a ROS calibration. Leave it out");
  const StereoCalibration calibration =
      kalibr ? read_kalibr(left) : read_euroc(left, Section(right_path));
  return naming(files, [&] {
    check_calibration(calibration);
    return StereoCalibration(calibration);
  });
}

}  // namespace

StereoCalibration load_calibration(const std::string& path, const std::string& right_path,
                                   bool rectified) {
  std::error_code ignored;
  if (!fs::is_directory(path, ignored)) return load_files(path, right_path, rectified);
  const fs::path cameras = camera_folders(path);
  const fs::path left = cameras / "cam0" / "sensor.yaml";
  if (fs::exists(left, ignored)) {
    return load_files(left.string(), (cameras / "cam1" / "sensor.yaml").string(), rectified);
  }
  const fs::path chain = fs::path(path) / "camchain.yaml";
  if (fs::exists(chain, ignored)) return load_files(chain.string(), "", rectified);
  throw Error(
      fmt::format("there is no calibration in {} or {}. Name its file in stereo.calibration",
                  left.string(), chain.string()));
}

StereoCalibration load_calibration(const Config& config) {
  if (!config.has("stereo.calibration")) {
    throw Error("the cameras' calibration is needed. Name its file in stereo.calibration");
  }
  return load_calibration(config.text("stereo.calibration"),
                          config.text("stereo.right_calibration"), config.flag("stereo.rectified"));
}

}  // namespace footing
