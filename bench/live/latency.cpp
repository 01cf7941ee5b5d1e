// live_latency [SECONDS]: the time from publishing an IMU message to receiving its odometry.
//
// A simulated quadruped sends joints, contacts and IMU at 1 kHz, on loopback, to three processes in
// turn within each millisecond: `footing live`, and two echoes that read the same messages with the
// same QoS and answer each IMU message with a ready-made odometry. One echo answers from a thread
// of its own, as a program with a wait set or an executor does. The other answers from inside DDS's
// receiving thread, which is the least that DDS can cost.
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <thread>

#include "io/messages/wire.hpp"
#include "live/dds/participant.hpp"
#include "live/output_messages.hpp"
#include "live/sensor_messages.hpp"
#include "live/stop_signals.hpp"
#include "live/worker.hpp"
#include "tools/sim/simulation.hpp"

namespace footing::live {
namespace {

using Command = std::vector<std::string>;
using std::chrono::microseconds;
using std::chrono::milliseconds;

constexpr Time kPeriod = 1'000'000;
constexpr std::size_t kWarmUp = 500;  // samples left out of the latencies

const Topic kImu{"/imu", "sensor_msgs/msg/Imu"};
const Topic kJoints{"/joint_states", "sensor_msgs/msg/JointState"};
const Topic kContacts{"/contacts", "std_msgs/msg/Float64MultiArray"};
const Topic kOdometry{"/odom", kOdometryType.name};

void echo(bool own_thread) {
  const StopSignals stop;
  Participant participant(choose_network("", true));
  const Publisher publisher = participant.advertise(kOdometry, kOdometryType.hash);
  std::string odometry;
  encode_odometry(State{}, 0, {"odom", "base"}, odometry);
  // Both messages have their stamp in bytes 4 to 11.
  const auto answer = [&](std::string_view imu) {
    if (!imu.empty()) publisher.publish(odometry.replace(4, 8, imu.substr(4, 8)));
  };
  Worker<std::string> worker("echo", 4096, answer);
  const auto take = [&](std::string_view imu) {
    own_thread ? worker.push(std::string(imu)) : answer(imu);
  };
  const auto imu = participant.subscribe(kImu, take);
  const auto joints = participant.subscribe(kJoints, [&](std::string_view) { take({}); });
  const auto contacts = participant.subscribe(kContacts, [&](std::string_view) { take({}); });
  while (!stop.wait(milliseconds(500))) continue;
}

class Process {
 public:
  explicit Process(Command command) {
    std::vector<char*> arguments;
    for (std::string& word : command) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    if (posix_spawn(&id_, arguments[0], nullptr, nullptr, arguments.data(), environ) != 0) {
      throw Error("cannot run " + command[0]);
    }
  }
  ~Process() { stop(); }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  void wait() { waitpid(std::exchange(id_, 0), nullptr, 0); }
  void stop() {
    if (id_ != 0 && kill(id_, SIGTERM) == 0) wait();
  }

 private:
  pid_t id_ = 0;
};

struct Messages {
  std::string joints;
  std::string contacts;
  std::string imu;
};

struct Result {
  std::size_t lost = 0;
  double median = 0;  // µs
  double p99 = 0;
  double longest = 0;
};

// One of the three processes, in a domain of its own, and the robot's side of that domain.
class Contender {
 public:
  Contender(int domain, const Command& command, std::size_t samples)
      : sent_(samples),
        answered_(samples),
        process_(in_domain(domain, command)),
        participant_({domain, true, "", ""}),
        subscriber_(participant_.subscribe(kOdometry, [this](auto bytes) { receive(bytes); })),
        joints_(participant_.advertise(kJoints, "")),
        contacts_(participant_.advertise(kContacts, "")),
        imu_(participant_.advertise(kImu, "")) {}

  void connect() const {
    const Instant deadline = SteadyClock::now() + std::chrono::seconds(10);
    while (!imu_.has_subscribers() || !joints_.has_subscribers() || !contacts_.has_subscribers()) {
      if (SteadyClock::now() > deadline) throw Error("a process did not subscribe");
      std::this_thread::sleep_for(milliseconds(10));
    }
  }

  void send(std::size_t sample, const Messages& messages) {
    joints_.publish(messages.joints);
    contacts_.publish(messages.contacts);
    sent_[sample] = SteadyClock::now();
    imu_.publish(messages.imu);
  }

