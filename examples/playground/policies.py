"""The joystick policies of MuJoCo Playground, and their robots, from a copy of its repository."""

from dataclasses import dataclass
from pathlib import Path

import mujoco
import numpy as np
import onnxruntime
from numpy.typing import NDArray

Array = NDArray[np.float64]

STEP = 0.002  # s, of the physics
POLICY_STEPS = 10  # so a policy runs at 50 Hz
GAIT_FREQUENCY = 1.5  # Hz, of the bipeds' clock


@dataclass(frozen=True)
class Robot:
    name: str
    imu: str  # the site in whose axes the policy sees its motion
    keyframe: str
    action_scale: float
    top_command: tuple[float, float, float]  # forward and left in m/s, turn in rad/s
    level_soles: bool = False  # whether footing is told that the floor is level


ROBOTS = {
    "go1": Robot("go1", "imu", "home", 0.5, (1.0, 0.6, 1.0)),
    "g1": Robot("g1", "imu_in_pelvis", "knees_bent", 0.5, (0.8, 0.4, 0.8), level_soles=True),
    "t1": Robot("t1", "imu", "home", 1.0, (0.8, 0.4, 0.8)),
}


def files_of(playground: Path, robot: Robot) -> tuple[Path, Path]:
    """The scene and the policy."""
    package = playground / "mujoco_playground"
    scene = package / f"_src/locomotion/{robot.name}/xmls/scene_mjx_feetonly_flat_terrain.xml"
    return scene, package / f"experimental/sim2sim/onnx/{robot.name}_policy.onnx"


def load_model(scene: Path, robot: Robot) -> mujoco.MjModel:
    """Its sensordata is the gyro, the accelerometer, then joint positions, speeds and efforts."""
    spec = mujoco.MjSpec.from_file(str(scene))
    spec.option.timestep = STEP
    # The meshes are only for show, and are not in the repository.
    shown = [geom for geom in spec.geoms if geom.type == mujoco.mjtGeom.mjGEOM_MESH]
    for part in (*shown, *spec.meshes, *spec.sensors):
        spec.delete(part)
    for kind in ("GYRO", "ACCELEROMETER"):
        sensor = getattr(mujoco.mjtSensor, f"mjSENS_{kind}")
        spec.add_sensor(type=sensor, objtype=mujoco.mjtObj.mjOBJ_SITE, objname=robot.imu)
    for kind in ("JOINTPOS", "JOINTVEL", "JOINTACTFRC"):
        sensor = getattr(mujoco.mjtSensor, f"mjSENS_{kind}")
        for joint in spec.joints[1:]:
            spec.add_sensor(type=sensor, objtype=mujoco.mjtObj.mjOBJ_JOINT, objname=joint.name)
    return spec.compile()


class Policy:
    def __init__(self, file: Path, robot: Robot, model: mujoco.MjModel) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self._network = onnxruntime.InferenceSession(file, options, ["CPUExecutionProvider"])
        self._robot = robot
        self._rest: Array = model.key(robot.keyframe).qpos[7:].copy()
        self._action = np.zeros(model.nu)

    def act(self, t: float, motion: Array, q: Array, dq: Array, command: Array) -> Array:
        """The joints' targets. `motion` is velocity, angular rate and gravity's direction."""
        q, dq = q - self._rest, dq.copy()
        phase = 2 * np.pi * GAIT_FREQUENCY * t + np.array([0, np.pi])
        if self._robot.name == "t1":
            q[:2] = dq[:2] = 0  # its neck
            phase = phase if command.any() else np.full(2, np.pi)
        if self._robot.name == "go1":
            parts = [motion, q, dq, self._action, command]
        else:
            parts = [motion, command, q, dq, self._action, np.cos(phase), np.sin(phase)]
        observation = np.concatenate(parts, dtype=np.float32)
        self._action = self._network.run(None, {"obs": observation[None]})[0][0]
        return self._rest + self._robot.action_scale * self._action
