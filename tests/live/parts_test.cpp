// The parts of the live node that need no network.
#include <gtest/gtest.h>

#include <future>

#include "footing/load.hpp"
#include "io/log/log_source.hpp"
#include "live/camera/grey.hpp"
#include "live/camera/pairing.hpp"
#include "live/console.hpp"
#include "live/dds/participant.hpp"
#include "live/estimation.hpp"
#include "live/frame_tree.hpp"
#include "live/recorder.hpp"
#include "live/topic_choice.hpp"
#include "live/topic_watch.hpp"
#include "support/data.hpp"

namespace footing::live {
namespace {

using std::chrono::milliseconds;
using Lines = std::vector<std::string>;

constexpr Time kMillisecond = 1'000'000;

bool holds(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

Arrival at_rest(Time t) { return {t, ImuSample{t, Eigen::Vector3d::Zero(), {0, 0, 9.81}}}; }

TEST(Network, LoopbackTurnsMulticastOffAndIgnoresOtherConfiguration) {
  const std::string xml = cyclone_config({7, true, "", "file:///robot.xml"});
  EXPECT_TRUE(holds(xml, "<AllowMulticast>false<"));
  EXPECT_TRUE(holds(xml, "<Peer address='127.0.0.1'/>"));
  EXPECT_FALSE(holds(xml, "robot.xml"));
}

TEST(Network, AnInterfaceTakesThePlaceOfOtherConfiguration) {
  const std::string xml = cyclone_config({0, false, "enp3s0", "file:///robot.xml"});
  EXPECT_TRUE(holds(xml, "<NetworkInterface name='enp3s0'/>"));
  EXPECT_FALSE(holds(xml, "robot.xml"));
  EXPECT_TRUE(holds(cyclone_config({0, false, "", "file:///robot.xml"}), ",file:///robot.xml"));
}

TEST(Network, FollowsTheEnvironmentOfRos) {
  setenv("ROS_DOMAIN_ID", "42", 1);
  unsetenv("ROS_LOCALHOST_ONLY");
  unsetenv("ROS_AUTOMATIC_DISCOVERY_RANGE");
  EXPECT_EQ(choose_network("", false).domain, 42);
  EXPECT_FALSE(choose_network("", false).loopback);
  EXPECT_TRUE(choose_network("lo", false).loopback);
  setenv("ROS_LOCALHOST_ONLY", "1", 1);
  EXPECT_TRUE(choose_network("", false).loopback);
  unsetenv("ROS_LOCALHOST_ONLY");
  setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST", 1);
  EXPECT_TRUE(choose_network("", false).loopback);

  EXPECT_TRUE(holds(error_of([] { choose_network("no_such_0", false); }), "choose one of lo"));
  for (const char* domain : {"233", "-1", "4x", "99999999999"}) {
    setenv("ROS_DOMAIN_ID", domain, 1);
    EXPECT_TRUE(holds(error_of([] { choose_network("", true); }), "0 to 232")) << domain;
  }
  unsetenv("ROS_DOMAIN_ID");
}

TEST(OutputTopic, IsARosNameAndNeverTheMotors) {
  for (const char* name : {"odom", "/go2/odom_2", "/lowcmd_odom"}) {
    EXPECT_NO_THROW(check_output_topic(name)) << name;
  }
  for (const char* name : {"", "/", "/odom/", "//odom", "/2d", "/my odom", "/low*"}) {
    EXPECT_TRUE(holds(error_of([&] { check_output_topic(name); }), "not a topic name")) << name;
  }
  for (const char* name : {"lowcmd", "/lowcmd", "rt/lowcmd"}) {
    EXPECT_TRUE(holds(error_of([&] { check_output_topic(name); }), "motors")) << name;
  }
}

Lines topics_of(const TopicChoice& choice) {
  Lines names;
  for (const Subscription& one : choice.selection.subscriptions) names.push_back(one.topic.name);
  return names;
}

TEST(TopicChoice, TakesPosesRangesAndStrangeArraysOnlyByName) {
  const std::vector<Topic> offered{{"/imu", "sensor_msgs/msg/Imu"},
                                   {"/odometry/filtered", "nav_msgs/msg/Odometry"},
                                   {"/sonar", "sensor_msgs/msg/Range"},
                                   {"/actions", "std_msgs/msg/Float32MultiArray"}};
  const Names names{{}, {"foot"}};
  Config config;
  EXPECT_EQ(topics_of(choose_topics(offered, config, names)), Lines{"/imu"});

  const Lines notes = choose_topics(offered, config, names).selection.notes;
  for (const Topic& topic : offered) {
    const auto tells = [&](const std::string& note) { return holds(note, topic.name); };
    EXPECT_TRUE(std::any_of(notes.begin(), notes.end(), tells)) << topic.name;
  }

  config.set("topics.contacts", "actions");
  config.set("topics.range", "/sonar");
  config.set("topics.poses", "/slam/pose");
  const TopicChoice choice = choose_topics(offered, config, names);
  EXPECT_EQ(topics_of(choice), (Lines{"/imu", "/actions", "/sonar"}));
  EXPECT_EQ(choice.awaited, Lines{"/slam/pose"});
}

// world -floating- base -fixed- pelvis -waist- torso
TEST(FrameTree, TiesOdomToTheRootAndLeadsFromThereToTheBase) {
  const TempDir dir;
  dir.write("r.urdf", R"(<robot name='r'>
    <link name='world'/><link name='base'/><link name='pelvis'/><link name='torso'/>
    <joint name='free' type='floating'><parent link='world'/><child link='base'/></joint>
    <joint name='mount' type='fixed'><parent link='base'/><child link='pelvis'/>
      <origin xyz='0.1 0 0'/></joint>
    <joint name='waist' type='continuous'><parent link='pelvis'/><child link='torso'/>
      <origin xyz='0 0 0.3'/><axis xyz='0 0 1'/></joint></robot>)");
  const Config config = load_configs({}, {"robot.urdf=" + dir.path("r.urdf")});
  State state;
  state.p_WB = {1, 2, 3};
  state.R_WB.setIdentity();

  FrameTree tree(config, {"odom", "h1/torso"}, {"waist"});
  EXPECT_TRUE(tree.moving(state, {}).empty());
  const double quarter_turn = std::acos(0);
  const std::vector<Transform> moving = tree.moving(state, JointValues(&quarter_turn, 1));
  const std::vector<Transform> fixed = tree.fixed();
  ASSERT_EQ(moving.size(), 2U);
  ASSERT_EQ(fixed.size(), 1U);
  Lines edges;
  for (const Transform& one : {moving[0], fixed[0], moving[1]}) {
    edges.push_back(one.parent + ' ' + one.child);
  }
  EXPECT_EQ(edges, (Lines{"odom h1/base", "h1/base h1/pelvis", "h1/pelvis h1/torso"}));
  EXPECT_TRUE(moving[0].pose.translation().isApprox(Eigen::Vector3d(1, 2.1, 2.7)));
  const Eigen::Isometry3d torso = moving[0].pose * fixed[0].pose * moving[1].pose;
  EXPECT_TRUE(torso.translation().isApprox(state.p_WB) && torso.linear().isApprox(state.R_WB));

  EXPECT_TRUE(holds(FrameTree(config, {"odom", "torso"}, {}).warning(), "two parents"));
  EXPECT_EQ(FrameTree(config, {"odom", "other"}, {}).moving(state, {}).at(0).child, "other");
}

TEST(TopicWatch, NamesAMissingOrSilentTopicWithinTwoSeconds) {
  const Instant start = SteadyClock::now();
  TopicWatch watch("/imu", Level::Error, start);
  EXPECT_EQ(watch.diagnose(start + milliseconds(1000)).level, Level::Ok);
  EXPECT_EQ(watch.diagnose(start + milliseconds(1600)).message, "no message has come");

  watch.heard(start + milliseconds(5000));
  EXPECT_EQ(watch.diagnose(start + milliseconds(6100)).level, Level::Ok);
  const Diagnosis silent = watch.diagnose(start + milliseconds(6600));
  EXPECT_EQ(silent.name + " " + silent.message, "/imu has gone silent");
  EXPECT_EQ(silent.level, Level::Error);
}

TEST(Console, TellsOfChangesWithoutFlooding) {
  Lines lines;
  Console console([&](const std::string& line) { lines.push_back(line); });
  const Instant start = SteadyClock::now();
  const Diagnoses well{{"/imu", Level::Ok, "receiving"}};
  const Diagnoses unwell{{"/imu", Level::Error, "has gone silent"}};
  console.show_changes(well, start);
  for (int i = 0; i < 10; ++i) console.show_changes(i % 2 ? well : unwell, start + milliseconds(i));
  console.show_changes(well, start + milliseconds(1100));
  console.warn_once("/cam0, 1 of 5 messages: bad");
  console.warn_once("/cam0, 2 of 9 messages: bad");
  console.warn_once("/cam1, 2 of 9 messages: bad");
  EXPECT_EQ(lines, (Lines{"error: /imu: has gone silent", "/imu: receiving",
                          "warning: /cam0, 1 of 5 messages: bad",
                          "warning: /cam1, 2 of 9 messages: bad"}));
}

TEST(Console, TellsOfWhatCameAndWentWhileItKeptQuiet) {
  Lines lines;
  Console console([&](const std::string& line) { lines.push_back(line); });
  const Instant start = SteadyClock::now();
  const auto show = [&](int time, Level level, const char* message) {
    console.show_changes({{"estimate", level, message}}, start + milliseconds(time));
  };
  show(0, Level::Error, "imu_gap");
  show(100, Level::Error, "clock_jump");
  show(200, Level::Ok, "trusted");
  EXPECT_EQ(lines.size(), 1U);
  show(1000, Level::Ok, "trusted");
  show(1100, Level::Error, "unaided");
  console.flush();
  EXPECT_EQ(lines, (Lines{"error: estimate: imu_gap", "error: estimate: clock_jump",
                          "estimate: trusted", "error: estimate: unaided"}));
}

TEST(Estimation, NamesABriefConditionHoweverLateItIsAsked) {
  Estimation estimation(Estimator(Config{}), {[](const State&) {}, [](const Arrival&) {}});
  for (Time i = 0; i < 200; ++i) {
    estimation.push(at_rest((i < 100 ? i : i + 3'600'000) * kMillisecond));
  }
  estimation.finish();
  const Instant late = SteadyClock::now() + std::chrono::seconds(5);
  EXPECT_TRUE(holds(estimation.diagnose(late).message, "clock_jump"));
  EXPECT_EQ(estimation.diagnose(late).message, "stopped, for want of usable IMU samples");
}

TEST(Estimation, KeepsTheNewestOfABurstThatOverflowsAndSaysSo) {
  std::promise<void> busy;
  std::promise<void> released;
  std::vector<Time> stamps;
  const auto on_estimate = [&](const State& state) {
    stamps.push_back(state.t);
    if (stamps.size() > 1) return;
    busy.set_value();
    released.get_future().wait();
  };
  Estimation estimation(Estimator(Config{}), {on_estimate, [](const Arrival&) {}});
  estimation.push(at_rest(0));
  busy.get_future().wait();
  const Time last = Estimation::kCapacity + 10;
  for (Time i = 1; i <= last; ++i) estimation.push(at_rest(i * kMillisecond));
  released.set_value();

  EXPECT_EQ(estimation.finish(), Lines{"10 samples dropped from the full queue"});
  ASSERT_EQ(stamps.size(), Estimation::kCapacity + 1);
  EXPECT_EQ(stamps[1], 11 * kMillisecond);
  EXPECT_EQ(stamps.back(), last * kMillisecond);
  EXPECT_EQ(estimation.diagnose(SteadyClock::now()).level, Level::Error);
}

TEST(Estimation, PublishesNothingForARefusedSampleButRecordsIt) {
  int estimates = 0;
  int samples = 0;
  Estimation estimation(Estimator(Config{}),
                        {[&](const State&) { ++estimates; }, [&](const Arrival&) { ++samples; }});
  for (const Time i : {1, 2, 2, 3}) estimation.push(at_rest(i * kMillisecond));
  EXPECT_EQ(estimation.finish(), Lines{"imu: 1 sample refused as repeated"});
  EXPECT_EQ(estimates, 3);
  EXPECT_EQ(samples, 4);
}

TEST(Recorder, LeavesOutSettingsThatWouldChangeTheReplay) {
  const TempDir dir;
  Config config;
  config.set("estimator.window", 7);
  config.set("vision.latency", 0.1);
  config.set("vision.poses", "elsewhere.tum");
  config.set("log.ignore", "[range]");
  Recorder recorder(dir.path("log"), config, {});
  recorder.push(at_rest(5));
  recorder.finish();

  EXPECT_EQ(dir.read("log/robot.yaml"), "estimator.window: 7\n");
  Arrival replayed;
  ASSERT_TRUE(open_log(dir.path("log"), Config{}, {})->next(replayed));
  EXPECT_EQ(stamp(replayed.sample), 5);
}

TEST(Recorder, KeepsOutOfAFolderInUseAndReportsALostOne) {
  const TempDir dir;
  dir.write("robot.yaml", "mine");
  EXPECT_TRUE(holds(error_of([&] { Recorder(dir.path(), Config{}, {}); }), "not empty"));
  EXPECT_EQ(dir.read("robot.yaml"), "mine");

  Recorder recorder(dir.path("log"), Config{}, {});
  std::filesystem::remove(dir.path("log"));
  dir.write("log", "a file in the folder's place");
  recorder.push(at_rest(5));
  EXPECT_TRUE(holds(error_of([&] { recorder.finish(); }), "the recording ends early"));
  EXPECT_EQ(recorder.diagnose().level, Level::Warning);
}

TEST(Pairing, SurvivesLostAndLateImages) {
  Pairing pairing;
  EXPECT_FALSE(pairing.add(kLeft, {0, "its mate is lost"}));
  EXPECT_FALSE(pairing.add(kLeft, {30 * kMillisecond, "left"}));
  EXPECT_FALSE(pairing.add(kLeft, {60 * kMillisecond, "next"}));
  const std::optional<ImagePair> pair = pairing.add(kRight, {31 * kMillisecond, "right"});
  ASSERT_TRUE(pair);
  EXPECT_EQ((*pair)[kLeft].bytes + " " + (*pair)[kRight].bytes, "left right");
  EXPECT_FALSE(pairing.add(kRight, {0, "too late"}));
  EXPECT_TRUE(pairing.add(kRight, {60 * kMillisecond, "next"}));
}

TEST(Grey, ReadsColoursPaddedRowsAndWidePixels) {
  using Pixels = std::vector<std::uint8_t>;
  const std::string data("\xff\0\0.\0\0\xff.", 8);  // two rows, each with a byte to spare
  const auto grey = [&](const char* encoding, std::uint32_t width, bool big_endian = false) {
    return to_grey({0, 2, width, encoding, big_endian, 4, data}).pixels;
  };
  EXPECT_EQ(grey("mono8", 3), (Pixels{255, 0, 0, 0, 0, 255}));
  EXPECT_EQ(grey("rgb8", 1), (Pixels{76, 28}));
  EXPECT_EQ(grey("bgra8", 1), (Pixels{28, 76}));
  EXPECT_EQ(grey("mono16", 1), (Pixels{0, 0}));
  EXPECT_EQ(grey("mono16", 1, true), (Pixels{255, 0}));
  EXPECT_TRUE(holds(error_of([&] { grey("rgb8", 2); }), "rows of 4 bytes"));
  EXPECT_TRUE(holds(error_of([&] { grey("bayer_rggb8", 1); }), "publish mono8"));
}

}  // namespace
}  // namespace footing::live
