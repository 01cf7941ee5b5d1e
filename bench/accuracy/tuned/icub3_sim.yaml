# The gyro disagrees with the truth by a fifth of its reading, so the soles hold the attitude.
imu: {gyro_noise: 0.05, vibration_gain: 3}
contact: {rock: 0.002}
