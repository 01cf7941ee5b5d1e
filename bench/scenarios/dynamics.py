"""Runs a course in MuJoCo, and keeps what perfect sensors would read at each step."""

import math
from dataclasses import dataclass

import numpy as np
from robots import ROBOTS, Robot
from scenario import Course
from walking import UP, Foot, Walker, ease
from world import GRAVITY, STEP, Array, Motion, furnish, mujoco, true_motion

CONTROL_STEPS = 4
STAND_UNTIL = 1.5  # s
PUSH_TIME = 0.15  # s
ICE_FRICTION = 0.15
# How long each event lasts, in seconds.
EVENTS = {"none": 0, "stop": 3, "ice": 2, "lift": 4, "lift_treading": 4, "fall": 5.5}
LYING = 2.5  # s of a fall, before the robot is picked up


@dataclass(frozen=True)
class Trace:
    """One row for each step of the physics."""

    joints: list[str]
    imu: Array  # gyro and accelerometer
    imu_pose: Array  # position and quaternion
    base: Array  # position, quaternion and velocity
    loads: Array  # the normal force on each foot
    positions: Array
    velocities: Array
    efforts: Array


def build_model(robot: Robot, course: Course) -> mujoco.MjModel:
    spec = mujoco.MjSpec.from_file(str(robot.urdf))
    furnish(spec)
    joints = [joint.name for joint in spec.joints]
    for joint in spec.joints:
        joint.armature, joint.frictionloss = robot.rotor_inertia, 0.2
    spec.body("trunk").add_freejoint()
    for centre, size, pitch in course.terrain.boxes():
        quat = [math.cos(pitch / 2), 0, math.sin(pitch / 2), 0]
        spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_BOX, pos=centre, size=size, quat=quat)
    for geom in spec.geoms:
        geom.conaffinity = 0  # the robot does not collide with itself
    for geom in spec.worldbody.geoms:
        geom.conaffinity = geom.priority = 1  # the ground's friction and softness count

    def sense(kinds: str, objtype: mujoco.mjtObj, names: list[str]) -> None:
        for kind in kinds.split():
            for name in names:
                sensor = getattr(mujoco.mjtSensor, f"mjSENS_{kind}")
                spec.add_sensor(type=sensor, objtype=objtype, objname=name)

    for foot in robot.feet:
        spec.body(foot).add_site(name=foot, size=[0.2] * 3)
    sense("FRAMEPOS FRAMEQUAT", mujoco.mjtObj.mjOBJ_SITE, ["imu"])
    sense("FRAMEPOS FRAMEQUAT FRAMELINVEL", mujoco.mjtObj.mjOBJ_XBODY, ["trunk"])
    sense("TOUCH", mujoco.mjtObj.mjOBJ_SITE, list(robot.feet))
    sense("JOINTPOS JOINTVEL", mujoco.mjtObj.mjOBJ_JOINT, joints)
    model = spec.compile()

    # At rest, a contact sinks by force × (1 - impedance) × inverse mass × time constant².
    impedance, corners = 0.9, 1 if robot.foot_radius else 4
    force = model.body_mass.sum() * GRAVITY / 2 / corners
    give = force * (1 - impedance) * model.body(robot.feet[0]).invweight0[0]
    model.geom_solimp[:, :2] = impedance
    model.geom_solref[:] = [math.sqrt(course.sink / give), 1]
    return model


