"""Finds a robot's feet, base and IMU in a MuJoCo model, by the rules of `footing init`."""

import difflib
import re
import warnings

import mujoco
import numpy as np

from ._core import Error
from ._mujoco_urdf import Array, Frame, body_name, joints_of

FOOT_WORDS = ("sole", "foot", "lfoot", "rfoot", "paw", "hoof", "toe", "ankle")
IMU_WORDS = ("imu", "ahrs", "xsens", "vectornav", "nav")
JOINTS_WITH_ANKLE = 5  # a leg with so many ends in a foot, and not in a shin


def first_word_in(name: str, wanted: tuple[str, ...]) -> int | None:
    """The place in `wanted` of the first of them that the name has. "RFoot_2" has r and foot."""
    words = [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]
    return next((i for i, word in enumerate(wanted) if word in words), None)


def doubt(text: str) -> None:
    warnings.warn(text, stacklevel=5)  # past Parts, make_config and from_mujoco


class Parts:
    """The robot is one tree of bodies: that of a named part, or else the one with most joints."""

    def __init__(self, model: mujoco.MjModel, named: list[str]) -> None:
        self._model = model
        self._frames = {
            body_name(model, b): Frame(body_name(model, b), b) for b in range(model.nbody)
        }
        self._sites = [self._add_frame("site", i) for i in range(model.nsite)]
        self._geoms = [self._add_frame("geom", i) for i in range(model.ngeom)]
        roots = {model.body_rootid[self.named(name).body] for name in named}
        if len(roots) > 1 or 0 in roots:
            raise Error(f"{', '.join(named)}: must be on one robot, and not on the world")
        if not roots and model.njnt == 0:
            raise Error("the model has no joints, so it holds no robot")
        root = roots.pop() if roots else np.bincount(model.body_rootid[model.jnt_bodyid]).argmax()
        self.bodies: list[int] = np.flatnonzero(model.body_rootid == root).tolist()

    def _add_frame(self, kind: str, index: int) -> Frame:
        """A body, a site and a geom may share a name, which links may not."""
        part = getattr(self._model, kind)(index)
        name = part.name or f"{body_name(self._model, part.bodyid[0])}_{kind}"
        while name in self._frames:
            name += f"_{kind}"
        is_ball = kind == "geom" and part.type[0] == mujoco.mjtGeom.mjGEOM_SPHERE
        frame = Frame(name, int(part.bodyid[0]), part.pos, part.quat, float(part.size[0]) * is_ball)
        self._frames[name] = frame
        return frame

    def named(self, name: str) -> Frame:
        if name not in self._frames:
            near = difflib.get_close_matches(name, self._frames, n=1)
            hint = f"; did you mean '{near[0]}'?" if near else ""
            raise Error(f"the model has no body, site or geom '{name}'{hint}")
        return self._frames[name]

    def _lineage(self, body: int) -> list[int]:
        """The body and its ancestors, short of the world."""
        return [body, *self._lineage(self._model.body_parentid[body])] if body else []

    def joints_between(self, a: int, b: int) -> list[int]:
        crossed = sorted(set(self._lineage(a)) ^ set(self._lineage(b)))
        return [joint for body in crossed for joint in joints_of(self._model, body)]

    def depth(self, body: int) -> int:
        return len(self.joints_between(self.bodies[0], body))

    def _fork(self, bodies: list[int]) -> int:
        return int(max(set.intersection(*(set(self._lineage(body)) for body in bodies))))

    def _first_of_each_limb(self, frames: list[Frame]) -> list[Frame]:
        """Two toes share most of their joints. Two legs share a waist at most."""

        def on_one_limb(a: int, b: int) -> bool:
            shared = self.depth(self._fork([a, b]))
            own = min(self.depth(a), self.depth(b)) - shared
            return own == 0 or own < min(3, shared)

        chosen: list[Frame] = []
        for frame in frames:
            if not any(on_one_limb(frame.body, other.body) for other in chosen):
                chosen.append(frame)
        return sorted(chosen, key=lambda frame: frame.body)

    def _bodies_and_sites(self) -> list[Frame]:
        sites = [site for site in self._sites if site.body in self.bodies]
        return [self.named(body_name(self._model, body)) for body in self.bodies] + sites

    def _balls(self, body: int) -> list[Frame]:
        return [geom for geom in self._geoms if geom.body == body and geom.radius]

    def find_feet(self) -> list[Frame]:
        movable = [frame for frame in self._bodies_and_sites() if self.depth(frame.body)]
        rank = {frame.name: first_word_in(frame.name, FOOT_WORDS) for frame in movable}
        named = [frame for frame in movable if rank[frame.name] is not None]
        named.sort(key=lambda frame: (rank[frame.name], -self.depth(frame.body), len(frame.name)))
        feet = self._first_of_each_limb(named or self._lowest_ends())
        if not named:  # then the last body may be a shin, with its origin at the knee
            feet = [self._tip(foot) for foot in feet]
        if not feet:
            doubt("no part of the model looks like a foot: name them with feet=[...]")
        elif not named and not all(foot.radius for foot in feet):
            names = ", ".join(foot.name for foot in feet)
            doubt(f"nothing is named like a foot, so these are taken: {names}. See feet=[...]")
        return feet

    def _lowest_ends(self) -> list[Frame]:
        """The ends of limbs that hang lowest as the model is drawn, lowest first."""
        model, data = self._model, mujoco.MjData(self._model)
        mujoco.mj_kinematics(model, data)
        heights: Array = data.xpos[:, 2] - data.xpos[self.bodies[0], 2]
        ends = [
            body for body in self.bodies if body not in model.body_parentid and self.depth(body)
        ]
        ends.sort(key=lambda body: heights[body])
        low = [body for body in ends if heights[body] <= 0.75 * heights[ends[0]]]
        return [self.named(body_name(model, body)) for body in low]

    def _tip(self, end: Frame) -> Frame:
        """On the last body of a leg with no ankle: the farthest sphere, or else site."""
        if self.depth(end.body) >= JOINTS_WITH_ANKLE:
            return end
        tips = self._balls(end.body) or [site for site in self._sites if site.body == end.body]
        return max(tips, key=lambda tip: float(tip.pos @ tip.pos), default=end)

    def find_base(self, feet: list[Frame]) -> Frame:
        """Where the legs meet, or where a single leg starts."""
        body = self._fork([foot.body for foot in feet]) if len(feet) > 1 else self.bodies[0]
        return self.named(body_name(self._model, body))

    def find_imu(self, base: Frame) -> Frame:
        """Of the accelerometers, or else the parts named like an IMU, the nearest to the base."""
        model = self._model
        sites = model.sensor_objid[model.sensor_type == int(mujoco.mjtSensor.mjSENS_ACCELEROMETER)]
        imus = [self._sites[site] for site in sites if self._sites[site].body in self.bodies] or [
            frame
            for frame in self._bodies_and_sites()
            if first_word_in(frame.name, IMU_WORDS) is not None
        ]
        if not imus:
            doubt(f"the model has no IMU, so it is put at the origin of {base.name}. See imu=...")
        return min(
            imus, key=lambda imu: len(self.joints_between(base.body, imu.body)), default=base
        )

    def find_foot_radius(self, base: Frame, feet: list[Frame]) -> float:
        """That of the sphere about each foot, for legs without ankles."""
        if all(
            len(self.joints_between(base.body, foot.body)) >= JOINTS_WITH_ANKLE for foot in feet
        ):
            return 0.0

        def radius(foot: Frame) -> float:
            balls = self._balls(foot.body)
            near = [ball for ball in balls if np.linalg.norm(ball.pos - foot.pos) < ball.radius / 4]
            return max((ball.radius for ball in near), default=0.0)

        radii = {radius(foot) for foot in feet}
        if len(radii) > 1 or 0 in radii:
            doubt("the feet have no one sphere about them, so they are points. See foot_radius=...")
            return 0.0
        return radii.pop()
