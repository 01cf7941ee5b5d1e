// The whole node, inside this process. The Python tests beside this use other people's DDS clients.
#include "live/node.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <future>
#include <mutex>
#include <thread>

#include "footing/estimator.hpp"
#include "io/log/log_source.hpp"
#include "live/dds/participant.hpp"
#include "live/output_messages.hpp"
#include "sensor_messages.hpp"
#include "support/data.hpp"

namespace footing::live {
namespace {

constexpr Time kPeriod = 5'000'000;

// Repeats `attempt` until it succeeds, for long enough on a machine under any load.
template <class Attempt>
bool eventually(const Attempt& attempt) {
  const Instant deadline = SteadyClock::now() + std::chrono::seconds(60);
  while (!attempt()) {
    if (SteadyClock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

class HeldTracker : public Tracker {
 public:
  HeldTracker(std::atomic<int>& pairs, std::shared_future<void> released)
      : pairs_(pairs), released_(std::move(released)) {}

  bool calibrated() const override { return true; }
  void calibrate(const CameraInfoMessage&, const CameraInfoMessage&, bool) override {}
  std::string why_lost() const override { return ""; }

  std::optional<PoseSample> track(Time t, const GreyImage& left, const GreyImage& right) override {
    EXPECT_EQ(left.pixels.at(0), 'L');
    EXPECT_EQ(right.pixels.at(0), 'R');
    ++pairs_;
    released_.wait();
    return PoseSample{t};
  }

 private:
  std::atomic<int>& pairs_;
  std::shared_future<void> released_;
};

// The odometry's fields up to the pose's covariance, which leaves out the rate's variance.
std::string odometry_start(std::string_view bytes) { return std::string(bytes.substr(0, 380)); }

TEST(Node, StepsWhileTheTrackerIsBusyAndReplaysBitForBit) {
  const TempDir dir;
  // Domains 1 to 20 are these tests' own.
  const Network network{1 + getpid() % 20, true, "", ""};
  Config config;
  config.set("live.left_image", "/left/image");
  config.set("live.right_image", "/right/image");

  std::mutex mutex;
  std::vector<std::string> received;
  std::atomic<Time> newest{-1};
  Participant robot(network);
  const auto subscriber = robot.subscribe({"/odom", kOdometryType.name}, [&](auto bytes) {
    const std::lock_guard lock(mutex);
    received.push_back(odometry_start(bytes));
    newest = Wire(Encoding::Cdr, bytes).header();
  });
  const Publisher imu = robot.advertise({"/imu", "sensor_msgs/msg/Imu"}, "");
  const Publisher left = robot.advertise({"/left/image", "sensor_msgs/msg/Image"}, "");
  const Publisher right = robot.advertise({"/right/image", "sensor_msgs/msg/Image"}, "");

  std::atomic<int> pairs{0};
  std::promise<void> released;
  NodeOptions options{network, dir.path("log"),
                      std::make_unique<HeldTracker>(pairs, released.get_future().share()),
                      [](const std::string&) {}};
  std::thread node([&] { run_node(config, std::move(options)); });

  Time t = 0;
  const auto send = [&] {
    t += kPeriod;
    imu.publish(imu_message({t, {0.01, 0.02, 0.03}, {0.1, 0.2, 9.8}}));
    left.publish(image_message(t, "L"));
    right.publish(image_message(t, "R"));
  };
  const auto step = [&] { return send(), eventually([&] { return newest == t; }); };
  EXPECT_TRUE(eventually([&] { return send(), newest > 0 && pairs > 0; }));
  for (int i = 0; i < 20; ++i) EXPECT_TRUE(step());
  EXPECT_EQ(pairs, 1);

  released.set_value();
  EXPECT_TRUE(eventually([&] { return !step() || pairs > 20; }));
  pthread_kill(node.native_handle(), SIGINT);
  node.join();

  Estimator estimator(config);
  std::vector<std::string> replayed;
  int poses = 0;
  const std::unique_ptr<Source> log = open_log(dir.path("log"), config, {});
  for (Arrival arrival; log->next(arrival);) {
    std::visit([&](const auto& sample) { estimator.add(sample); }, arrival.sample);
    poses += std::holds_alternative<PoseSample>(arrival.sample) ? 1 : 0;
    if (!std::holds_alternative<ImuSample>(arrival.sample)) continue;
    std::string bytes;
    encode_odometry(estimator.state(), 0, {"odom", "base_link"}, bytes);
    replayed.push_back(odometry_start(bytes));
  }
  EXPECT_GE(poses, 20);
  // The first estimates may have gone out before the node knew of our subscriber.
  const std::lock_guard lock(mutex);
  ASSERT_GE(replayed.size(), received.size());
  EXPECT_TRUE(std::equal(received.rbegin(), received.rend(), replayed.rbegin()));
}

}  // namespace
}  // namespace footing::live
