// Timing, assembly and faults. tests/io/bag checks the layouts against other people's serializers.
#include "io/messages/converter.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "io/messages/layout.hpp"
#include "support/data.hpp"

namespace footing {
namespace {

using Numbers = std::vector<double>;
using Strings = std::vector<std::string>;
using testing::IsSubstring;

constexpr Time kMs = 1'000'000;
constexpr Time kEpoch = 1'700'000'000'000 * kMs;

// Writes a message as ROS 1 does.
struct Bytes {
  template <class Number>
  Bytes& put(Number number) {
    text.append(reinterpret_cast<const char*>(&number), sizeof number);
    return *this;
  }
  Bytes& count(std::size_t n) { return put(static_cast<std::uint32_t>(n)); }
  Bytes& header(Time t) {
    return count(0).count(t / (1000 * kMs)).count(t % (1000 * kMs)).count(0);
  }
  Bytes& fixed(const Numbers& numbers) {
    for (const double number : numbers) put(number);
    return *this;
  }
  Bytes& sequence(const Numbers& numbers) { return count(numbers.size()).fixed(numbers); }

  std::string text;
};

std::string imu(Time t) { return Bytes().header(t).fixed(Numbers(37, 0)).text; }
std::string array(const Numbers& values) { return Bytes().count(0).count(0).sequence(values).text; }

std::string range(Time t, float metres) {
  return Bytes().header(t).put('\0').put(0.1F).put(0.2F).put(4.F).put(metres).text;
}

std::string joints(Time t, const Strings& names, const Numbers& position,
                   const Numbers& velocity = {}) {
  Bytes bytes;
  bytes.header(t).count(names.size());
  for (const std::string& name : names) bytes.count(name.size()).text += name;
  return bytes.sequence(position).sequence(velocity).sequence({}).text;
}

class Conversion : public testing::Test {
 protected:
  enum Input : std::uint8_t { kImu, kJoints, kContacts, kRange };

  void send(Input input, const std::string& bytes, Time arrived = 0) {
    for (const Arrival& one : converter().convert(input, Encoding::Ros1, bytes, arrived)) {
      arrivals.push_back(one);
    }
  }

  Converter& converter() {
    const Names names{{"a", "b"}, {"left", "right"}};
    const std::vector<Topic> topics{{"/imu", "sensor_msgs/Imu"},
                                    {"/joints", "sensor_msgs/JointState"},
                                    {"/contacts", "std_msgs/Float64MultiArray"},
                                    {"/range", "sensor_msgs/Range"}};
    if (!converter_) converter_.emplace(select_topics(topics, config, names), config, names);
    return *converter_;
  }

  template <class Kind>
  std::vector<Kind> all() const {
    std::vector<Kind> samples;
    for (const Arrival& one : arrivals) {
      if (const Kind* sample = std::get_if<Kind>(&one.sample)) samples.push_back(*sample);
    }
    return samples;
  }

  std::string warnings() {
    std::string text;
    for (const std::string& line : converter().warnings()) text += line + "\n";
    return text;
  }
  std::string refusal() {
    return error_of([&] { converter().require_usable(1); });
  }

  Config config;
  std::vector<Arrival> arrivals;

