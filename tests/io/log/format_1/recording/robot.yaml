robot.urdf: robot.urdf
robot.base: base
robot.imu: imu
robot.feet: [foot]
vision.camera_in_imu.xyz: [0.15, 0, 0.02]
vision.camera_in_imu.rpy: [-1.5707963, 0, -1.5707963]
range.origin: [0.06, 0, -0.05]
