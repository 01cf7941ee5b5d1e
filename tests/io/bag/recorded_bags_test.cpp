// Bags that ROS itself wrote. The expected values are what the `rosbags` package reads from them.
#include <gtest/gtest.h>

#include <map>

#include "io/bag/bag_reader.hpp"
#include "io/bag/bag_source.hpp"
#include "io/messages/ros_messages.hpp"
#include "support/data.hpp"

namespace footing {
namespace {

using Counts = std::map<std::string, std::uint64_t>;
using testing::IsSubstring;

std::string bag(const std::string& name) { return data_path("bags/" + name); }

// Reads every message, and checks their order and that the index told their number.
Counts count_messages(const std::string& name) {
  SCOPED_TRACE(name);
  EXPECT_TRUE(is_bag(bag(name)));
  BagReader reader(bag(name));
  std::vector<Topic> topics;
  Counts promised;
  for (const BagTopic& held : reader.topics()) {
    topics.push_back(held.topic);
    promised[held.topic.name] = held.messages;
  }
  reader.start(topics);
  Counts counts;
  Time previous = 0;
  for (BagMessage message; reader.next(message); previous = message.recorded) {
    EXPECT_GE(message.recorded, previous);
    ++counts[topics[message.topic].name];
  }
  EXPECT_EQ(counts, promised);
  EXPECT_EQ(reader.warnings(), std::vector<std::string>{});
  return counts;
}

BagMessage first_message(const std::string& name, const std::string& topic) {
  BagReader reader(bag(name));
  for (const BagTopic& held : reader.topics()) {
    if (held.topic.name == topic) reader.start({held.topic});
  }
  BagMessage message;
  EXPECT_TRUE(reader.next(message)) << topic;
  return message;
}

Wire wire(const BagMessage& message) { return {message.encoding, message.bytes}; }

template <class Kind>
std::vector<Kind> samples_of(const std::string& name, const Config& config = {}) {
  const auto source = open_bag(bag(name), config, {});
  std::vector<Kind> samples;
  for (Arrival arrival; source->next(arrival);) {
    if (const Kind* sample = std::get_if<Kind>(&arrival.sample)) samples.push_back(*sample);
  }
  EXPECT_EQ(source->progress(), 1);
  return samples;
}

TEST(RecordedBags, Ros1Counts) {
  SKIP_WITHOUT_DATA();
  EXPECT_EQ(count_messages("jackal_imu_odom_bz2.bag"),
            (Counts{{"/imu/data", 3061}, {"/jackal_velocity_controller/odom", 3060}}));
  EXPECT_EQ(count_messages("joint_state_none.bag"), (Counts{{"/fake_joints_state", 2725}}));
  EXPECT_EQ(count_messages("tf_lz4.bag"), (Counts{{"/tf", 517}, {"/tf_static", 1}}));
  EXPECT_EQ(count_messages("unsorted_chunks.bag"), (Counts{{"foo", 3}}));
}

TEST(RecordedBags, Ros2Counts) {
  SKIP_WITHOUT_DATA();
  for (const char* name :
       {"rosbag2_test", "rosbag2_test/metadata.yaml", "rosbag2_test/rosbag2_test_0.db3"}) {
    EXPECT_EQ(count_messages(name), (Counts{{"/battery", 1565}, {"/imu", 1565}, {"/pose", 1565}}));
  }
  EXPECT_EQ(count_messages("nav2_turtlebot_zstd.mcap"),
            (Counts{{"/amcl_pose", 135}, {"/odom", 2639}, {"/tf", 5422}, {"/tf_static", 1}}));
  EXPECT_EQ(count_messages("only_topics.mcap"), (Counts{{"/parameter_events", 7}}));
  EXPECT_EQ(count_messages("file_zstd_mcap"), (Counts{{"/rosout", 6}}));
  EXPECT_EQ(count_messages("file_zstd_sqlite3"), (Counts{{"/rosout", 6}}));
  const Counts all_types = count_messages("all_types_mcap");
  EXPECT_EQ(all_types.size(), 94U);
  for (const auto& [topic, count] : all_types) EXPECT_EQ(count, 2U) << topic;
}

TEST(RecordedBags, GiveSamples) {
  SKIP_WITHOUT_DATA();
  const auto imu = samples_of<ImuSample>("jackal_imu_odom_bz2.bag");
  ASSERT_EQ(imu.size(), 3061U);
  EXPECT_EQ(imu[0].t, 47'580'000'000);
  EXPECT_EQ(imu[0].gyro.z(), 0.04275138193045083);
  EXPECT_EQ(imu[0].accel.x(), -0.5942556862503618);
  // It is the wheels' odometry, so it is read only on request.
  EXPECT_TRUE(samples_of<PoseSample>("jackal_imu_odom_bz2.bag").empty());
  Config config;
  config.set("topics.poses", "/jackal_velocity_controller/odom");
  const auto poses = samples_of<PoseSample>("jackal_imu_odom_bz2.bag", config);
  ASSERT_EQ(poses.size(), 3060U);
  EXPECT_EQ(poses[0].p_VC.x(), 0.1571574254425733);
  EXPECT_NEAR(poses[0].R_VC(1, 0), 2 * -0.00149407918317891, 1e-8);
  EXPECT_EQ(samples_of<ImuSample>("rosbag2_test").size(), 1565U);
}

TEST(RecordedBags, SensorMessagesDecode) {
  SKIP_WITHOUT_DATA();
  const auto first = [](const std::string& topic) {
    return first_message("all_types_mcap", "/test/" + topic);
  };
  const BagMessage joint_bytes = first_message("joint_state_none.bag", "/fake_joints_state");
  JointStateMessage joints;
  ASSERT_TRUE(decode(wire(joint_bytes), joints));
  EXPECT_EQ(joints.t, 1486559106'139644064);
  EXPECT_EQ(joints.names.at(5), "joint_5");
  EXPECT_NEAR(joints.position.at(5), 1.08752097, 1e-8);

  WrenchMessage wrench;
  ASSERT_TRUE(decode(wire(first("geometry_msgs/wrench_stamped")), wrench));
  EXPECT_EQ(wrench.force, Eigen::Vector3d(10, 5, 2));
  RangeMessage range;
  ASSERT_TRUE(decode(wire(first("sensor_msgs/range")), range));
  EXPECT_EQ(range.max_range, 2);
  EXPECT_EQ(range.range, 1.5);

  CameraInfoMessage camera;
  ASSERT_TRUE(decode(wire(first("sensor_msgs/camera_info")), camera));
  EXPECT_EQ(camera.distortion_model, "plumb_bob");
  EXPECT_EQ(camera.D, (std::vector{0.1, -0.2, 0.001, 0.002, 0.0}));
  EXPECT_EQ(camera.K[2], 320);
  EXPECT_EQ(camera.P[6], 240);
  const BagMessage image_bytes = first("sensor_msgs/image");
  ImageMessage image;
  EXPECT_FALSE(decode(wire(image_bytes), image));  // it has ten pixels of its 640 by 480
  EXPECT_EQ(image.encoding, "rgb8");
  EXPECT_EQ(image.step, 1920U);
  EXPECT_EQ(image.data.size(), 30U);
}

TEST(RecordedBags, EveryArrayTypeDecodes) {
  SKIP_WITHOUT_DATA();
  const std::map<std::string, double> last{{"byte", 67},      {"int8", 3},      {"uint8", 3},
                                           {"int16", 30},     {"uint16", 30},   {"int32", 3},
                                           {"uint32", 300},   {"int64", 300},   {"uint64", 3000},
                                           {"float32", 3.3F}, {"float64", 3.33}};
  std::size_t arrays = 0;
  const BagReader reader(bag("all_types_mcap"));
  for (const BagTopic& held : reader.topics()) {
    const MessageType type = message_type(held.topic.type);
    if (!is_array(type)) continue;
    ++arrays;
    const std::string name = held.topic.name.substr(held.topic.name.rfind('/') + 1);
    std::vector<double> values;
    ASSERT_TRUE(decode(wire(first_message("all_types_mcap", held.topic.name)), type, values));
    EXPECT_EQ(values.at(2), last.at(name.substr(0, name.find('_')))) << name;
  }
  EXPECT_EQ(arrays, last.size());
}

TEST(RecordedBags, OneWithoutAnImuListsWhatItHolds) {
  SKIP_WITHOUT_DATA();
  const std::string error = error_of([] { open_bag(bag("tf_lz4.bag"), {}, {}); });
  for (const char* part : {"tf_lz4.bag", "topics.imu", "/tf_static (tf2_msgs/TFMessage)"}) {
    EXPECT_PRED_FORMAT2(IsSubstring, part, error);
  }
  EXPECT_PRED_FORMAT2(IsSubstring, "several bags", error_of([] { open_bag(bag(""), {}, {}); }));
  EXPECT_FALSE(is_bag(data_path("go1_trot")));
}

}  // namespace
}  // namespace footing
