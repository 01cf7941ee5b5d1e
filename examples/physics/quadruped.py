"""A quadruped trots over steps and a slippery patch, and its run is written as a log folder.

The controller sees the true state, so that every estimator setting is judged on the same motion.
Beside the usual files the log has true_forces.csv and true_slip.csv, which no estimator reads.
"""

import argparse
import math
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import footing
import numpy as np
from camera import SOURCES, Camera, mount_cameras
from quadruped_control import TrotController
from recording import Recording
from sensors import Imu, JointSensors
from world import STEP, Array, furnish, mujoco, true_motion

HERE = Path(__file__).parent
CONFIG_FILE = HERE / "quadruped.yaml"
LEGS = ("FL", "FR", "RL", "RR")
FEET = [f"{leg}_foot" for leg in LEGS]
JOINTS = [f"{leg}_{part}_joint" for leg in LEGS for part in ("hip", "thigh", "calf")]

DURATION = 22.0  # s
SLIPPERY_PATCH = (6.5, 9.0)
# From x, to x, height (m) and friction: two steps up, two down, then the slippery patch.
SLABS = [(2.0, 5.0, 0.04, 0.9), (3.0, 4.0, 0.08, 0.9), (*SLIPPERY_PATCH, 0.002, 0.17)]
CONTROL_STEPS = 4
ACCEL_NOISE = 0.005  # m/s²/√Hz

Push = Callable[[float], Array]  # the force on the trunk at each time, in the world's axes


def build_model(payload: float = 0) -> mujoco.MjModel:
    spec = mujoco.MjSpec.from_file(str(HERE / "quadruped.urdf"))
    furnish(spec)
    mount_cameras(spec, footing.load_config(CONFIG_FILE))
    spec.body("trunk").add_freejoint()
    if payload:
        load = spec.body("trunk").add_body(pos=[0, 0, 0.08])
        load.add_geom(size=[0.03, 0, 0], mass=payload, contype=0, conaffinity=0)
    for name in JOINTS:
        spec.joint(name).armature = 0.005
        spec.joint(name).frictionloss = 0.2
    for start, end, height, friction in SLABS:
        spec.worldbody.add_geom(
            type=mujoco.mjtGeom.mjGEOM_BOX,
            pos=[(start + end) / 2, 0, height - 0.5],
            size=[(end - start) / 2, 2, 0.5],
            friction=[friction, 0, 0],
            material="gravel",
        )
    for geom in spec.worldbody.geoms:
        geom.priority = 1  # the ground's friction and softness count, not the foot's
        geom.solref = [0.01, 1]
    return spec.compile()


class Legs:
    """The feet's true motion and load, and the motors."""

    def __init__(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        self._model = model
        self._data = data
        self._bodies = [model.body(foot).id for foot in FEET]
        self._foot_of_geom = {model.geom(foot).id: i for i, foot in enumerate(FEET)}
        self._jacobians = np.zeros((4, 3, model.nv))

    def motion(self) -> tuple[Array, Array]:
        """Each foot's position and velocity in the world."""
        for body, jacobian in zip(self._bodies, self._jacobians, strict=True):
            mujoco.mj_jacBody(self._model, self._data, jacobian, None, body)
        return self._data.xpos[self._bodies], self._jacobians @ self._data.qvel

    def push(self, forces_W: Array) -> None:
        efforts = forces_W.ravel() @ self._jacobians.reshape(12, -1) + self._data.qfrc_bias
        self._data.qfrc_applied[6:] = np.clip(efforts[6:], -30, 30)

    def loads(self) -> tuple[Array, Array]:
        """The ground's force on each foot in the world's axes, and the speed at which it slides."""
        forces, slip = np.zeros((4, 3)), np.zeros(4)
        data, contacts = self._data, self._data.contact
        for (first, second), row, frame in zip(
            contacts.geom.tolist(), contacts.efc_address.tolist(), contacts.frame, strict=True
        ):
            foot = self._foot_of_geom.get(first, self._foot_of_geom.get(second))
            if foot is None or row < 0 or data.efc_force[row] <= 0:
                continue
            force = data.efc_force[row : row + 3] @ frame.reshape(3, 3)  # on the second geom
            forces[foot] += force if second in self._foot_of_geom else -force
            slip[foot] = math.hypot(*data.efc_vel[row + 1 : row + 3])
        return forces, slip


def new_recording(joint_names: list[str]) -> Recording:
    joints = [joint + kind for kind in (".pos", ".vel", ".effort") for joint in joint_names]
    columns = {
        "joints.csv": joints,
        "contacts.csv": FEET,
        "true_slip.csv": FEET,
        "true_forces.csv": [foot + axis for foot in FEET for axis in (".x", ".y", ".z")],
    }
    return Recording({file: ",".join(["t", *names]) for file, names in columns.items()})


def record(
    recording: Recording,
    t: float,
    data: mujoco.MjData,
    legs: Legs,
    imu: Imu,
    encoders: JointSensors,
) -> None:
    """Adds a row to each file but the camera's."""
    base = true_motion(data)
    if base.R_WB[2, 2] < 0.7:
        raise RuntimeError(f"the quadruped fell at {t:.1f} s")
    forces, slip = legs.loads()
    joints = encoders.read(data.qpos[7:], data.qvel[6:], data.qfrc_applied[6:])
    recording.add("imu.csv", t, *imu.read())
    recording.add("joints.csv", t, *joints)
    recording.add("contacts.csv", t, np.linalg.norm(forces, axis=1) > 1)
    recording.add("true_forces.csv", t, forces)
    recording.add("true_slip.csv", t, slip)
    recording.add_truth(t, base)


def trot(
    seed: int, duration: float, vision: str, payload: float = 0, push: Push | None = None
) -> Recording:
    """`vision` is one of camera.SOURCES. The URDF knows nothing of the payload, which is in kg."""
    rng = np.random.default_rng(seed)
    model = build_model(payload)
    data = mujoco.MjData(model)
    data.qpos[:3] = [rng.uniform(-0.2, 0.2), 0, 0.2995]  # so that each seed meets the steps anew
    data.qpos[7:] = [0, 0.841, -1.682] * 4
    mujoco.mj_forward(model, data)

    legs = Legs(model, data)
    controller = TrotController(legs.motion()[0])
    imu, encoders = Imu(rng, ACCEL_NOISE), JointSensors(rng, len(JOINTS))
    recording = new_recording(JOINTS)
    with closing(Camera(rng, model, vision)) as camera:
        for step in range(1, round(duration / STEP) + 1):
            t = step * STEP
            if step % CONTROL_STEPS == 1:
                legs.push(controller.foot_forces(t, true_motion(data), *legs.motion()))
            if push:
                data.body("trunk").xfrc_applied[:3] = push(t)
            mujoco.mj_step(model, data)
            imu.feel(data)

            if pose := camera.arrived(step, data):
                recording.add_pose(t, pose)
            if step % Imu.STEPS == 0:
                record(recording, t, data, legs, imu, encoders)
    if camera.lost:
        print(f"seed {seed}: the odometry lost {camera.lost} frames", file=sys.stderr)
    return recording


def write_log(recording: Recording, folder: Path) -> None:
    recording.write(folder, CONFIG_FILE)
    (folder / "quadruped.urdf").write_bytes((HERE / "quadruped.urdf").read_bytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, required=True, help="the log folder to write")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--duration", type=float, default=DURATION, help="in seconds")
    parser.add_argument("--vision", choices=SOURCES, default="stereo")
    args = parser.parse_args()
    write_log(trot(args.seed, args.duration, args.vision), args.output)


if __name__ == "__main__":
    main()
