<?xml version='1.0'?>
<robot name='hopper'>
  <link name='base'>
    <inertial>
      <origin xyz='0 0 0'/>
      <mass value='3.2'/>
      <inertia ixx='0.016' iyy='0.016' izz='0.016' ixy='0' ixz='0' iyz='0'/>
    </inertial>
  </link>
  <link name='imu'>
  </link>
  <joint name='imu_joint' type='fixed'>
    <parent link='base'/>
    <child link='imu'/>
    <origin xyz='0.02 0 0.03' rpy='0 0 0'/>
  </joint>
  <link name='hip_roll'>
    <inertial>
      <origin xyz='0 0 0'/>
      <mass value='0.1'/>
      <inertia ixx='0.0005' iyy='0.0005' izz='0.0005' ixy='0' ixz='0' iyz='0'/>
    </inertial>
  </link>
  <joint name='hip_roll_joint' type='continuous'>
    <parent link='base'/>
    <child link='hip_roll'/>
    <origin xyz='0 0 -0.05' rpy='0 0 0'/>
    <axis xyz='1 0 0'/>
  </joint>
  <link name='hip_pitch'>
    <inertial>
      <origin xyz='0 0 0'/>
      <mass value='0.2'/>
      <inertia ixx='0.001' iyy='0.001' izz='0.001' ixy='0' ixz='0' iyz='0'/>
    </inertial>
  </link>
  <joint name='hip_pitch_joint' type='continuous'>
    <parent link='hip_roll'/>
    <child link='hip_pitch'/>
    <origin xyz='0 0 0' rpy='0 0 0'/>
    <axis xyz='0 1 0'/>
  </joint>
  <link name='spring'>
    <inertial>
      <origin xyz='0 0 0'/>
      <mass value='0.1'/>
      <inertia ixx='0.0005' iyy='0.0005' izz='0.0005' ixy='0' ixz='0' iyz='0'/>
    </inertial>
  </link>
  <joint name='spring_joint' type='prismatic'>
    <parent link='hip_pitch'/>
    <child link='spring'/>
    <origin xyz='0 0 0' rpy='0 0 0'/>
    <axis xyz='0 0 -1'/>
    <limit lower='-0.3' upper='0.3' effort='500' velocity='5'/>
  </joint>
  <link name='foot'>
    <inertial>
      <origin xyz='0 0 0'/>
      <mass value='0.05'/>
      <inertia ixx='0.00025' iyy='0.00025' izz='0.00025' ixy='0' ixz='0' iyz='0'/>
    </inertial>
  </link>
  <joint name='foot_joint' type='fixed'>
    <parent link='spring'/>
    <child link='foot'/>
    <origin xyz='0 0 -0.4' rpy='0 0 0'/>
  </joint>
</robot>
