"""Noisy, biased and late readings of a model's sensors. docs/mujoco.md lists the figures."""

from collections import deque
from typing import NamedTuple

import numpy as np
from policies import Array

# For the gyro, the accelerometer, and the joints' positions, velocities and efforts, in SI units.
NOISE = (0.01, 0.1, 0.0002, 0.05, 0.2)  # of one sample
BIAS = (0.01, 0.1, 0.003, 0, 0)  # drawn for each run
SCALE_ERROR = (0.003, 0.003, 0, 0, 0.05)  # drawn for each run
IMU_RANGE = np.repeat([np.radians(2000), 16 * 9.81], 3)
IMU_DELAY = 2  # steps
JOINT_DELAYS = range(1, 6)  # steps, drawn for each run


class Reading(NamedTuple):
    gyro: Array
    accel: Array
    q: Array
    dq: Array
    effort: Array


class Sensors:
    def __init__(self, seed: int, joints: int) -> None:
        self._rng = rng = np.random.default_rng([seed, 1])
        sizes = [3, 3, joints, joints, joints]
        self._noise = np.repeat(NOISE, sizes)
        self._bias = rng.normal(0, np.repeat(BIAS, sizes))
        self._scale = rng.normal(1, np.repeat(SCALE_ERROR, sizes))
        self._joint_delay = int(rng.choice(JOINT_DELAYS))
        self._history: deque[Array] = deque(maxlen=max(IMU_DELAY, *JOINT_DELAYS))

    def feel(self, sensordata: Array) -> None:
        """Call after each step. MuJoCo's readings are from before it, so are one step old."""
        self._history.appendleft(sensordata.copy())

    def read(self) -> Reading:
        """The readings of one instant: nothing is filtered, however seldom this is called."""
        known = len(self._history)
        imu, joints = (self._history[min(n, known) - 1] for n in (IMU_DELAY, self._joint_delay))
        x = self._scale * np.concatenate([imu[:6], joints[6:]]) + self._bias
        x += self._noise * self._rng.standard_normal(len(x))
        imu = np.minimum(np.maximum(x[:6], -IMU_RANGE), IMU_RANGE)
        return Reading(imu[:3], imu[3:], *x[6:].reshape(3, -1))