  Result finish() {
    process_.stop();
    subscriber_.reset();
    Result result;
    std::vector<double> latencies;
    for (std::size_t i = 0; i < sent_.size(); ++i) {
      if (answered_[i] == Instant()) {
        ++result.lost;
      } else if (i >= kWarmUp) {
        latencies.push_back(
            std::chrono::duration<double, std::micro>(answered_[i] - sent_[i]).count());
      }
    }
    if (latencies.empty()) throw Error("a process never answered");
    std::sort(latencies.begin(), latencies.end());
    return {result.lost, latencies[latencies.size() / 2], latencies[latencies.size() * 99 / 100],
            latencies.back()};
  }

 private:
  static const Command& in_domain(int domain, const Command& command) {
    setenv("ROS_DOMAIN_ID", std::to_string(domain).c_str(), 1);
    return command;
  }

  void receive(std::string_view bytes) {
    const Instant now = SteadyClock::now();
    const std::size_t sample = Wire(Encoding::Cdr, bytes).header() / kPeriod - 1;
    if (sample < answered_.size()) answered_[sample] = now;
  }

  std::vector<Instant> sent_;
  std::vector<Instant> answered_;
  Process process_;
  Participant participant_;
  std::unique_ptr<Subscriber> subscriber_;
  Publisher joints_;
  Publisher contacts_;
  Publisher imu_;
};

// Stamps begin at one period, since a stamp of zero means "none" in ROS.
std::vector<Messages> simulate(double seconds) {
  SimOptions options;
  options.duration = seconds;
  options.rate = 1000;
  options.vision_rate = 0;
  Simulation simulation(options);
  std::vector<Messages> all;
  Messages next;
  for (Arrival arrival; simulation.next(arrival);) {
    std::visit([](auto& sample) { sample.t += kPeriod; }, arrival.sample);
    if (const auto* joints = std::get_if<JointSample>(&arrival.sample)) {
      next.joints = joint_message(*joints, simulation.names().joints);
    } else if (const auto* contacts = std::get_if<ContactSample>(&arrival.sample)) {
      next.contacts = array_message(contacts->contact);
    } else if (const auto* imu = std::get_if<ImuSample>(&arrival.sample)) {
      next.imu = imu_message(*imu);
      all.push_back(next);
    }
  }
  return all;
}

int measure(double seconds) {
  const std::string robot =
      std::filesystem::temp_directory_path() / fmt::format("footing-latency-{}", getpid());
  Process({FOOTING_PROGRAM, "sim", "quadruped", "--duration", "1", "-o", robot}).wait();
  const std::vector<Messages> messages = simulate(seconds);
  const std::string self = std::filesystem::read_symlink("/proc/self/exe");
  const Command node{FOOTING_PROGRAM, "live", "--loopback", "-c", robot + "/robot.yaml"};
  const std::array<const char*, 3> names{"footing live", "echo, own thread", "echo, DDS's thread"};
  std::array<Contender, 3> contenders{Contender(99, node, messages.size()),
                                      Contender(100, {self, "thread"}, messages.size()),
                                      Contender(101, {self, "listener"}, messages.size())};
  for (const Contender& contender : contenders) contender.connect();
  std::filesystem::remove_all(robot);

  Instant due = SteadyClock::now() + milliseconds(500);
  for (std::size_t i = 0; i < messages.size(); ++i, due += milliseconds(1)) {
    for (std::size_t turn = 0; turn < 3; ++turn) {
      std::this_thread::sleep_until(due + microseconds(333) * turn);
      contenders[turn].send(i, messages[i]);
    }
  }
  std::this_thread::sleep_for(milliseconds(500));

  const std::array<Result, 3> results{contenders[0].finish(), contenders[1].finish(),
                                      contenders[2].finish()};
  fmt::print("{} samples at 1 kHz; times in microseconds\n", messages.size());
  fmt::print("{:20}{:>6}{:>8}{:>8}{:>8}   footing over this, p50 and p99\n", "", "lost", "p50",
             "p99", "max");
  for (std::size_t i = 0; i < 3; ++i) {
    const Result& result = results[i];
    fmt::print("{:20}{:6}{:8.0f}{:8.0f}{:8.0f}   {:.2f}  {:.2f}\n", names[i], result.lost,
               result.median, result.p99, result.longest, results[0].median / result.median,
               results[0].p99 / result.p99);
  }
  return results[0].lost == 0 ? 0 : 1;
}

}  // namespace
}  // namespace footing::live

int main(int argc, char** argv) try {
  const std::string argument = argc > 1 ? argv[1] : "60";
  if (argument != "thread" && argument != "listener")
    return footing::live::measure(std::stod(argument));
  footing::live::echo(argument == "thread");
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "live_latency: {}\n", error.what());
  return 1;
}