 private:
  std::optional<Converter> converter_;
};

TEST_F(Conversion, JointsGoByNameInAnyOrder) {
  send(kJoints, joints(kMs, {"b", "other", "a"}, {2, 9, 1}, {20, 90, 10}));
  send(kJoints, joints(2 * kMs, {"gripper"}, {7}));
  send(kJoints, joints(2 * kMs, {"a", "b"}, {3, 4}, {std::nan(""), std::nan("")}));
  const auto samples = all<JointSample>();
  ASSERT_EQ(samples.size(), 2U);
  EXPECT_EQ(samples[0].position[0], 1);
  EXPECT_EQ(samples[0].velocity[1], 20);
  EXPECT_TRUE(samples[0].effort.empty());
  EXPECT_EQ(samples[1].position[1], 4);
  EXPECT_TRUE(samples[1].velocity.empty());
  EXPECT_EQ(warnings(), "");
}

TEST_F(Conversion, PartsPairByStampEvenIfTheFirstIsLost) {
  send(kJoints, joints(kMs, {"b"}, {1}));
  for (int i = 2; i <= 4; ++i) {
    send(kJoints, joints(i * kMs, {"a"}, {1.0 * i}));
    send(kJoints, joints(i * kMs, {"b"}, {1.0 * i}));
    const JointSample sample = all<JointSample>().at(i - 2);
    EXPECT_EQ(sample.t, i * kMs);
    EXPECT_EQ(sample.position[0], i);
    EXPECT_EQ(sample.position[1], i);
  }
}

TEST_F(Conversion, ASlowPartIsHeldButNotForEver) {
  send(kJoints, joints(kMs, {"b"}, {5}));
  for (int i = 1; i <= 200; ++i) send(kJoints, joints(i * kMs, {"a"}, {1.0 * i}));
  const auto samples = all<JointSample>();
  ASSERT_EQ(samples.size(), 101U);
  EXPECT_EQ(samples.back().t, 101 * kMs);
  EXPECT_EQ(samples.back().position[0], 101);
  EXPECT_EQ(samples.back().position[1], 5);
  EXPECT_PRED_FORMAT2(IsSubstring, "no recent position of the URDF's joint 'b'", warnings());
}

TEST_F(Conversion, JointsUnderOtherNamesAreRefused) {
  send(kJoints, joints(kMs, {"robot/a", "robot/b"}, {1, 2}));
  EXPECT_PRED_FORMAT2(IsSubstring, "joint 'a' (other joints there: robot/a, robot/b)", refusal());
}

TEST_F(Conversion, JointsAreRenamedWithTheirSigns) {
  config.set("topics.joint_names", "[a=-b, b = knee]");
  send(kJoints, joints(kMs, {"a", "b", "knee"}, {9, 1, 2}, {90, 10, 20}));
  const JointSample sample = all<JointSample>().at(0);
  EXPECT_EQ(sample.position[0], -1);
  EXPECT_EQ(sample.velocity[0], -10);
  EXPECT_EQ(sample.position[1], 2);
  for (const char* bad : {"a", "a=b"}) {
    EXPECT_PRED_FORMAT2(IsSubstring, "topics.joint_names",
                        error_of([&] { JointCollector({"a", "b"}, {bad}); }));
  }
}

TEST_F(Conversion, AGyroMarkedAbsentIsTakenIfItHasValues) {
  Numbers fields(37, 0);
  fields[13] = 0.5;
  fields[16] = -1;
  send(kImu, Bytes().header(kMs).fixed(fields).text);
  EXPECT_EQ(all<ImuSample>().at(0).gyro.x(), 0.5);
}

TEST_F(Conversion, WhatTheSettingsNeedMustBeThere) {
  config.set("attitude.source", "external");
  config.set("contact.source", "torques");
  send(kJoints, joints(kMs, {"a", "b"}, {1, 2}));
  EXPECT_PRED_FORMAT2(IsSubstring, "no effort", refusal());
  send(kImu, imu(kMs));
  EXPECT_PRED_FORMAT2(IsSubstring, "no orientation", refusal());
}

TEST_F(Conversion, AnArrayIsStampedOnTheImusClock) {
  send(kContacts, array({1, 0}), kEpoch - kMs);
  EXPECT_TRUE(arrivals.empty());
  send(kImu, imu(50 * kMs), kEpoch);
  send(kContacts, array({0, 1}), kEpoch + 3 * kMs);
  send(kImu, imu(51 * kMs), kEpoch + 4 * kMs);  // late, which sets the clock back
  send(kContacts, array({1, 1}), kEpoch + 5 * kMs);
  const auto samples = all<ContactSample>();
  ASSERT_EQ(samples.size(), 3U);
  EXPECT_EQ(samples[0].t, 49 * kMs);
  EXPECT_EQ(samples[1].t, 53 * kMs);
  EXPECT_EQ(samples[2].t, 53 * kMs + 1);
  for (std::size_t i = 1; i < arrivals.size(); ++i) {
    EXPECT_GE(arrivals[i].arrived, arrivals[i - 1].arrived);
  }
}

TEST_F(Conversion, AStrayImuStampMisplacesOneArrayOnly) {
  for (int i = 0; i < 3; ++i) {
    send(kImu, imu((i == 1 ? 500 : i) * kMs), i * kMs);
    send(kContacts, array({0, 1}), i * kMs);
  }
  EXPECT_EQ(all<ContactSample>().at(2).t, 2 * kMs);
}

TEST_F(Conversion, AnArrayThatIsNoContactsIsRefused) {
  send(kImu, imu(kMs));
  send(kContacts, array({120, 0}));
  EXPECT_PRED_FORMAT2(IsSubstring, "name the topic in topics.forces", refusal());
  send(kContacts, array({1, 0, 1}));
  EXPECT_PRED_FORMAT2(IsSubstring, "3 values for 2 feet", refusal());
}

TEST_F(Conversion, ArrivalStandsInForStampsThatStayZero) {
  send(kImu, imu(50 * kMs), kEpoch);
  send(kJoints, joints(0, {"a", "b"}, {1, 2}), kEpoch);
  send(kJoints, joints(0, {"a", "b"}, {1, 2}), kEpoch + kMs);
  EXPECT_EQ(all<JointSample>().at(1).t, 51 * kMs);
  EXPECT_PRED_FORMAT2(IsSubstring, "/joints, 1 of 2 messages: no stamp", warnings());
}

TEST_F(Conversion, ARangeWithoutAnEchoIsNoSampleAndNoFault) {
  for (const float metres : {0.1F, 1.5F, 4.5F, std::numeric_limits<float>::infinity()}) {
    send(kRange, range(kMs, metres));
  }
  ASSERT_EQ(arrivals.size(), 1U);
  EXPECT_EQ(all<RangeSample>()[0].range, 1.5);
  EXPECT_EQ(warnings(), "");
}

TEST_F(Conversion, EveryTruncationIsCounted) {
  const std::string whole = joints(kMs, {"a", "b"}, {1, 2}, {3, 4});
  for (std::size_t size = 0; size < whole.size(); ++size) send(kJoints, whole.substr(0, size));
  send(kJoints, Bytes().header(kMs).count(0xFFFFFFFF).text);
  EXPECT_TRUE(arrivals.empty());
  const std::string count = std::to_string(whole.size() + 1);
  EXPECT_PRED_FORMAT2(IsSubstring, count + " of " + count + " messages: not a valid", warnings());
}

TEST(Wire, AlignsAsEachVersionOfCdrDoes) {
  const auto second = [](const std::string& bytes) {
    Wire wire(Encoding::Cdr, bytes);
    wire.skip<std::uint8_t>();
    const auto value = wire.read<std::int64_t>();
    return wire.ok() ? value : -1;
  };
  using namespace std::string_literals;
  EXPECT_EQ(second("\0\1\0\0x.......\7\0\0\0\0\0\0\0"s), 7);
  EXPECT_EQ(second("\0\0\0\0x.......\0\0\0\0\0\0\0\7"s), 7);
  EXPECT_EQ(second("\0\7\0\0x...\7\0\0\0\0\0\0\0"s), 7);
  EXPECT_EQ(second("\0\3\0\0x.......\7\0\0\0\0\0\0\0"s), -1);  // a parameter list
}

TEST(Layout, FollowsADefinitionAndRefusesOneWithoutAnEnd) {
  const Layout layout(
      "uint8 A = 1 # no field\nstring s\np/Foot[] the_Feet\n====\nMSG: p/Foot\nint16[2] f",
      {{"thefeet.f", 0}});
  Bytes bytes;
  bytes.count(1).put('x').count(2);
  for (const int force : {1, -2, 3, 4}) bytes.put(static_cast<std::int16_t>(force));
  Layout::Numbers numbers(1);
  Wire wire(Encoding::Ros1, bytes.text);
  ASSERT_TRUE(layout.read(wire, numbers));
  EXPECT_EQ(numbers[0], (Numbers{1, -2, 3, 4}));

  Wire few(Encoding::Ros1, bytes.text);
  EXPECT_FALSE(Layout("A[999999999999] a\nMSG: A\nuint8[99999999999] b", {}).read(few, numbers));
  EXPECT_PRED_FORMAT2(IsSubstring, "too many", error_of([] { Layout("A a\nMSG: A\nA a", {}); }));
  EXPECT_PRED_FORMAT2(IsSubstring, "lacks B", error_of([] { Layout("B b", {}); }));
}

TEST(Image, NeedsAllItsPixels) {
  Bytes bytes;
  bytes.header(kMs).count(2).count(3).count(5).text += "mono8";
  bytes.put('\0').count(3);
  ImageMessage image;
  const std::string whole = Bytes(bytes).count(6).text + "abcdef";
  ASSERT_TRUE(decode(Wire(Encoding::Ros1, whole), image));
  EXPECT_EQ(image.data, "abcdef");
  const std::string lacking = Bytes(bytes).count(5).text + "abcde";
  EXPECT_FALSE(decode(Wire(Encoding::Ros1, lacking), image));
}

TEST(TickClock, WrapsAndIgnoresJitter) {
  TickClock clock(false);
  EXPECT_EQ(clock.stamp(0xFFFFFFFE, kEpoch), kEpoch);
  EXPECT_EQ(clock.stamp(0, kEpoch + 5 * kMs), kEpoch + 2 * kMs);
  EXPECT_EQ(clock.stamp(2, kEpoch + 5 * kMs), kEpoch + 4 * kMs);
  EXPECT_FALSE(clock.jumped());
}

TEST(TickClock, MayCountMicroseconds) {
  for (const std::uint32_t step : {2, 2000}) {
    TickClock clock(false, true);
    clock.stamp(7, kEpoch);
    EXPECT_EQ(clock.stamp(7 + step, kEpoch + 3 * kMs), kEpoch + 2 * kMs);
  }
}

TEST(TickClock, FollowsADriftingCrystalForAnHour) {
  TickClock clock(true);
  Time lag = 0;
  for (std::uint32_t tick = 0; tick < 3'600'000; tick += 10) {
    const Time arrived = kEpoch + tick * (kMs + 100);
    lag = arrived - clock.stamp(tick, arrived);
  }
  EXPECT_LT(std::abs(lag), 6 * kMs);
}

TEST(TickClock, ARestartIsAGapAndAReplayIsAJump) {
  TickClock clock(false);
  clock.stamp(90'000, kEpoch);
  EXPECT_EQ(clock.stamp(30'000, kEpoch + 40'000 * kMs), kEpoch + 40'000 * kMs);
  EXPECT_TRUE(clock.jumped());
  EXPECT_EQ(clock.stamp(20'000, kEpoch + 40'002 * kMs), kEpoch + 30'000 * kMs);
}

}  // namespace
}  // namespace footing
