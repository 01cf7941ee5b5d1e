"""One controller for every gait of both robots. It sees the true state and the terrain.

The feet carry the whole weight and do all the accelerating. An outside torque, with no force,
keeps the trunk upright, which spares each gait a balance controller of its own.
"""

import math
from dataclasses import dataclass

import numpy as np
from robots import ROBOTS
from scenario import Course
from world import GRAVITY, Array, Motion, attitude_error, from_rpy

HALF_SOLE = 0.085  # m, from a flat foot's middle to where it bears on heel or toe
UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Foot:
    """A foot's true motion, in the world's axes."""

    p: Array
    v: Array
    R: Array
    w: Array


def cross(a: Array, b: Array) -> Array:
    """Ten times as fast as numpy's, for one pair."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def ease(share: float) -> float:
    return (1 - math.cos(math.pi * min(max(share, 0), 1))) / 2


class Walker:
    def __init__(self, course: Course, mass: float, p_WB: Array, feet: list[Foot]) -> None:
        """The robot stands at rest on level ground."""
        self._course, self._mass = course, mass
        self._robot = ROBOTS[course.robot]
        self._gait = self._robot.gaits[course.gait]
        self._period = self._gait.period * course.tempo
        self._flat = self._robot.foot_radius == 0
        self._height = float(p_WB[2])
        self._under_hips_B = [(foot.p - p_WB) * [1, 1, 0] for foot in feet]
        self._lift_off = [foot.p.copy() for foot in feet]
        self._steps = [False] * len(feet)  # whether each foot will be lifted in this stride
        self._effort = 0.0  # from 0 at rest to 1 at full speed
        self.heading = 0.0

    def pose_at(self, x: float) -> tuple[float, Array]:
        """The height and attitude that the trunk should have there."""
        terrain = self._course.terrain
        pitch = 0.0 if self._flat else terrain.pitch(x, 0.2)
        crouch = 0.25 * terrain.slope * self._flat * self._height / 2
        height = terrain.mean_height(x) + self._height - crouch
        return height, from_rpy(np.array([0, pitch, self.heading]))

    def upright(self, base: Motion, R_wanted: Array) -> Array:
        """The torque that turns the trunk to that attitude, in the world's axes."""
        stiffness, damping = self._robot.trunk_gains
        error = np.clip(attitude_error(base.R_WB, R_wanted), -0.4, 0.4)
        return np.asarray(base.R_WB @ (stiffness * error - damping * base.w_WB_B))

    def halt(self) -> None:
        self._steps = [False] * len(self._steps)
        self._effort = 0.0

    def control(
        self, t: float, dt: float, go: bool, base: Motion, feet: list[Foot]
    ) -> tuple[Array, Array]:
        """The force and moment that each leg puts on its foot, and the torque on the trunk."""
        duty = self._gait.duty
        phases = [(t / self._period + offset) % 1 for offset in self._gait.phases]
        self._effort = min(max(self._effort + (dt if go else -2 * dt), 0), 1)
        loads = []
        for i, phase in enumerate(phases):
            if phase < duty / 2:
                self._steps[i] = self._effort > 0
            ramp = min(phase, duty - phase) / 0.1
            loads.append(1.0 if not self._steps[i] else min(ramp + 0.01, 1) * (phase < duty))

        v_wanted = self._steer(t, dt, base)
        height, R_wanted = self.pose_at(base.p_WB[0])
        torque = self.upright(base, R_wanted)
        wrenches = np.zeros((len(feet), 6))
        if any(loads):
            shares = np.array(loads) / sum(loads)
            support = shares @ np.array([foot.p for foot in feet])
            push = self._push(base, support, height, v_wanted, phases[int(shares.argmax())])
        for i, (foot, phase) in enumerate(zip(feet, phases, strict=True)):
            if loads[i]:
                self._lift_off[i] = foot.p.copy()
                force = shares[i] * push
                torque -= cross(foot.p - base.p_WB, force)
                wrenches[i, :3] = -force - self._robot.swing_gains[1] * foot.v  # tames a slip
            else:
                force = np.zeros(3)
                wrenches[i, :3] = self._swing(i, (phase - duty) / (1 - duty), base, foot, v_wanted)
            if self._flat:
                wrenches[i, 3:] = self._ankle(phase if self._steps[i] else duty / 2, foot, force)
        return wrenches, torque

    def _steer(self, t: float, dt: float, base: Motion) -> Array:
        """Winds about on level ground, and keeps to the x axis over a hill."""
        course = self._course
        self.heading += dt * self._effort * course.turn * (0.3 + 0.7 * math.cos(0.7 * t))
        speed = self._effort * course.speed * (0.85 + 0.15 * math.sin(1.7 * t))
        v: Array = speed * np.array([math.cos(self.heading), math.sin(self.heading), 0])
        v[2] = -v[0] * math.tan(course.terrain.pitch(base.p_WB[0], 0.05))
        return v

    def _push(
        self, base: Motion, support: Array, height: float, v_wanted: Array, phase: float
    ) -> Array:
        """The force that the ground should put on the robot. `support` is where it acts."""
        gait, lift, climb = self._gait, GRAVITY, 0.0
        beat = 1 / len(set(gait.phases))  # strides from one touchdown to the next
        if gait.duty < beat and all(self._steps):  # it must bounce, to fly until the next beat
            take_off = GRAVITY * (beat - gait.duty) * self._period / 2
            progress = phase / gait.duty
            lift *= beat / gait.duty
            climb = take_off * (2 * progress - 1)
            height -= take_off * gait.duty * self._period * progress * (1 - progress)
        accel = np.array([6, 6, 14]) * (v_wanted + climb * UP - base.v_WB_W)
        accel[2] = min(max(accel[2] + lift + 150 * (height - base.p_WB[2]), 2), 3.5 * GRAVITY)
        # In stride it tips away from its feet, as a pendulum does. At rest it stays over them.
        tipping = 0.4 * accel[2] / self._height if any(self._steps) else -15
        accel[:2] += tipping * (base.p_WB - support)[:2]
        accel[:2] *= min(1, 0.6 * accel[2] / (math.hypot(accel[0], accel[1]) + 1e-9))
        return np.asarray(self._mass * accel)

    def _swing(self, i: int, progress: float, base: Motion, foot: Foot, v_wanted: Array) -> Array:
        gait, terrain = self._gait, self._course.terrain
        duration = (1 - gait.duty) * self._period
        ahead = (1 - progress) * duration + gait.duty * self._period / 2
        velocity = (base.v_WB_W + v_wanted) / 2
        target = base.p_WB + base.R_WB @ self._under_hips_B[i] + ahead * velocity
        target += 0.15 * (base.v_WB_W - v_wanted)
        target[0] = terrain.foothold(target[0], 0.13 if self._flat else 0.06)
        target[2] = terrain.height(target[0]) + self._robot.foot_radius - 0.005

        stride = target - self._lift_off[i]
        lift = 0.08 + 0.7 * abs(stride[2])
        angle = math.pi * progress
        p = self._lift_off[i] + stride * ease(progress) + lift * math.sin(angle) * UP
        v = (stride * (math.sin(angle) / 2) + 0.7 * lift * math.cos(angle) * UP) * math.pi
        stiffness, damping = self._robot.swing_gains
        return np.asarray(stiffness * (p - foot.p) + damping * (v / duration - foot.v))

    def _ankle(self, phase: float, foot: Foot, ground_force: Array) -> Array:
        """The moment on a flat foot. It lands on its heel, and leaves from its toe."""
        duty, terrain = self._gait.duty, self._course.terrain
        roll_over = [-0.4, 0, 0, 1, -0.4], [0, 0.15 * duty, 0.65 * duty, duty, 0.9]
        pitch = self._gait.heel_toe * float(np.interp(phase, roll_over[1], roll_over[0]))
        ground = terrain.pitch(foot.p[0], HALF_SOLE) if terrain.kind == "ramp" else 0
        heading = math.atan2(foot.R[1, 0], foot.R[0, 0]) if phase < duty else self.heading
        error = attitude_error(foot.R, from_rpy(np.array([0, ground + pitch, heading])))
        edge = np.sign(pitch) * HALF_SOLE * foot.R[:, 0]
        return np.asarray(60 * (foot.R @ error) - 2.5 * foot.w - cross(edge, ground_force))
