#include "core/kinematics/kinematics.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <random>

#include "core/kinematics/link_tree.hpp"

namespace footing {
namespace {

using Strings = std::vector<std::string>;

// The IMU is above a waist. One leg slides, and the other has an ankle that mimics its knee.
class RandomRobot : public testing::Test {
 protected:
  RandomRobot() {
    add("pelvis", "", JointType::Fixed);
    add("waist", "pelvis", JointType::Revolute);
    add("chest", "waist", JointType::Revolute);
    add("board", "chest", JointType::Fixed);
    add("arm", "chest", JointType::Revolute);
    add("left_hip", "pelvis", JointType::Revolute);
    add("left_slider", "left_hip", JointType::Prismatic);
    add("left_foot", "left_slider", JointType::Fixed);
    add("bracket", "pelvis", JointType::Fixed);
    add("right_knee", "bracket", JointType::Revolute);
    add("right_ankle", "right_knee", JointType::Revolute);
    add("right_foot", "right_ankle", JointType::Fixed);
    link("right_ankle").mimic = "right_knee_joint";
    link("right_ankle").multiplier = -0.7;
    link("right_ankle").offset = 0.2;
    config.set("robot.base", "pelvis");
    config.set("robot.imu", "board");
    config.set("robot.imu_in_link.xyz", "[0.1, -0.2, 0.3]");
    config.set("robot.imu_in_link.rpy", "[0.4, 0.5, -0.6]");
    config.set("robot.feet", "[left_foot, right_foot]");
  }

  double draw() { return std::uniform_real_distribution<double>(-1, 1)(random); }

  void add(const std::string& name, std::string parent, JointType type) {
    Link& added = config.model.links.emplace_back();
    added.name = name;
    added.parent = std::move(parent);
    added.joint = name + "_joint";
    added.type = type;
    added.mass = 2 + draw();
    for (auto* values : {&added.xyz, &added.rpy, &added.axis, &added.centre_of_mass}) {
      *values = {draw(), draw(), draw()};
    }
  }

  Link& link(const std::string& name) {
    return *std::find_if(config.model.links.begin(), config.model.links.end(),
                         [&](const Link& candidate) { return candidate.name == name; });
  }

  JointSample random_joints(const Kinematics& kinematics) {
    JointSample joints;
    joints.position.resize(static_cast<int>(kinematics.joint_names().size()));
    joints.velocity.resize(joints.position.size());
    for (int j = 0; j < joints.position.size(); ++j) {
      joints.position[j] = 3 * draw();
      joints.velocity[j] = draw();
    }
    return joints;
  }

  // The URDF's own definition, from the root down.
  Eigen::Isometry3d in_root(const std::string& name, const Strings& order, const JointSample& at) {
    const Link& own = link(name);
    if (own.parent.empty()) return Eigen::Isometry3d::Identity();
    Eigen::Isometry3d pose = in_root(own.parent, order, at);
    pose.translate(to_vector(own.xyz)).rotate(from_rpy(to_vector(own.rpy)));
    if (own.type == JointType::Fixed) return pose;
    const auto index =
        std::find(order.begin(), order.end(), own.mimic.empty() ? own.joint : own.mimic);
    const double q =
        own.multiplier * at.position[static_cast<int>(index - order.begin())] + own.offset;
    const Vec3 axis = to_vector(own.axis).normalized();
    return own.type == JointType::Prismatic ? pose.translate(q * axis)
                                            : pose.rotate(Eigen::AngleAxisd(q, axis));
  }

  Eigen::Isometry3d in_imu(const std::string& name, const Strings& order, const JointSample& at) {
    Eigen::Isometry3d imu = in_root("board", order, at);
    imu.translate(Vec3(0.1, -0.2, 0.3)).rotate(from_rpy({0.4, 0.5, -0.6}));
    return imu.inverse() * in_root(name, order, at);
  }

  void expect_error(const std::string& words) const {
    try {
      const Kinematics kinematics(config);
      ADD_FAILURE() << "no error with: " << words;
    } catch (const Error& error) {
      EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what();
    }
  }

