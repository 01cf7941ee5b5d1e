"""The quadruped on wheels steps over a kerb, drives at 2 m/s and skid-steers.

Its run is written as a log folder, with the config that `footing init` finds for its URDF.
"""

import argparse
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
from quadruped import ACCEL_NOISE, FEET, HERE, LEGS, Legs, new_recording, record
from recording import Recording
from sensors import Imu, JointSensors
from world import GRAVITY, STEP, Array, Motion, furnish, mujoco, true_motion

JOINTS = [f"{leg}_{part}_joint" for leg in LEGS for part in ("hip", "thigh", "calf", "wheel")]
RADIUS = 0.07  # m
KERB = (1.0, 2.2, 0.06)  # from x, to x and height, in m

STEPPING = (2.0, 8.0)  # from and until, in s
PERIOD = 0.4  # s
LIFT = 0.11  # m
# Time (s), speed (m/s) and rate of turn (rad/s): the kerb, two curves, and a turn on the spot.
COMMANDS = np.array([
    [2, 0, 0], [3, 0.6, 0], [8, 0.6, 0], [9.5, 2, 0], [11, 2, 0], [11.5, 2, 0.7], [13, 2, 0.7],
    [14, 2, -0.7], [15.5, 2, -0.7], [17, 0, 0], [17.5, 0, 1.5], [19, 0, 1.5], [19.5, 0, 0],
])  # fmt: skip
DURATION = 20.0  # s


def urdf() -> str:
    """The quadruped's, with a driven wheel in the place of each ball."""
    robot = ET.parse(HERE / "quadruped.urdf").getroot()
    for leg, foot in zip(LEGS, FEET, strict=True):
        for part in list(robot):
            if part.get("name") in (foot, f"{leg}_ankle"):
                robot.remove(part)
        wheel = f"""<parts>
  <link name="{foot}">
    <inertial><mass value="0.5"/>
      <inertia ixx="0.0008" iyy="0.0015" izz="0.0008" ixy="0" ixz="0" iyz="0"/></inertial>
    <collision name="{foot}"><origin rpy="1.5707963 0 0"/>
      <geometry><cylinder radius="{RADIUS}" length="0.03"/></geometry></collision>
  </link>
  <joint name="{leg}_wheel_joint" type="continuous">
    <parent link="{leg}_calf"/><child link="{foot}"/><origin xyz="0 0 -0.21"/><axis xyz="0 1 0"/>
  </joint>
</parts>"""
        robot.extend(ET.fromstring(wheel))
    return ET.tostring(robot, encoding="unicode")


def build_model() -> mujoco.MjModel:
    spec = mujoco.MjSpec.from_string(urdf())
    furnish(spec)
    spec.body("trunk").add_freejoint()
    for name in JOINTS:
        spec.joint(name).armature = 0.005
        spec.joint(name).frictionloss = 0.05 if "wheel" in name else 0.2
    start, end, height = KERB
    spec.worldbody.add_geom(
        type=mujoco.mjtGeom.mjGEOM_BOX,
        pos=[(start + end) / 2, 0, height - 0.5],
        size=[(end - start) / 2, 1, 0.5],
    )
    for geom in spec.worldbody.geoms:
        geom.priority = 1
        geom.friction = [0.8, 0, 0]
        geom.solref = [0.01, 1]
    return spec.compile()


class Driver:
    """Holds each axle under its hip by a spring, and lifts them in diagonal pairs to step."""

    def __init__(self, base: Motion, p_WF: Array, mass: float) -> None:
        self._home_B = (p_WF - base.p_WB) @ base.R_WB
        self._weight = mass * GRAVITY
        self._ground = np.zeros(4)
        self._steering = 0.0

    def axle_forces(self, t: float, base: Motion, p_WF: Array, v_WF: Array) -> Array:
        """What each leg should put on its axle, in the world's axes."""
        phase = ((t - STEPPING[0]) / PERIOD + np.array([0, 0.5, 0.5, 0])) % 1
        swings = (phase > 0.55) & (STEPPING[0] < t < STEPPING[1])
        angle = swings * np.pi * (phase - 0.55) / 0.45
        p_BF = (p_WF - base.p_WB) @ base.R_WB
        v_BF = (v_WF - base.v_WB_W) @ base.R_WB - np.cross(base.w_WB_B, p_BF)
        p_wanted = self._home_B + np.outer(LIFT * np.sin(angle) ** 2, [0, 0, 1])
        ground = KERB[2] * ((p_WF[:, 0] > KERB[0]) & (p_WF[:, 0] < KERB[1]))
        self._ground += 0.05 * (ground - self._ground)
        p_wanted[:, 2] += self._ground - self._ground.mean()  # which keeps the trunk level
        v_wanted = np.outer(LIFT * np.sin(2 * angle) * np.pi / (0.45 * PERIOD), [0, 0, 1])
        forces = (1500 * (p_wanted - p_BF) + 40 * (v_wanted - v_BF)) @ base.R_WB.T
        forces[~swings, 2] -= self._weight / np.sum(~swings)
        return np.asarray(forces)

    def wheel_efforts(self, t: float, base: Motion, rates: Array) -> Array:
        """The sides' speeds differ by however much it takes to make the wheels skid round."""
        speed, turn = (np.interp(t, COMMANDS[:, 0], column) for column in COMMANDS.T[1:])
        self._steering += 4 * STEP * (turn - base.w_WB_B[2])
        wanted = (speed - (turn + self._steering) * self._home_B[:, 1]) / RADIUS
        limit = 1 if t < STEPPING[1] else 3  # N m; a wheel must not climb the kerb's face
        return np.asarray(np.clip(wanted - rates, -limit, limit))


def drive(seed: int, duration: float = DURATION) -> Recording:
    rng = np.random.default_rng(seed)
    model = build_model()
    data = mujoco.MjData(model)
    data.qpos[:3] = [rng.uniform(-0.2, 0.2), 0, 0.2795 + RADIUS]
    data.qpos[7:] = [0, 0.841, -1.682, 0] * 4
    mujoco.mj_forward(model, data)

    legs = Legs(model, data)
    driver = Driver(true_motion(data), legs.motion()[0], model.body_mass.sum())
    imu, encoders = Imu(rng, ACCEL_NOISE), JointSensors(rng, len(JOINTS))
    recording = new_recording(JOINTS)
    wheels = slice(9, None, 4)  # among the velocities
    for step in range(1, round(duration / STEP) + 1):
        t = step * STEP
        if step % Imu.STEPS == 1:
            base = true_motion(data)
            legs.push(driver.axle_forces(t, base, *legs.motion()))
        data.qfrc_applied[wheels] = driver.wheel_efforts(t, base, data.qvel[wheels])
        mujoco.mj_step(model, data)
        imu.feel(data)
        if step % Imu.STEPS == 0:
            record(recording, t, data, legs, imu, encoders)
    return recording


def write_log(recording: Recording, folder: Path, program: str = "footing") -> None:
    recording.write(folder)
    (folder / "wheeled.urdf").write_text(urdf())
    (folder / "robot.yaml").unlink(missing_ok=True)
    subprocess.run(
        [program, "init", folder / "wheeled.urdf", "-o", folder / "robot.yaml"], check=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, required=True, help="the log folder to write")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--program", default="footing", help="the path of the footing program")
    args = parser.parse_args()
    write_log(drive(args.seed), args.output, args.program)


if __name__ == "__main__":
    main()
