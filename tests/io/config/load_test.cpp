#include "footing/load.hpp"

#include <gtest/gtest.h>

#include "core/math/rotation.hpp"
#include "io/config/urdf.hpp"
#include "io/config/yaml_config.hpp"
#include "support/data.hpp"

namespace footing {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;
using Triple = std::array<double, 3>;

std::string joint(const std::string& name, const std::string& type, const std::string& parent,
                  const std::string& child, const std::string& more = "") {
  return "<joint name='" + name + "' type='" + type + "'><parent link='" + parent +
         "'/><child link='" + child + "'/>" + more + "</joint>\n";
}

// With the links a, b and c.
std::string robot(const std::string& joints) {
  return "<?xml version='1.0'?>\n<!-- <b> --><robot name='r'>\n<link name='a'/><link name='c'/>\n"
         "<link name='b'><inertial><origin xyz='0 0 -0.1'/><mass value='2.5'/>"
         "<inertia ixx='1' ixy='0' ixz='0' iyy='1' iyz='0' izz='1'/></inertial></link>\n" +
         joints + "</robot>\n";
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

TEST(Yaml, LaterFilesAndOverridesWinAndPathsStartAtTheFile) {
  const TempDir dir;
  dir.write("one/r.urdf", robot(joint("j", "fixed", "a", "b") + joint("k", "fixed", "b", "c")));
  const Config config = load_configs(
      {dir.write("one/a.yaml",
                 "---\nrobot:\n  urdf: r.urdf\n  base: a\n  feet:\n    - b\n    - c\nvision:\n"
                 "estimator: {window: 5}\n"),
       dir.write("b.yaml", "\xEF\xBB\xBFrobot.base: b\r\nestimator.window:\u00A06 # stages\r\n"),
       dir.write("empty.yaml", "")},
      {"estimator.window=7"});
  EXPECT_EQ(config.model.links.size(), 3U);
  EXPECT_EQ(config.text("robot.base"), "b");
  EXPECT_EQ(config.text("robot.feet"), "[b, c]");
  EXPECT_EQ(config.integer("estimator.window"), 7);
  EXPECT_TRUE(mentions(error_of([] { load_configs({}, {"window"}); }), "is not KEY=VALUE"));
}

TEST(Yaml, NamesTheLineAndTheCause) {
  const TempDir dir;
  const Cases cases{
      {"robot:\n  feat: [a]\n",
       "c.yaml:2: unknown setting 'robot.feat'; did you mean 'robot.feet'"},
      {"\nestimator:\n  window: 0\n", "c.yaml:3: estimator.window: 0 is out of range"},
      {"robot:\n  foot_radius: 0,02\n", "c.yaml:2: robot.foot_radius: '0,02' is not a number"},
      {"robot:\n  base: a\nrobot.base: b\n", "c.yaml:3: robot.base is already set on line 2"},
      {"robot:\n\tbase: a\n", "c.yaml:2: indent with spaces"},
      {"robot:\n  base:a\n", "c.yaml:2: robot must hold lines of 'key: value'"},
      {"robot:\n  feet: [a, b\n", "is not valid YAML"},
      {"robot:\n  feet: [[a]]\n", "c.yaml:2: robot.feet: takes a plain list"},
      {"robot.base: a\n---\nrobot.base: b\n", "c.yaml:3: a second document"},
      {"robot: &again\n  imu_in_link: *again\n", "unknown setting"},
      {"robot.urdf: package://r/r.urdf\n", "robot.urdf: there is no file"},
      {"robot:\n  base:\n", "c.yaml:2: robot.base: has no value"},
      {"log.format: 2\n", "log.format"},
      {"robot: " + repeated("[", 100'000), "is not valid YAML"},
      {repeated("# padding\n", kMaxYamlBytes / 9), "larger than the limit"},
  };
  for (const auto& bad : cases) {
    EXPECT_TRUE(
        mentions(error_of([&] { load_config(dir.write("c.yaml", bad.first)); }), bad.second));
  }
}

TEST(Yaml, WhatIsWrittenReadsBack) {
  const TempDir dir;
  Config config;
  config.set_list("robot.feet", {"only: #1"});
  config.set("robot.base", "null");
  config.set("robot.foot_radius", 0.1 + 0.2);
  config.set("range.origin", "[1, 2, 3]");
  const Config read = load_config(dir.write("c.yaml", to_yaml(config)));
  for (const char* key : {"robot.feet", "robot.base", "robot.foot_radius", "range.origin"}) {
    EXPECT_EQ(read.list(key), config.list(key));
  }
}

TEST(Urdf, KeepsJointsMimicsAndMasses) {
  const TempDir dir;
  const RobotModel model = load_urdf(dir.write(
      "r.urdf",
      robot(
          joint("j", "continuous", "a", "b", "<origin xyz='1 2\n\t3'/><axis xyz='0 -1 0'/>") +
          joint("k", "prismatic", "b", "c",
                "<limit effort='1' velocity='1'/><mimic joint='j' multiplier='2' offset='3'/>"))));
  ASSERT_EQ(model.links.size(), 3U);
  const Link& b = model.links[1];
  const Link& c = model.links[2];
  EXPECT_EQ(model.links[0].parent + b.parent + b.joint + c.parent + c.joint + c.mimic, "ajbkj");
  EXPECT_EQ(b.type, JointType::Revolute);
  EXPECT_EQ(b.xyz, (Triple{1, 2, 3}));
  EXPECT_EQ(b.axis, (Triple{0, -1, 0}));
  EXPECT_EQ(b.mass, 2.5);
  EXPECT_EQ(b.centre_of_mass, (Triple{0, 0, -0.1}));
  EXPECT_EQ(c.type, JointType::Prismatic);
  EXPECT_EQ(c.multiplier, 2);
  EXPECT_EQ(c.offset, 3);
}

TEST(Urdf, KeepsARotationNearARightAngleOfPitch) {
  const TempDir dir;
  for (const char* pitch : {"0.4", "1.57", "-1.5708", "1.5707963267948966", "3"}) {
    const std::string origin = std::string("<origin rpy='0.3 ") + pitch + " -2'/>";
    const std::string joints =
        joint("j", "fixed", "a", "b", origin) + joint("k", "fixed", "b", "c");
    const Triple rpy = load_urdf(dir.write("r.urdf", robot(joints))).links[1].rpy;
    EXPECT_LT((from_rpy(Vec3(rpy.data())) - from_rpy({0.3, std::stod(pitch), -2})).norm(), 1e-14);
  }
}

TEST(Urdf, NamesTheCause) {
  const TempDir dir;
  const std::string j = joint("j", "floating", "a", "b");
  const Cases cases{
      {"", "is not a URDF"},
      {"<?xml version='1.0'?>\n<mujoco><worldbody/></mujoco>", "footing.from_mujoco("},
      {"<sdf><model><robotNamespace/></model></sdf>", "is an SDF model, not a URDF. Give"},
      {robot("<joint>\n</link>"), "r.urdf:6: 'link' is closed here, but 'joint' is open"},
      {robot("<link name=d/>"), "r.urdf:5: 'name' needs a value in plain quotes"},
      {robot(j).substr(0, 81), "is closed"},
      {robot("<xacro:include filename='leg'/>"), "r.urdf:5: is xacro"},
      {robot(j), "Two root links"},
      {robot(j + joint("k", "fixed", "b", "d")), "child link [d] of joint [k] not found"},
      {robot(j + joint("k", "planar", "b", "c")), "joint 'k' is floating or planar"},
      {robot(j + joint("k", "continuous", "b", "c", "<mimic joint='jj'/>")), "did you mean 'j'"},
      {robot(joint("j", "fixed", "b", "c") + joint("k", "fixed", "c", "b")), "part of a loop"},
      {robot(j + joint("k", "fixed", "b", "c") + joint("l", "fixed", "a", "c")), "part of a loop"},
      {robot(repeated("<a>", 100'000)), "nests deeper than 100"},
      {robot(repeated("<link name='x'/>", kMaxUrdfLinks)), "limit of 2000 links"},
  };
  for (const auto& bad : cases) {
    EXPECT_TRUE(mentions(error_of([&] { load_urdf(dir.write("r.urdf", bad.first)); }), bad.second));
  }
}

}  // namespace
}  // namespace footing
