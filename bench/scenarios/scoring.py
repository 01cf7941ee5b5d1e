"""Compares an estimate with a log's truth."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

SKIP = 1.0  # s at the start that do not count
WRONG_VELOCITY = 0.15  # m/s
WRONG_TILT = 0.05  # rad
MOTION = ["t", "px", "py", "pz", "qw", "qx", "qy", "qz", "vx", "vy", "vz"]


@dataclass(frozen=True)
class Comparison:
    """One row for each row of the truth."""

    t: Array
    position: Array  # the true one
    velocity_error: Array  # its length, with each velocity in its own base's axes
    tilt_error: Array
    height_error: Array  # since the first row
    height_std: Array
    trusted: Mask

    def longest_misled(self) -> tuple[float, float]:
        """The longest unbroken time that it was trusted while wrong, and when that began."""
        wrong = (self.velocity_error > WRONG_VELOCITY) | (self.tilt_error > WRONG_TILT)
        longest, began = (0.0, 0.0), None
        for t, misled in zip(self.t.tolist(), wrong & self.trusted, strict=True):
            if not misled:
                began = None
                continue
            began = t if began is None else began
            longest = max(longest, (t - began, began))
        return longest


def read_columns(file: Path, names: list[str]) -> Array:
    with file.open() as lines:
        header = lines.readline().strip().split(",")
        return np.loadtxt(lines, delimiter=",", usecols=[header.index(name) for name in names])


def in_base_axes(motion: Array) -> tuple[Array, Array]:
    """The velocity, and the direction of up."""
    R_BW = Rotation.from_quat(motion[:, [5, 6, 7, 4]]).inv()
    return R_BW.apply(motion[:, 8:11]), R_BW.apply([0, 0, 1])


def compare(estimate_file: Path, truth_file: Path) -> Comparison:
    """Each row of the truth meets the first row of the estimate that is not older."""
    estimate = read_columns(estimate_file, [*MOTION, "std_pz", "trusted"])
    truth = read_columns(truth_file, MOTION)
    truth = truth[(truth[:, 0] >= truth[0, 0] + SKIP) & (truth[:, 0] <= estimate[-1, 0])]
    estimate = estimate[np.searchsorted(estimate[:, 0], truth[:, 0] - 1e-6)]
    (velocity, up), (true_velocity, true_up) = in_base_axes(estimate), in_base_axes(truth)
    height = estimate[:, 3] - truth[:, 3]
    return Comparison(
        t=truth[:, 0],
        position=truth[:, 1:4],
        velocity_error=np.linalg.norm(velocity - true_velocity, axis=1),
        tilt_error=np.linalg.norm(up - true_up, axis=1),
        height_error=height - height[0],
        height_std=estimate[:, -2],
        trusted=estimate[:, -1] > 0,
    )


def rms(values: Array) -> float:
    """NaN if there are none."""
    return float(np.sqrt(np.mean(values**2))) if len(values) else float("nan")