class Simulation:
    def __init__(self, course: Course) -> None:
        self._course, self._robot = course, ROBOTS[course.robot]
        self._model = model = build_model(self._robot, course)
        self._data = data = mujoco.MjData(model)
        self._bodies = [model.body(foot).id for foot in self._robot.feet]
        self._jacobians = np.zeros((len(self._bodies), 6, model.nv))
        self._rest = np.tile(self._robot.leg_at_rest, len(self._bodies))
        self._mass = float(model.body_mass.sum())
        self._on_trunk = data.xfrc_applied[model.body("trunk").id]
        self._grasped_at: Array | None = None

        data.qpos[7:] = self._rest
        mujoco.mj_forward(model, data)
        data.qpos[2] = self._robot.foot_radius - data.xpos[self._bodies[0], 2]
        mujoco.mj_forward(model, data)
        self._walker = Walker(course, self._mass, data.qpos[:3], self._feet())

    def run(self) -> Trace:
        model, data = self._model, self._data
        settling = round(0.5 / STEP)  # the feet sink in before the log starts
        steps = settling + round(self._course.duration / STEP)
        sensors, efforts = np.empty((steps, model.nsensordata)), np.empty((steps, model.nv - 6))
        readings, limits = data.sensordata, model.jnt_actfrcrange[1:, 1]
        for step in range(steps):
            if step % CONTROL_STEPS == 0:
                effort = np.clip(self._control((step - settling) * STEP), -limits, limits)
                data.qfrc_applied[6:] = efforts[step : step + CONTROL_STEPS] = effort
            mujoco.mj_step(model, data)
            sensors[step] = readings
        if data.warning.number.any():
            raise RuntimeError(f"the physics became unstable: {self._course}")
        joints = [model.joint(i).name for i in range(1, model.njnt)]
        widths = [6, 7, 10, len(self._bodies), len(joints)]
        imu, pose, base, loads, q, dq = np.split(sensors[settling:], np.cumsum(widths), axis=1)
        return Trace(joints, imu, pose, base, loads, q, dq, efforts[settling:])

    def _feet(self) -> list[Foot]:
        data = self._data
        for body, jacobian in zip(self._bodies, self._jacobians, strict=True):
            mujoco.mj_jacBody(self._model, data, jacobian[:3], jacobian[3:], body)
        return [
            Foot(data.xpos[body], twist[:3], data.xmat[body].reshape(3, 3), twist[3:])
            for body, twist in zip(self._bodies, self._jacobians @ data.qvel, strict=True)
        ]

    def _control(self, t: float) -> Array:
        """Sets the outside forces, and returns the joints' efforts."""
        course, base = self._course, true_motion(self._data)
        since = t - course.event_time
        event = course.event if 0 <= since < EVENTS[course.event] else "none"
        self._model.geom_friction[:, 0] = ICE_FRICTION if event == "ice" else course.friction
        self._on_trunk[:] = 0
        for start, *change in course.pushes:
            if 0 <= t - start < PUSH_TIME:
                self._on_trunk[:2] += self._mass * np.array(change) / PUSH_TIME

        if event == "fall" and since < LYING:
            self._walker.halt()
            if since < 0.3:
                self._on_trunk[3:] = 0.15 * self._robot.trunk_gains[0] * base.R_WB[:, 0]
            return 0.3 * self._hold_legs(t, 0.3)
        if event == "fall":
            self._carry((since - LYING) / (EVENTS[event] - LYING), base)
            return self._hold_legs(t, 0)
        if event in ("lift", "lift_treading"):
            self._walker.halt()
            self._carry(since / EVENTS[event], base)
            return self._hold_legs(t, 0.25 * (event == "lift_treading"))

        # It comes to a stop before it is lifted, and stands for a moment when it is put down.
        waits = course.event not in ("none", "ice") and 0 <= since < EVENTS[course.event] + 0.5
        waits |= course.event.startswith("lift") and -1.2 < since < 0
        go = t > STAND_UNTIL and not waits
        wrenches, self._on_trunk[3:] = self._walker.control(
            t, CONTROL_STEPS * STEP, go, base, self._feet()
        )
        efforts = wrenches.ravel() @ self._jacobians.reshape(wrenches.size, -1)
        return np.asarray(efforts + self._data.qfrc_bias)[6:]

    def _hold_legs(self, t: float, swing: float) -> Array:
        """Holds the joints at rest, or treads the air by `swing` times their angles at rest."""
        legs = np.repeat(np.arange(len(self._bodies)), len(self._robot.leg_at_rest))
        wanted = self._rest * (1 + swing * np.sin(11 * t + np.pi * (legs + legs // 2)))
        stiffness, damping = self._robot.joint_gains
        data = self._data
        return np.asarray(stiffness * (wanted - data.qpos[7:]) - damping * data.qvel[6:])

    def _carry(self, progress: float, base: Motion) -> None:
        """A hand lifts the trunk by 0.3 m, turns it upright, and puts it down 1.2 m on."""
        if self._grasped_at is None:
            self._grasped_at = base.p_WB
        heading = self._walker.heading
        way = 1.2 * np.array([math.cos(heading), math.sin(heading), 0])
        target = self._grasped_at + way * ease((progress - 0.15) / 0.7)
        height, R_wanted = self._walker.pose_at(target[0])
        target[2] += (height - target[2]) * ease(progress / 0.3)
        target += 0.3 * UP * (ease(progress / 0.25) - ease((progress - 0.7) / 0.25))
        grip = ease(progress / 0.05)
        pull = GRAVITY * UP + 60 * (target - base.p_WB) - 14 * base.v_WB_W
        self._on_trunk[:3] += grip * self._mass * pull
        self._on_trunk[3:] = ease(progress / 0.3) * self._walker.upright(base, R_wanted)
