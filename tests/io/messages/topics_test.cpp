#include "io/messages/topics.hpp"

#include <gtest/gtest.h>

#include "io/messages/naming.hpp"
#include "io/messages/orders.hpp"
#include "support/data.hpp"

namespace footing {
namespace {

using Strings = std::vector<std::string>;
using Indices = std::vector<std::size_t>;
using testing::IsSubstring;

const Names kBiped{{"knee"}, {"l_sole", "r_sole"}};
const Topic kImu{"/imu", "sensor_msgs/msg/Imu"};
const Topic kJoints{"/joint_states", "sensor_msgs/JointState"};
const Topic kOdometry{"/camera/odom", "nav_msgs/msg/Odometry"};

Topic wrench(const std::string& name) { return {name, "geometry_msgs/msg/WrenchStamped"}; }
Topic array_topic(const std::string& name) { return {name, "std_msgs/msg/Float64MultiArray"}; }

Config with(const std::string& key, const std::string& value) {
  Config config;
  config.set(key, value);
  return config;
}

Selection select(std::vector<Topic> more, const Config& config = {}) {
  more.insert(more.end(), {kImu, kJoints});
  return select_topics(more, config, kBiped);
}

Strings taken(const Selection& selection, Stream stream) {
  Strings names;
  for (const Subscription& one : selection.subscriptions) {
    if (one.feeds(stream)) names.push_back(one.topic.name);
  }
  return names;
}

TEST(MessageType, EverySpellingIsKnown) {
  for (const char* name :
       {"sensor_msgs/Imu", "sensor_msgs/msg/Imu", "sensor_msgs::msg::dds_::Imu_"}) {
    EXPECT_EQ(message_type(name), MessageType::Imu);
  }
  EXPECT_EQ(message_type("unitree_hg::msg::dds_::LowState_"), MessageType::HgLowState);
  for (const char* name : {"", "Imu", "my_msgs/Imu", "other_msgs/LowState"}) {
    EXPECT_EQ(message_type(name), MessageType::Other);
  }
}

TEST(Topics, SaysWhatItTookForPosesAndHowToStopIt) {
  const Selection selection = select({kOdometry});
  EXPECT_EQ(taken(selection, Stream::Poses), Strings{"/camera/odom"});
  EXPECT_PRED_FORMAT2(IsSubstring, "/odom (nav_msgs/msg/Odometry) is taken",
                      selection.notes.back());
  EXPECT_PRED_FORMAT2(IsSubstring, "set topics.poses to none", selection.notes.back());
  EXPECT_TRUE(taken(select({kOdometry}, with("topics.poses", "none")), Stream::Poses).empty());
  EXPECT_TRUE(taken(select({kOdometry}, with("vision.poses", "vo.tum")), Stream::Poses).empty());
}

TEST(Topics, TruthAndCommandsAreTakenOnlyByName) {
  const std::vector<Topic> more{{"/ground_truth/state", kOdometry.type},
                                {"/joint_commands", kJoints.type}};
  EXPECT_EQ(select(more).subscriptions.size(), 2U);
  EXPECT_EQ(taken(select(more, with("topics.poses", "ground_truth/state")), Stream::Poses),
            Strings{"/ground_truth/state"});
}

TEST(Topics, AmbiguityListsTheCandidatesAndTheKey) {
  const std::string error = error_of([] { select({{"/camera/imu", kImu.type}}); });
  for (const char* part : {"topics.imu", "\n  /camera/imu (", "\n  /imu ("}) {
    EXPECT_PRED_FORMAT2(IsSubstring, part, error);
  }
  EXPECT_EQ(taken(select({{"/camera/imu", kImu.type}}, with("topics.imu", "/imu")), Stream::Imu),
            Strings{"/imu"});
}

TEST(Topics, AWrongNameOrTypeIsExplained) {
  const auto error = [](const std::string& key, const std::string& value) {
    return error_of([&] { select({wrench("/a"), array_topic("/b")}, with(key, value)); });
  };
  EXPECT_PRED_FORMAT2(IsSubstring, "did you mean '/imu'", error("topics.imu", "/imo"));
  EXPECT_PRED_FORMAT2(IsSubstring, "of type sensor_msgs/msg/Imu", error("topics.range", "/imu"));
  EXPECT_PRED_FORMAT2(IsSubstring, "for each of l_sole, r_sole", error("topics.forces", "[/a]"));
  EXPECT_PRED_FORMAT2(IsSubstring, "for each of", error("topics.forces", "[/a, /b]"));
  EXPECT_PRED_FORMAT2(IsSubstring, "twice", error("topics.forces", "[/a, /a]"));
  EXPECT_PRED_FORMAT2(IsSubstring, "topics.forces needs", error("contact.source", "forces"));
}

TEST(Topics, LegsNeedJoints) {
  EXPECT_PRED_FORMAT2(IsSubstring, "topics.joints needs",
                      error_of([] { select_topics({kImu}, {}, kBiped); }));
  EXPECT_EQ(select_topics({kImu}, with("topics.joints", "none"), kBiped).subscriptions.size(), 1U);
  EXPECT_PRED_FORMAT2(IsSubstring, "set robot.urdf",
                      select_topics({kImu, kJoints}, {}, {}).notes.back());
}

TEST(Topics, WrenchesGoToFeetByName) {
  EXPECT_EQ(
      taken(select({wrench("/right/ft"), wrench("/tool"), wrench("/left/ft")}), Stream::Forces),
      (Strings{"/left/ft", "/right/ft"}));
  EXPECT_PRED_FORMAT2(IsSubstring, "set topics.forces to those of l_sole, r_sole",
                      error_of([] { select({wrench("/ft0"), wrench("/ft1")}); }));
  EXPECT_TRUE(taken(select({wrench("/tool")}), Stream::Forces).empty());
  EXPECT_TRUE(match_feet(kBiped.feet, {"/l_foot", "/r_foot", "/l_wrist"}).empty());
}

TEST(Topics, ContactsComeBeforeForcesUnlessToldOtherwise) {
  const std::vector<Topic> more{array_topic("/gains"), array_topic("/contacts"),
                                array_topic("/foot_forces")};
  EXPECT_EQ(taken(select(more), Stream::Contacts), Strings{"/contacts"});
  EXPECT_TRUE(taken(select(more), Stream::Forces).empty());
  for (const Config& config : {with("contact.source", "forces"), with("topics.contacts", "none"),
                               with("topics.forces", "/foot_forces")}) {
    EXPECT_EQ(taken(select(more, config), Stream::Forces), Strings{"/foot_forces"});
    EXPECT_TRUE(taken(select(more, config), Stream::Contacts).empty());
  }
  EXPECT_EQ(select(more, with("contact.source", "kinematics")).subscriptions.size(), 2U);
}

TEST(Topics, JointsAndForcesFollowTheImusLowState) {
  const char* type = "unitree_go/msg/LowState";
  const Selection selection =
      select_topics({{"/lf/lowstate", type}, {"/lowstate", type}, kJoints},
                    with("topics.imu", "/lowstate"), {{"knee"}, {"FL", "FR", "RL", "RR"}});
  ASSERT_EQ(selection.subscriptions.size(), 1U);
  EXPECT_EQ(selection.subscriptions[0].streams,
            (std::vector{Stream::Imu, Stream::Joints, Stream::Forces}));
}

TEST(Topics, PosesAndRangesNeedASignThatTheyAreOurSensors) {
  const std::vector<Topic> more{{"/odometry/filtered", kOdometry.type},
                                {"/odom", kOdometry.type},
                                {"/sonar", "sensor_msgs/Range"}};
  EXPECT_EQ(select(more).subscriptions.size(), 2U);
  EXPECT_EQ(taken(select(more, with("vision.camera_in_imu.xyz", "[0.2, 0, 0]")), Stream::Poses),
            Strings{"/odometry/filtered"});
  EXPECT_EQ(taken(select(more, with("range.origin", "[0, 0, -0.1]")), Stream::Range),
            Strings{"/sonar"});
}

TEST(Topics, EachUsefulTopicThatIsNotReadGetsOneLine) {
  const std::vector<Topic> useful{{"/camera/imu", kImu.type},
                                  {"/toes", "gazebo_msgs/ContactsState"},
                                  array_topic("/feet"),
                                  {"/odom", kOdometry.type}};
  std::vector<Topic> all = useful;
  all.insert(all.end(), {{"/rosout", "rcl_interfaces/Log"}, {"/simulator", "std_msgs/String"}});
  const Selection selection = select(all, with("topics.imu", "/imu"));
  EXPECT_EQ(selection.notes.size(), 2 + useful.size());
  for (const Topic& topic : useful) {
    const auto tells = [&](const std::string& note) {
      return note.rfind(topic.name + ' ', 0) == 0 && note.find(" is not ") != std::string::npos;
    };
    EXPECT_EQ(std::count_if(selection.notes.begin(), selection.notes.end(), tells), 1)
        << topic.name;
  }
}

TEST(Topics, ADriversOwnMessagesComeBeforeTheRawOnes) {
  const Selection selection = select({{"/high_state", "unitree_legged_msgs/HighState"}});
  EXPECT_EQ(taken(selection, Stream::Imu), Strings{"/imu"});
  EXPECT_EQ(selection.subscriptions.size(), 2U);
}

TEST(Naming, FeetAreToldByTheirCorner) {
  for (const char* name : {"RL_foot", "lh_foot_link", "hl.foot", "rear_left_toe", "left_hind"}) {
    EXPECT_EQ(corner_of(name), "RL") << name;
  }
  EXPECT_EQ(corner_of("rf_foot"), "FR");
  EXPECT_EQ(corner_of("left_foot"), "");
}

TEST(Topics, NamesCannotDriveTheTerminal) {
  const std::string error = error_of([] { select_topics({{"/a\x1b[2J", "b"}}, {}, {}); });
  EXPECT_PRED_FORMAT2(IsSubstring, "/a?[2J (b)", error);
}

TEST(Orders, UnitreesAreTheDefault) {
  const Names go2{{"FL_hip_joint", "RR_calf_joint"}, {"FL_foot", "FR_foot", "RL_foot", "RR_foot"}};
  EXPECT_EQ(motor_order(MessageType::GoLowState, {}, go2).index, (Indices{3, 8}));
  EXPECT_EQ(foot_order(MessageType::GoLowState, {}, go2).index, (Indices{1, 0, 3, 2}));
  const Names g1{
      {"left_knee_joint", "right_hip_pitch_joint", "waist_pitch_joint", "right_wrist_yaw_joint"},
      {}};
  EXPECT_EQ(motor_order(MessageType::HgLowState, {}, g1).index, (Indices{3, 6, 14, 28}));
}

TEST(Orders, AnotherRobotMustGiveItsOwn) {
  const MessageType go = MessageType::GoLowState;
  EXPECT_PRED_FORMAT2(IsSubstring, "topics.motor_order must list 'knee'",
                      error_of([&] { motor_order(go, {}, kBiped); }));
  EXPECT_PRED_FORMAT2(IsSubstring, "set topics.foot_order",
                      error_of([&] { foot_order(go, {}, kBiped); }));
  EXPECT_EQ(motor_order(go, with("topics.motor_order", "[-, -, knee]"), kBiped).index, Indices{2});
  EXPECT_PRED_FORMAT2(IsSubstring, "room for 4", error_of([&] {
                        foot_order(go, with("topics.foot_order", "[a, b, c, l_sole, r_sole]"),
                                   kBiped);
                      }));
}

}  // namespace
}  // namespace footing