  std::mt19937 random{7};
  Config config;
};

TEST_F(RandomRobot, ZerosAndLegScaleEqualOtherReadingsOnLongerLinks) {
  config.set("robot.joint_zeros", "[right_knee_joint=0.3, waist_joint = -0.2]");
  config.set("robot.leg_scale", 1.1);
  const Kinematics kinematics(config);
  const Strings& order = kinematics.joint_names();
  const JointSample read = random_joints(kinematics);
  JointSample real = read;
  for (int j = 0; j < real.position.size(); ++j) {
    if (order[j] == "right_knee_joint") real.position[j] -= 0.3;
    if (order[j] == "waist_joint") real.position[j] += 0.2;
  }
  for (const char* name : {"right_ankle", "right_foot"}) {
    for (double& length : link(name).xyz) length *= 1.1;
  }
  LinkMotion foot;
  kinematics.to_foot(1).evaluate(read, foot);
  EXPECT_LT((foot.p_IL - in_imu("right_foot", order, real).translation()).norm(), 1e-12);
}

TEST_F(RandomRobot, RefusesBadZeros) {
  config.set("robot.joint_zeros", "[0.1]");
  expect_error("is not JOINT=ZERO");
  config.set("robot.joint_zeros", "[waist_joint=0.1 rad]");
  expect_error("is not JOINT=ZERO");
  config.set("robot.joint_zeros", "[waist_joint=0.1, waist_joint=0.2]");
  expect_error("twice");
  config.set("robot.joint_zeros", "[waste_joint=0.1]");
  expect_error("waist_joint");
}

JointSample nudged(JointSample joints, int index, double step) {
  joints.position[index] += step;
  return joints;
}

TEST_F(RandomRobot, JointsAreNumberedFromTheImuOutwards) {
  const Kinematics kinematics(config);
  EXPECT_EQ(kinematics.joint_names(), (Strings{"chest_joint", "waist_joint", "left_hip_joint",
                                               "left_slider_joint", "right_knee_joint"}));
  EXPECT_EQ(kinematics.to_base().joint_count(), 2);
  EXPECT_EQ(kinematics.to_foot(1).joint_count(), 3);
  EXPECT_EQ(kinematics.to_foot(1).joint_index(2), 4);
}

TEST_F(RandomRobot, PosesEqualTheProductOfTheTransformsInAnyJointOrder) {
  for (const char* order : {"",
                            "[right_knee_joint, arm_joint, waist_joint, left_slider_joint, "
                            "left_hip_joint, chest_joint]"}) {
    config.set("robot.joints", order);
    const Kinematics kinematics(config);
    const JointSample joints = random_joints(kinematics);
    for (const auto& [name, chain] :
         {std::pair("pelvis", kinematics.to_base()), std::pair("left_foot", kinematics.to_foot(0)),
          std::pair("right_foot", kinematics.to_foot(1))}) {
      LinkMotion motion;
      chain.evaluate(joints, motion);
      const Eigen::Isometry3d expected = in_imu(name, kinematics.joint_names(), joints);
      EXPECT_LT((motion.p_IL - expected.translation()).norm(), 1e-13) << name;
      EXPECT_LT((motion.R_IL - expected.linear()).norm(), 1e-13) << name;
    }
  }
}

TEST_F(RandomRobot, JacobiansRatesAndSpreadMatchFiniteDifferences) {
  const Kinematics kinematics(config);
  for (int trial = 0; trial < 20; ++trial) {
    const Chain& chain = kinematics.to_foot(trial % 2);
    const JointSample joints = random_joints(kinematics);
    LinkMotion motion;
    ChainJacobian jacobian;
    chain.evaluate(joints, motion, jacobian);
    for (int k = 0; k < chain.joint_count(); ++k) {
      LinkMotion before;
      LinkMotion after;
      chain.evaluate(nudged(joints, chain.joint_index(k), -1e-6), before);
      chain.evaluate(nudged(joints, chain.joint_index(k), 1e-6), after);
      const Vec3 moved = (after.p_IL - before.p_IL) / 2e-6;
      const Vec3 turned = log_rotation(after.R_IL * before.R_IL.transpose()) / 2e-6;
      EXPECT_LT((jacobian.position[k] - moved).norm() + (jacobian.rotation[k] - turned).norm(),
                1e-8);
      motion.v_IL -= joints.velocity[chain.joint_index(k)] * moved;
      motion.w_IL -= joints.velocity[chain.joint_index(k)] * turned;
      motion.JJt -= moved * moved.transpose();
    }
    EXPECT_LT(motion.v_IL.norm() + motion.w_IL.norm() + motion.JJt.norm(), 1e-7);
  }
}

// Chains of different lengths, and more of them than one group has lanes for.
TEST_F(RandomRobot, AllFeetAtOnceEqualEachAlone) {
  config.set("robot.feet", "[left_foot, board, right_foot, pelvis, right_knee, right_ankle]");
  const Kinematics kinematics(config);
  const JointSample joints = random_joints(kinematics);
  std::vector<LinkMotion> feet(kinematics.foot_count());
  std::vector<ChainJacobian> jacobians(feet.size());
  kinematics.evaluate_feet(joints, feet.data(), jacobians.data());
  for (int i = 0; i < kinematics.foot_count(); ++i) {
    LinkMotion alone;
    ChainJacobian jacobian;
    kinematics.to_foot(i).evaluate(joints, alone, jacobian);
    double miss = (feet[i].p_IL - alone.p_IL).norm() + (feet[i].R_IL - alone.R_IL).norm() +
                  (feet[i].v_IL - alone.v_IL).norm() + (feet[i].w_IL - alone.w_IL).norm() +
                  (feet[i].p_IK - alone.p_IK).norm() + (feet[i].JJt - alone.JJt).norm();
    for (int k = 0; k < kinematics.to_foot(i).joint_count(); ++k) {
      miss += (jacobians[i].position[k] - jacobian.position[k]).norm() +
              (jacobians[i].rotation[k] - jacobian.rotation[k]).norm();
    }
    EXPECT_LT(miss, 1e-12) << kinematics.foot_names()[i];
  }
}

// By d'Alembert: each effort does the virtual work of every link's change of momentum, which comes
// from differences of the links' poses along a motion.
TEST_F(RandomRobot, InverseDynamicsMatchesTheLinksChangeOfMomentum) {
  constexpr double kDt = 1e-4;
  for (Link& each : config.model.links) each.inertia = {0.3, 0.02, -0.01, 0.2, 0.03, 0.25};
  const Kinematics kinematics(config);
  const RootMotion root{{1, -2, 9}, {0.5, -1, 0.7}, {3, 1, -2}};
  for (int trial = 0; trial < 2; ++trial) {
    const JointSample joints = random_joints(kinematics);
    const JointValues accelerations = random_joints(kinematics).velocity;
    // A link's centre of mass and attitude at time t, with one joint nudged.
    const auto pose = [&](const std::string& name, double t, int index = 0, double nudge = 0) {
      JointSample then = nudged(joints, index, nudge);
      for (int i = 0; i < then.position.size(); ++i) {
        then.position[i] += t * joints.velocity[i] + 0.5 * t * t * accelerations[i];
      }
      const auto in_root = in_imu(name, kinematics.joint_names(), then);
      const Mat3 R = exp_rotation(t * root.angular_rate + 0.5 * t * t * root.angular_acceleration);
      const Vec3 centre = R * (in_root * to_vector(link(name).centre_of_mass));
      return std::pair<Vec3, Mat3>(centre + 0.5 * t * t * root.specific_force,
                                   R * in_root.linear());
    };
    const auto spin = [&](const std::string& name, double t) -> Vec3 {
      const Mat3 R = pose(name, t).second;
      const Vec3 w =
          log_rotation(pose(name, t + kDt).second * pose(name, t - kDt).second.transpose()) /
          (2 * kDt);
      return R * inertia_of(link(name)) * R.transpose() * w;
    };

    JointValues efforts;
    kinematics.multibody().evaluate(joints, accelerations, root, efforts);
    for (int k = 0; k < efforts.size(); ++k) {
      double work = 0;
      for (const Link& each : config.model.links) {
        const std::string& name = each.name;
        const Vec3 force =
            link(name).mass *
            (pose(name, kDt).first - 2 * pose(name, 0).first + pose(name, -kDt).first) /
            (kDt * kDt);
        const Vec3 moment = (spin(name, kDt) - spin(name, -kDt)) / (2 * kDt);
        const auto after = pose(name, 0, k, 1e-6);
        const auto before = pose(name, 0, k, -1e-6);
        work += force.dot(after.first - before.first) +
                moment.dot(log_rotation(after.second * before.second.transpose()));
      }
      EXPECT_NEAR(efforts[k], work / 2e-6, 1e-3) << k;
    }
  }
}

TEST_F(RandomRobot, HoldingEffortsAreTheGradientOfPotentialEnergy) {
  const Kinematics kinematics(config);
  const Vec3 specific_force(1, -2, 9);
  for (int trial = 0; trial < 2; ++trial) {
    const auto energy = [&](const JointSample& joints) {
      double sum = 0;
      for (const Link& each : config.model.links) {
        const std::string& name = each.name;
        const Vec3 centre =
            in_imu(name, kinematics.joint_names(), joints) * to_vector(link(name).centre_of_mass);
        sum += link(name).mass * specific_force.dot(centre);
      }
      return sum;
    };
    const JointSample joints = random_joints(kinematics);
    JointValues efforts;
    kinematics.multibody().evaluate(JointSample{0, joints.position}, {}, {specific_force}, efforts);
    ASSERT_EQ(efforts.size(), joints.position.size());
    for (int k = 0; k < efforts.size(); ++k) {
      const double rise = energy(nudged(joints, k, 1e-6)) - energy(nudged(joints, k, -1e-6));
      EXPECT_NEAR(efforts[k], rise / 2e-6, 1e-6);
    }
  }
}

TEST_F(RandomRobot, AMimicJointThatIsListedIsReadFromTheSample) {
  config.set("robot.feet", "[right_foot]");
  config.set("robot.joints", "[chest_joint, waist_joint, right_knee_joint, right_ankle_joint]");
  EXPECT_EQ(Kinematics(config).to_foot(0).joint_count(), 4);
}

TEST_F(RandomRobot, WithoutAModelTheBaseIsTheImusLink) {
  config.model = {};
  const Kinematics kinematics(config);
  EXPECT_EQ(kinematics.foot_count(), 2);
  EXPECT_TRUE(kinematics.joint_names().empty());
  LinkMotion base;
  kinematics.to_base().evaluate({}, base);
  EXPECT_LT((base.p_IL + base.R_IL * Vec3(0.1, -0.2, 0.3)).norm(), 1e-15);
}

TEST_F(RandomRobot, BadSettingsAreNamed) {
  const Config good = config;
  for (const auto& [key, value, words] : std::vector<std::array<const char*, 3>>{
           {"robot.feet", "[left_fot]", "did you mean 'left_foot'"},
           {"robot.imu", "bord", "did you mean 'board'"},
           {"robot.joints", "[waste_joint]", "did you mean 'waist_joint'"},
           {"robot.joints", "[waist_joint]", "lacks 'chest_joint'"},
           {"robot.feet", "[left_foot, left_foot]", "twice"},
           {"robot.feet", "[a, b, c, d, e, f, g, h, i]", "the most is 8"}}) {
    config = good;
    config.set(key, value);
    expect_error(words);
  }
}

TEST_F(RandomRobot, BadModelsAreNamed) {
  const Config good = config;
  const auto refuses = [&](const char* words, const std::function<void()>& spoil) {
    config = good;
    spoil();
    expect_error(words);
  };
  refuses("cycle", [&] { link("waist").parent = "board"; });
  refuses("cycle", [&] { link("pelvis").parent = "arm"; });
  refuses("without a parent", [&] { link("arm").parent = ""; });
  refuses("did you mean 'chest'", [&] { link("arm").parent = "chess"; });
  refuses("two links named", [&] { add("arm", "chest", JointType::Fixed); });
  refuses("axis", [&] { link("waist").axis = {0, 0, 0}; });
  refuses("mimic each other", [&] { link("right_knee").mimic = "right_ankle_joint"; });
  refuses("mimics a fixed", [&] { link("right_ankle").mimic = "bracket_joint"; });
  refuses("more than 64", [&] {
    for (int i = 0; i < kMaxJoints; ++i) {
      add("tail" + std::to_string(i), config.model.links.back().name, JointType::Revolute);
    }
    config.set("robot.feet", "[tail63]");
  });
}

}  // namespace
}  // namespace footing
