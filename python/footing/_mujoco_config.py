"""The work of footing.from_mujoco. Only these modules import MuJoCo."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

import mujoco
import numpy as np

from ._core import Config, Error, Estimator, load_config
from ._mujoco_parts import Parts
from ._mujoco_urdf import HINGE, SLIDE, UrdfWriter, joint_name, joints_of


def make_config(
    model: mujoco.MjModel,
    base: str | None,
    imu: str | None,
    feet: Sequence[str] | None,
    foot_radius: float | None,
    folder: Path | None,
) -> Config:
    if not isinstance(model, mujoco.MjModel):
        raise TypeError("from_mujoco takes an MjModel: use mujoco.MjModel.from_xml_path(file)")
    if isinstance(feet, str):
        raise TypeError(f"feet is a list of names, such as ['{feet}']")
    parts = Parts(model, [name for name in (base, imu, *(feet or ())) if name is not None])
    foot_frames = parts.find_feet() if feet is None else [parts.named(name) for name in feet]
    base_frame = parts.find_base(foot_frames) if base is None else parts.named(base)
    imu_frame = parts.find_imu(base_frame) if imu is None else parts.named(imu)
    if foot_radius is None:
        foot_radius = parts.find_foot_radius(base_frame, foot_frames)

    frames = {frame.name: frame for frame in (base_frame, imu_frame, *foot_frames)}
    needed = [
        j for frame in frames.values() for j in parts.joints_between(imu_frame.body, frame.body)
    ]
    for joint in needed:
        if model.jnt_type[joint] not in (HINGE, SLIDE):
            name = joint_name(model, joint)
            raise Error(f"joint '{name}' is a ball joint in a leg: model it as three hinges")
    writer = UrdfWriter(model)
    for body in parts.bodies:
        writer.add_body(body)
    for frame in frames.values():
        writer.add_frame(frame)

    joints = [joint for body in parts.bodies for joint in joints_of(model, body)]
    settings = {
        "robot.urdf": "robot.urdf",
        "robot.base": base_frame.name,
        "robot.imu": imu_frame.name,
        "robot.feet": [foot.name for foot in foot_frames],
        "robot.foot_radius": float(foot_radius),
        "robot.joints": [
            joint_name(model, j) for j in joints if model.jnt_type[j] in (HINGE, SLIDE)
        ],
        "estimator.gravity": float(np.linalg.norm(model.opt.gravity)),
    }
    if needed:
        armature = model.dof_armature[model.jnt_dofadr[needed]]
        settings["contact.rotor_inertia"] = float(np.median(armature))
    # JSON's strings and lists are YAML's too.
    lines = [f"{key}: {json.dumps(value, ensure_ascii=False)}\n" for key, value in settings.items()]
    files = {"robot.urdf": writer.text(), "robot.yaml": "".join(lines)}

    with tempfile.TemporaryDirectory() as temporary:
        config = write_and_load(files, Path(temporary))
    Estimator(config)  # raises if the robot is beyond footing's limits, before any file is kept
    return config if folder is None else write_and_load(files, folder)


def write_and_load(files: dict[str, str], folder: Path) -> Config:
    for name, text in files.items():
        file = folder / name
        if file.exists() and file.read_bytes() != text.encode():
            raise Error(f"{file}: exists and may hold your edits; remove it or name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    return load_config(folder / "robot.yaml")
