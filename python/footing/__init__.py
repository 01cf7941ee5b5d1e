"""A state estimator for legged robots.

Estimator takes samples one by one, and run() takes a whole log. Units are SI, and time is in
seconds. Frames in names: W world (z up), B base link, I IMU, F foot, C camera, V its own world,
S a named source's sensor, M the map.
"""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import _core
from ._core import (
    Batch,
    Checkpoint,
    Condition,
    Config,
    Error,
    Estimator,
    SourceStatus,
    State,
    Status,
    StereoOdometry,
    Trajectory,
    load_config,
    read_log,
    run,
    settings,
)

__version__: str = _core.version
HAS_STEREO: bool = _core.has_stereo
"""Whether StereoOdometry works, which it does if OpenCV was found when footing was built."""

__all__ = [
    "HAS_STEREO",
    "Batch",
    "Checkpoint",
    "Condition",
    "Config",
    "Error",
    "Estimator",
    "SourceStatus",
    "State",
    "Status",
    "StereoOdometry",
    "Trajectory",
    "from_mujoco",
    "load_config",
    "read_log",
    "run",
    "settings",
]


def from_mujoco(
    model: Any,
    *,
    base: str | None = None,
    imu: str | None = None,
    feet: Sequence[str] | None = None,
    foot_radius: float | None = None,
    folder: str | os.PathLike[str] | None = None,
) -> Config:
    """The config of the robot in a mujoco.MjModel. Joints are in the order of its qpos.

    It finds the base, the IMU and the feet, and warns where it has to guess. To say otherwise,
    name bodies, sites or geoms. With a folder, it also writes robot.urdf and robot.yaml there.
    """
    from ._mujoco_config import make_config  # only here, since it needs MuJoCo

    return make_config(
        model, base, imu, feet, foot_radius, None if folder is None else Path(folder)
    )
