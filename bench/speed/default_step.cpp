// Times the steps of a log for against.py. It uses the installed headers alone, so that it builds
// on earlier commits too.
//
// default_step CONFIG [KEY=VALUE...] reads a sample from each line of its input:
//   imu T GYRO ACCEL, joints T POSITIONS, velocities VALUES, efforts VALUES, contacts T FLAGS,
//   pose T POSITION QUATERNION
// Velocities and efforts belong to the joints before them. At each line `run` it replays all the
// samples, and prints a line: the last position, then each step's microseconds.
#include <Eigen/Geometry>
#include <chrono>
#include <cstdio>
#include <iostream>
#include <iterator>
#include <sstream>
#include <string>
#include <variant>
#include <vector>

#include "footing/estimator.hpp"
#include "footing/load.hpp"

namespace {

using Sample = std::variant<footing::ImuSample, footing::JointSample, footing::ContactSample,
                            footing::PoseSample>;
using Step = std::vector<Sample>;  // ends with the IMU's sample

void read_sample(const std::string& line, std::vector<Step>& steps) {
  std::istringstream words(line);
  std::string kind;
  footing::Time t = 0;
  words >> kind;
  if (kind != "velocities" && kind != "efforts") words >> t;
  const std::vector<double> x{std::istream_iterator<double>(words), {}};
  Step& step = steps.back();
  auto* joints = step.empty() ? nullptr : std::get_if<footing::JointSample>(&step.back());
  if (kind == "imu" && x.size() == 6) {
    step.emplace_back(footing::ImuSample{t, {x[0], x[1], x[2]}, {x[3], x[4], x[5]}});
    steps.emplace_back();
  } else if (kind == "joints") {
    step.emplace_back(footing::JointSample{t, x});
  } else if (kind == "velocities" && joints != nullptr) {
    joints->velocity = x;
  } else if (kind == "efforts" && joints != nullptr) {
    joints->effort = x;
  } else if (kind == "contacts") {
    step.emplace_back(footing::ContactSample{t, x});
  } else if (kind == "pose" && x.size() == 7) {
    const Eigen::Matrix3d R = Eigen::Quaterniond(x[3], x[4], x[5], x[6]).normalized().matrix();
    step.emplace_back(footing::PoseSample{t, {x[0], x[1], x[2]}, R});
  } else {
    throw footing::Error("cannot read the line: " + line);
  }
}

void replay(footing::Estimator& estimator, const std::vector<Step>& steps) {
  using Clock = std::chrono::steady_clock;
  estimator.reset();
  std::vector<double> times(steps.size() - 1);  // the last step has no IMU sample
  Step step;
  for (std::size_t i = 0; i < times.size(); ++i) {
    step = steps[i];  // a copy is as fresh in the cache as a controller's own samples would be
    const auto start = Clock::now();
    for (const Sample& sample : step) {
      std::visit([&](const auto& held) { estimator.add(held); }, sample);
    }
    times[i] = std::chrono::duration<double, std::micro>(Clock::now() - start).count();
  }
  const Eigen::Vector3d& p_WB = estimator.state().p_WB;
  std::printf("%g %g %g", p_WB.x(), p_WB.y(), p_WB.z());
  for (const double time : times) std::printf(" %.3f", time);
  std::printf("\n");
  std::fflush(stdout);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) {
    std::fprintf(stderr, "usage: default_step CONFIG [KEY=VALUE...] < SAMPLES\n");
    return 2;
  }
  const std::vector<std::string> settings(argv + 2, argv + argc);
  footing::Estimator estimator(footing::load_configs({argv[1]}, settings));
  std::vector<Step> steps(1);
  for (std::string line; std::getline(std::cin, line);) {
    if (line == "run") {
      replay(estimator, steps);
    } else {
      read_sample(line, steps);
    }
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "default_step: %s\n", error.what());
  return 1;
}
