#include <gtest/gtest.h>

#include <random>

#include "core/math/rotation.hpp"
#include "io/log/log_source.hpp"
#include "io/stream/estimate_writer.hpp"
#include "io/stream/log_writer.hpp"
#include "support/data.hpp"

namespace footing {
namespace {

using Stamps = std::vector<long>;  // milliseconds

Stamps from_to(long first, long last, long step = 10) {
  Stamps stamps;
  for (long t = first; t <= last; t += step) stamps.push_back(t);
  return stamps;
}

Stamps operator+(Stamps a, const Stamps& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

class Log : public testing::Test {
 protected:
  void write(const std::string& name, const std::string& columns, const std::string& values,
             const Stamps& stamps) {
    std::string text = "t_ms," + columns + "\n";
    for (const long t : stamps) text += std::to_string(t) + "," + values + "\n";
    dir.write(name, text);
  }
  void write_imu(const Stamps& t) { write("imu.csv", "wx,wy,wz,ax,ay,az", "0,0,0,0,0,9.8", t); }
  void write_range(const Stamps& t) { write("range.csv", "range", "1", t); }

  std::vector<Arrival> read() {
    const std::unique_ptr<Source> source = open_log(dir.path(), config, names);
    std::vector<Arrival> all;
    for (Arrival arrival; source->next(arrival);) all.push_back(arrival);
    warnings.clear();
    for (const std::string& warning : source->warnings()) warnings += warning + "\n";
    return all;
  }

  Stamps read_stamps() {
    Stamps stamps;
    for (const Arrival& arrival : read()) stamps.push_back(stamp(arrival.sample) / 1'000'000);
    return stamps;
  }

  // Such as "r0 i0 ": each sample's stream and stamp.
  std::string read_order() {
    std::string order;
    for (const Arrival& arrival : read()) {
      order += kStreamNames.at(arrival.sample.index())[0] +
               std::to_string(stamp(arrival.sample) / 1'000'000) + " ";
    }
    return order;
  }

  std::string error() {
    return error_of([&] { read(); });
  }

  TempDir dir;
  Config config;
  Names names;
  std::string warnings;
};

TEST_F(Log, MergesByArrivalWithTheImuLastAndPosesHeldBack) {
  write_imu({0, 10, 20, 30});
  write_range({0, 15, 30});
  dir.write("vo.tum", "0 1 2 3 0 0 1 0\n0.01 1 2 3 0 0 1 0\n");
  config.set("vision.latency", 0.02);
  EXPECT_EQ(read_order(), "r0 i0 i10 r15 p0 i20 r30 p10 i30 ");
  const auto pose = std::get<PoseSample>(read()[4].sample);
  EXPECT_EQ(pose.p_VC, Vec3(1, 2, 3));
  EXPECT_EQ(pose.R_VC.diagonal(), Vec3(-1, -1, 1));
  config.set("log.ignore", "[poses, range]");
  EXPECT_EQ(read_order(), "i0 i10 i20 i30 ");
  EXPECT_EQ(warnings, "");
}

TEST_F(Log, MatchesJointsByName) {
  names.joints = {"hip", "knee"};
  write_imu({0});
  write("joints.csv", "Knee.pos,arm.pos,hip.pos,hip.vel,knee.vel", "1,2,3,4,nan", {0});
  const auto joints = std::get<JointSample>(read()[0].sample);
  EXPECT_EQ(Vec3(joints.position[0], joints.position[1], joints.velocity[0]), Vec3(3, 1, 4));
  EXPECT_TRUE(std::isnan(joints.velocity[1]));
  EXPECT_TRUE(joints.effort.empty());
}

TEST_F(Log, SaysWhatIsMissing) {
  EXPECT_TRUE(mentions(error(), "has no imu.csv"));
  write_imu({});
  EXPECT_TRUE(mentions(error(), "imu.csv: has no rows"));
  write_imu({0});
  names = {{}, {"foot"}};
  EXPECT_TRUE(mentions(error(), "has no feet.csv"));
  write("feet.csv", "foot.x,foot.y,foot.z", "0,0,0", {0});
  names.feet.clear();
  read();
  EXPECT_TRUE(mentions(warnings, "feet.csv: is not read, because the settings name no feet"));
  names.feet = {"foot"};
  write("Contact.csv", "foot", "1", {0});
  read();
  EXPECT_TRUE(mentions(warnings, "'Contact.csv' is not read; the stream's file is contacts.csv"));
  config.set("contact.source", "forces");
  EXPECT_TRUE(mentions(error(), "has no forces.csv, which contact.source: forces needs"));
  names.joints = {"hip"};
  write("joints.csv", "hip_joint.pos", "1", {0});
  EXPECT_TRUE(mentions(error(), "has no column 'hip.pos'; its columns are t_ms, hip_joint.pos"));
  config.set("log.ignore", "contact");
  EXPECT_TRUE(mentions(error(), "did you mean 'contacts'?"));
}

TEST_F(Log, EurocLayout) {
  SKIP_WITHOUT_DATA();
  Arrival first;
  ASSERT_TRUE(open_log(data_path("euroc_mh01_stereo"), config, names)->next(first));
  EXPECT_NEAR(std::get<ImuSample>(first.sample).accel.norm(), 9.8, 3);
  ASSERT_TRUE(open_log(data_path("euroc_v102"), config, names)->next(first));
  EXPECT_EQ(stamp(first.sample), 1403715523912143104);
}

TEST_F(Log, PutsSwappedRowsBackInOrder) {
  std::mt19937 random(1);
  Stamps stamps = from_to(0, 3990);
  for (auto row = stamps.begin(); row != stamps.end(); row += 8) std::shuffle(row, row + 8, random);
  write_imu(stamps);
  EXPECT_EQ(read_stamps(), from_to(0, 3990));
  EXPECT_TRUE(mentions(warnings, "back in time order"));
}

TEST_F(Log, LeavesOutStrayStampsAndNothingElse) {
  for (const Stamps& stray : {Stamps{0}, {5'000'000}, {10'905}, {0, 0, 0}, {99'000, 99'010}}) {
    for (const long after : {10'020, 10'300, 10'580}) {
      write_imu(from_to(10'000, after) + stray + from_to(after + 10, 10'700));
      EXPECT_EQ(read_stamps(), from_to(10'000, 10'700)) << stray[0] << " after " << after;
      EXPECT_TRUE(mentions(warnings, "left out " + std::to_string(stray.size()) + " row"));
    }
  }
  Stamps often_zero;
  for (const long t : from_to(10'000, 10'700)) often_zero = often_zero + Stamps{t, 0};
  write_imu(often_zero);
  EXPECT_EQ(read_stamps(), from_to(10'000, 10'700));
  write_imu(Stamps{5'000'000} + from_to(10'000, 10'700) + Stamps{0});
  EXPECT_EQ(read_stamps(), from_to(10'000, 10'700));
}

TEST_F(Log, PassesOnRepeatsGapsAndSmallStepsBack) {
  const Stamps stamps =
      from_to(0, 500) + from_to(500, 900) + from_to(400, 990) + from_to(9000, 9500);
  write_imu(stamps);
  EXPECT_EQ(read_stamps(), stamps);
  EXPECT_TRUE(mentions(warnings, "the clock jumps back 1 time, first at line 94"));
}

TEST_F(Log, KeepsStreamsTogetherWhenTheClockJumpsBack) {
  write_imu(from_to(5000, 7000));
  write_range(from_to(5005, 7005, 50));
  const std::string once = read_order();
  write_imu(from_to(0, 2000));
  write_range(from_to(5, 2005, 50));
  const std::string wrapped = read_order();

  write_imu(from_to(5000, 7000) + from_to(5000, 7000) + from_to(0, 2000));
  write_range(from_to(5005, 7005, 50) + from_to(5005, 7005, 50) + from_to(5, 2005, 50));
  EXPECT_EQ(read_order(), once + once + wrapped);
  EXPECT_TRUE(mentions(warnings, "imu.csv: the clock jumps back 2 times, first at line 203"));
}

TEST_F(Log, KeepsStreamsTogetherWhenTheClockStepsBackALittle) {
  write_imu(from_to(0, 2000) + from_to(1505, 3005));
  write_range(from_to(0, 2000) + from_to(1505, 3005));
  EXPECT_TRUE(mentions(read_order(), " r2000 i2000 r1505 i1505 r1515 i1515 "));
}

TEST_F(Log, StreamsMeetAgainWhenOnlyOneJumpedBack) {
  const Stamps repeating = from_to(0, 3000) + from_to(1000, 9000);
  for (const bool imu_jumps : {false, true}) {
    write_imu(imu_jumps ? repeating : from_to(0, 9000));
    write_range(imu_jumps ? from_to(0, 9000) : repeating);
    EXPECT_TRUE(mentions(read_order(), " r5100 i5100 r5110 i5110 "));
  }
}

// Every number of a sample, so that two can be compared bit for bit.
struct Numbers {
  template <int Capacity>
  void add(const Values<Capacity>& values) {
    all.push_back(values.size());
    for (int i = 0; i < values.size(); ++i) all.push_back(values[i]);
  }
  template <int Columns>
  void add(const Eigen::Matrix<double, 3, Columns>& m) {
    all.insert(all.end(), m.data(), m.data() + m.size());
  }
  template <class... Parts>
  void add_all(const Parts&... parts) {
    (add(parts), ...);
  }
  void operator()(const ImuSample& s) { add_all(s.gyro, s.accel); }
  void operator()(const JointSample& s) { add_all(s.position, s.velocity, s.effort); }
  void operator()(const FeetSample& s) { add(s.p_IF); }
  void operator()(const ContactSample& s) { add(s.contact); }
  void operator()(const ForceSample& s) { add(s.force); }
  void operator()(const PoseSample& s) {
    add_all(s.p_VC, s.R_VC, s.position_covariance, s.orientation_covariance);
  }
  void operator()(const RangeSample& s) { all.push_back(s.range); }
  void operator()(const AttitudeSample& s) { add(s.R_WI); }
  void operator()(const FixSample& s) {
    all.push_back(s.source);
    add_all(s.p_MS, s.R_MS, s.position_covariance, s.orientation_covariance);
  }
  void operator()(const VelocitySample& s) {
    all.push_back(s.source);
    add_all(s.v_WS_S, s.covariance);
  }

  static std::vector<double> of(const Sample& sample) {
    Numbers numbers;
    std::visit(numbers, sample);
    return numbers.all;
  }
  std::vector<double> all;
};

Sample random_sample(std::mt19937_64& random) {
  const auto x = [&] { return std::normal_distribution<>()(random); };
  const auto R = [&] { return exp_rotation(Vec3{x(), x(), x()}); };
  const Time t = 1'700'000'000'000'000'000 + static_cast<Time>(random() % 5'000'000'000);
  const std::array<Sample, 12> samples{ImuSample{t, {x(), x(), x()}, {x(), x(), x()}},
                                       JointSample{t, {x(), x()}},
                                       JointSample{t, {x(), x()}, {x(), x()}, {x(), x()}},
                                       FeetSample{t, {x(), x(), x()}},
                                       ContactSample{t, {x()}},
                                       ForceSample{t, {x()}},
                                       PoseSample{t, {x(), x(), x()}, R(), R(), R()},
                                       RangeSample{t, x()},
                                       AttitudeSample{t, R()},
                                       FixSample{t, 0, {x(), x(), x()}, Mat3::Identity(), R()},
                                       FixSample{t, 1, {x(), x(), x()}, R(), R(), R()},
                                       VelocitySample{t, 2, {x(), x(), x()}, R()}};
  return samples.at(random() % samples.size());
}

TEST_F(Log, ARecordingReplaysBitForBitInItsOwnOrder) {
  config.set("sources.gnss.kind", "position");
  config.set("sources.lidar.latency", 1.0);
  config.set("sources.wheels.kind", "velocity");
  names = {{"hip", "=knee, left"}, {"foot"}, named_sources(config)};
  std::mt19937_64 random(2);
  std::vector<Arrival> written;
  LogWriter writer(dir.path(), names, LogWriter::Style::Recording);
  for (Time i = 0; i < 500; ++i)
    writer.write(written.emplace_back(Arrival{i / 3, random_sample(random)}));
  writer.flush();  // and no commit, as after a crash

  config.set("vision.latency", 1.0);
  const std::vector<Arrival> replayed = read();
  ASSERT_EQ(replayed.size(), written.size());
  for (std::size_t i = 0; i < written.size(); ++i) {
    ASSERT_EQ(replayed[i].arrived, written[i].arrived);
    ASSERT_EQ(replayed[i].sample.index(), written[i].sample.index());
    ASSERT_EQ(stamp(replayed[i].sample), stamp(written[i].sample));
    ASSERT_EQ(Numbers::of(replayed[i].sample), Numbers::of(written[i].sample));
  }
  EXPECT_TRUE(mentions(error_of([&] { LogWriter(dir.path(), names, LogWriter::Style::Recording); }),
                       "already holds a log"));
}

TEST_F(Log, APlainLogReplacesTheOldOneOnlyWhenComplete) {
  write_imu({7});
  write_range({7});
  LogWriter writer(dir.path(), names);
  writer.write({0, ImuSample{1'000'000}});
  writer.write({0, PoseSample{0}});
  EXPECT_EQ(read_order(), "r7 i7 ");
  writer.commit();
  EXPECT_EQ(read_order(), "p0 i1 ");
  EXPECT_EQ(dir.read("vo.tum"), "0 0 0 0 0 0 0 1\n");
}

TEST_F(Log, APoseFileKeepsItsCovariances) {
  write_imu({10});
  const PoseSample pose{0, {1, 2, 3}, from_rpy({3, 1, -2}), skew({1, 2, 3}), skew({4, 5, 6})};
  PoseWriter writer(dir.path("camera.csv"));
  writer.write(pose);
  writer.commit();
  config.set("vision.poses", dir.path("camera.csv"));
  const auto back = std::get<PoseSample>(read()[0].sample);
  EXPECT_TRUE(back.R_VC.isApprox(pose.R_VC, 1e-14));
  EXPECT_EQ(back.position_covariance, pose.position_covariance);
  EXPECT_EQ(back.orientation_covariance, pose.orientation_covariance);
}

TEST_F(Log, AnEstimateHasEachValueUnderItsName) {
  State state;
  state.t = 1'500'000'000;
  state.p_WB = {1, 2, 3};
  state.R_WB.diagonal() << -1, 1, -1;
  state.v_WB_W = {4, 5, 6};
  state.v_WB_B = {7, 8, 9};
  state.w_WB_B = {10, 11, 12};
  state.gyro_bias = {13, 14, 15};
  state.accel_bias = {16, 17, 18};
  state.feet[0].contact = true;
  state.feet[0].contact_probability = 0.75;
  state.gravity_B = {19, 20, 21};
  state.height_above_feet = 22;
  state.joint_delay = 23;
  state.camera_delay = 24;
  state.covariance.diagonal() << 1, 4, 9, 16, 25, 36, 49, 64, 81;
  state.covariance(3, 4) = 2;
  state.covariance(6, 8) = -31.5;
  for (const char* name : {"e.csv", "e.tum"}) {
    EstimateWriter writer(dir.path(name), EstimateLayout{{"f"}});
    writer.write(state);
    writer.commit();
  }
  EXPECT_EQ(dir.read("e.tum"), "1.5 1 2 3 0 1 0 0\n");
  EXPECT_EQ(dir.read("e.csv"),
            "t,px,py,pz,qw,qx,qy,qz,vx,vy,vz,body_vx,body_vy,body_vz,wx,wy,wz,gyro_bias_x,"
            "gyro_bias_y,gyro_bias_z,accel_bias_x,accel_bias_y,accel_bias_z,f.contact,f.slip,"
            "std_px,std_py,std_pz,std_rx,std_ry,std_rz,std_body_vx,std_body_vy,std_body_vz,"
            "corr_rxy,corr_body_vxy,corr_body_vxz,corr_body_vyz,trusted,conditions,"
            "gravity_x,gravity_y,gravity_z,height_above_feet,joint_delay,camera_delay,"
            "f.contact_probability\n"
            "1.5,1,2,3,0,0,1,0,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,1,0,1,2,3,4,5,6,7,8,9,"
            "0.1,0,-0.5,0,0,1,19,20,21,22,23,24,0.75\n");
}

}  // namespace
}  // namespace footing
