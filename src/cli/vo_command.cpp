#include <memory>
#include <string>

#include "cli/commands.hpp"
#include "cli/input.hpp"

#ifdef FOOTING_HAS_STEREO
#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <optional>

#include "core/config/vector.hpp"
#include "core/math/rotation.hpp"
#include "io/stream/estimate_writer.hpp"
#include "io/text/strings.hpp"
#include "vision/folder_odometry.hpp"
#endif

namespace footing {
namespace {

struct VoOptions {
  std::string images;
  std::string output = "-";
  std::string frame = "camera";
  ConfigOptions config;
};

#ifdef FOOTING_HAS_STEREO

// TUM has no covariance with which to mark a new map. The estimator takes no motion from across a
// gap of this length, so the poses that would shorten it are left out.
constexpr Time kBreakGap = 500'000'000;

// Where the camera C sits in the IMU frame.
struct Mount {
  explicit Mount(const Config& config)
      : p_IC(vector_setting(config, "vision.camera_in_imu.xyz")),
        rpy(vector_setting(config, "vision.camera_in_imu.rpy")) {}

  // The IMU's pose, in a world that is the IMU at the first pose.
  PoseSample imu_pose(const PoseSample& camera) const {
    const Mat3 R_IC = from_rpy(rpy);
    PoseSample imu = camera;
    imu.R_VC = R_IC * camera.R_VC * R_IC.transpose();
    imu.p_VC = p_IC + R_IC * camera.p_VC - imu.R_VC * p_IC;
    imu.orientation_covariance = R_IC * camera.orientation_covariance * R_IC.transpose();
    imu.position_covariance = R_IC * camera.position_covariance * R_IC.transpose() +
                              skew(p_IC) * imu.orientation_covariance * skew(p_IC).transpose();
    return imu;
  }

  bool is_zero() const { return p_IC.isZero(0) && rpy.isZero(0); }

  Vec3 p_IC;
  Vec3 rpy;
};

// Returns how many were written.
long long write_poses(FolderOdometry& odometry, const VoOptions& options, const Mount& mount,
                      PoseWriter& writer) {
  const bool is_tum = !has_extension(options.output, ".csv");
  const bool shows_progress = isatty(STDERR_FILENO) != 0 && options.output != "-";
  long long written = 0;
  Time last_written = 0;
  int restarts = 0;  // up to the pose that was written last
  for (std::size_t pair = 1; !odometry.done(); ++pair) {
    const std::optional<PoseSample> pose = odometry.track_next();
    if (shows_progress) fmt::print(stderr, "{} of {}\r", pair, odometry.pairs());
    if (!pose) continue;
    if (is_tum && odometry.restarts() != restarts && pose->t - last_written <= kBreakGap) continue;
    writer.write(options.frame == "imu" ? mount.imu_pose(*pose) : *pose);
    ++written;
    last_written = pose->t;
    restarts = odometry.restarts();
  }
  return written;
}

void explain_frame(const VoOptions& options, const Mount& mount, bool is_placed) {
  if (options.frame == "imu") {
    fmt::print(stderr,
               "These are the IMU's poses. To fuse them, leave vision.camera_in_imu unset.\n");
    return;
  }
  fmt::print(stderr,
             "These are the left camera's poses; --frame imu gives the IMU's. To fuse them, set\n");
  if (is_placed) {
    fmt::print(stderr,
               "  vision: {{camera_in_imu: {{xyz: [{:.6f}, {:.6f}, {:.6f}], rpy: [{:.6f}, {:.6f}, "
               "{:.6f}]}}}}\n",
               mount.p_IC.x(), mount.p_IC.y(), mount.p_IC.z(), mount.rpy.x(), mount.rpy.y(),
               mount.rpy.z());
  } else {
    fmt::print(stderr, "  vision.camera_in_imu, which the calibration does not give\n");
  }
}

int run_vo(const VoOptions& options) {
  Config config = options.config.load(options.images);
  FolderOdometry odometry(options.images, config);
  adopt_camera_in_imu(odometry.calibration(), config);
  const Mount mount(config);
  const bool is_placed = odometry.calibration().has_imu || !mount.is_zero();
  if (options.frame == "imu" && !is_placed) {
    throw Error(
        "the calibration does not say where the IMU is. Set vision.camera_in_imu, or leave out "
        "--frame imu");
  }

  PoseWriter writer(options.output);
  const auto start = std::chrono::steady_clock::now();
  const long long written = write_poses(odometry, options, mount, writer);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  for (const std::string& warning : odometry.warnings())
    fmt::print(stderr, "warning: {}\n", warning);
  if (written == 0) throw Error(options.images + ": no pair of images could be tracked");
  writer.commit();

  fmt::print(stderr, "{} from {} of images, at {:.0f} pairs a second\n", counted(written, "pose"),
             counted(static_cast<long long>(odometry.pairs()), "pair"),
             static_cast<double>(odometry.pairs()) / taken.count());
  explain_frame(options, mount, is_placed);
  return kDone;
}

#else

int run_vo(const VoOptions& /*options*/) {
  throw Error(
      "this build has no stereo odometry. Install OpenCV 4, libpng and libjpeg, and build again "
      "with FOOTING_STEREO=ON; scripts/build does both");
}

#endif

}  // namespace

void add_vo_command(Command& program) {
  const auto options = std::make_shared<VoOptions>();
  Command command = program.subcommand("vo", "Turn a folder of stereo images into poses");
  command.option("IMAGES", options->images, "A folder in EuRoC's layout, with cam0 and cam1")
      .required()
      .option("-o,--output", options->output, "TUM poses; a name ending in .csv adds covariances")
      .option("--frame", options->frame, "Whose poses to write: the left camera's or the IMU's")
      .one_of({"camera", "imu"});
  options->config.declare(command);
  command.action([options] { return run_vo(*options); });
}

}  // namespace footing
