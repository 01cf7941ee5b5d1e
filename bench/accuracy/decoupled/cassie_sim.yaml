estimator: {coupling: decoupled}
imu: {adaptive: false, gyro_noise: 0.013, accel_noise: 0.1, vibration_gain: 10, gyro_bias: 0.001}
attitude: {gravity_noise: 0.27, gravity_distrust: 0.7}
legs: {joint_noise: 0.002}
contact: {slip: 0.008, slip_gain: 0.35}
