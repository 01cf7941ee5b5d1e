"""Keeps a run's samples, and writes them as a log folder that `footing run` reads."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from world import Array, Motion, Pose, to_quaternion

HEADERS = {
    "imu.csv": "t,wx,wy,wz,ax,ay,az",
    "range.csv": "t,range",
    "truth.csv": "t,px,py,pz,qw,qx,qy,qz,vx,vy,vz",
    "estimate.csv": "t,px,py,pz,qw,qx,qy,qz,vx,vy,vz",
    "poses.csv": "t,arrival_time,px,py,pz,qw,qx,qy,qz,"
    + ",".join(f"cov_{kind}{i}{j}" for kind in "pr" for i in "123" for j in "123"),
}


def read_table(file: Path) -> Array:
    return np.loadtxt(file, delimiter=",", skiprows=1)


class Recording:
    def __init__(self, headers: dict[str, str] | None = None) -> None:
        """`headers` are those of the files whose columns depend on the robot."""
        self._headers = HEADERS | (headers or {})
        self._rows: dict[str, list[Array]] = {}

    def add(self, file: str, t: float, *values: ArrayLike) -> None:
        self._rows.setdefault(file, []).append(np.concatenate((t, *values), axis=None))

    def add_truth(self, t: float, motion: Motion) -> None:
        self.add("truth.csv", t, motion.p_WB, motion.q_WB, motion.v_WB_W)

    def add_pose(self, arrived: float, pose: Pose) -> None:
        t, p_VC, R_VC, *covariances = pose
        self.add("poses.csv", t, arrived, p_VC, to_quaternion(R_VC), covariances)

    def table(self, file: str) -> Array:
        return np.array(self._rows.get(file, []))

    def write(self, folder: Path, config_file: Path | None = None) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for file, header in self._headers.items():
            if file in self._rows:
                np.savetxt(folder / file, self.table(file), "%.9g", ",", header=header, comments="")
            else:
                (folder / file).unlink(missing_ok=True)  # or an earlier run's would be replayed
        if config_file:
            (folder / "robot.yaml").write_bytes(config_file.read_bytes())
