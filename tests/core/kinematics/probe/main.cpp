// For test_against_pinocchio.py. Takes settings as KEY=VALUE arguments, and a position and a
// velocity for each of robot.joints on standard input. Prints each foot's p, R, v and w on a line.
// If accelerations and the IMU's motion follow, it prints the whole body's dynamics instead.
#include <iostream>

#include "core/kinematics/kinematics.hpp"
#include "footing/load.hpp"

int main(int argc, char** argv) {
  const footing::Kinematics kinematics(footing::load_configs({}, {argv + 1, argv + argc}));
  footing::JointSample joints;
  joints.position.resize(static_cast<int>(kinematics.joint_names().size()));
  joints.velocity.resize(joints.position.size());
  for (int j = 0; j < joints.position.size(); ++j) {
    std::cin >> joints.position[j] >> joints.velocity[j];
  }
  std::cout.precision(17);
  footing::JointValues accelerations = joints.position;
  for (int j = 0; j < accelerations.size(); ++j) std::cin >> accelerations[j];
  footing::RootMotion root;
  for (footing::Vec3* v : {&root.specific_force, &root.angular_rate, &root.angular_acceleration}) {
    std::cin >> v->x() >> v->y() >> v->z();
  }
  if (std::cin) {
    footing::JointValues efforts;
    const footing::WholeBody whole =
        kinematics.multibody().evaluate(joints, accelerations, root, efforts);
    for (const footing::Vec3& v : {whole.p_IG, whole.v_IG, whole.force, whole.moment}) {
      std::cout << v.x() << ' ' << v.y() << ' ' << v.z() << ' ';
    }
    for (int j = 0; j < efforts.size(); ++j) std::cout << efforts[j] << ' ';
    return 0;
  }
  for (int foot = 0; foot < kinematics.foot_count(); ++foot) {
    footing::LinkMotion link;
    kinematics.to_foot(foot).evaluate(joints, link);
    Eigen::Matrix<double, 3, 6> columns;
    columns << link.p_IL, link.R_IL, link.v_IL, link.w_IL;
    for (int i = 0; i < columns.size(); ++i) std::cout << columns(i) << ' ';
    std::cout << '\n';
  }
}
