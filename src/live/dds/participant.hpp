// A member of a DDS network that speaks ROS 2: its names, its QoS, and messages as CDR bytes.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/messages/topics.hpp"
#include "live/dds/network.hpp"

namespace footing::live {

// Valid while its participant lives.
class Publisher {
 public:
  explicit Publisher(std::int32_t writer) : writer_(writer) {}

  // Never waits for a subscriber.
  void publish(std::string_view bytes) const;
  bool has_subscribers() const;

 private:
  std::int32_t writer_;
};

// It runs on a receiving thread, so it must be quick and must not throw.
using Receiver = std::function<void(std::string_view bytes)>;

// Messages come until this is destroyed, which must be before its participant is.
class Subscriber {
 public:
  Subscriber(std::int32_t topic, Receiver receiver);
  ~Subscriber();
  Subscriber(const Subscriber&) = delete;
  Subscriber& operator=(const Subscriber&) = delete;

 private:
  Receiver receiver_;
  std::int32_t reader_ = 0;
};

// Each participant has sockets and receiving threads of its own. Topics go by their ROS names, such
// as "/imu/data" and "sensor_msgs/msg/Imu".
class Participant {
 public:
  // Throws Error, as do advertise() and subscribe().
  explicit Participant(const Network& network);
  ~Participant();
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;

  // Reliable, which suits any subscriber. `type_hash` is ROS's "RIHS01_...", or empty. A subscriber
  // that comes later still gets the messages of a `latched` topic.
  Publisher advertise(const Topic& topic, std::string_view type_hash, bool latched = false);

  // Best effort, which suits any publisher.
  std::unique_ptr<Subscriber> subscribe(const Topic& topic, Receiver receiver);

  // Brings offered() up to date, and says whether a publisher has come or gone.
  bool discover();
  // What others publish, in order of name.
  std::vector<Topic> offered() const;

 private:
  std::int32_t create_topic(const Topic& topic) const;

  std::int32_t domain_ = 0;
  std::int32_t participant_ = 0;
  std::int32_t publications_ = 0;
  std::map<std::uint64_t, Topic> publishers_;
};

// With a slash in front, which users may leave out.
std::string absolute_topic(const std::string& name);

// Throws Error unless it is a name that ROS accepts, and one that cannot drive a robot.
void check_output_topic(const std::string& name);

}  // namespace footing::live
