"""Writes the bodies and joints of a compiled MuJoCo model as a URDF, without their shapes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from xml.etree import ElementTree

import mujoco
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

HINGE, SLIDE = int(mujoco.mjtJoint.mjJNT_HINGE), int(mujoco.mjtJoint.mjJNT_SLIDE)
NO_TURN = np.array([1.0, 0, 0, 0])


@dataclass(frozen=True)
class Frame:
    """A body's own frame, or one that is fixed to a body. It becomes a link of that name."""

    name: str
    body: int
    pos: Array = field(default_factory=lambda: np.zeros(3))
    quat: Array = field(default_factory=NO_TURN.copy)
    radius: float = 0.0  # of the sphere that it is the centre of


def body_name(model: mujoco.MjModel, body: int) -> str:
    return str(model.body(body).name or f"body_{body}")


def joint_name(model: mujoco.MjModel, joint: int) -> str:
    return str(model.joint(joint).name or f"joint_{joint}")


def joints_of(model: mujoco.MjModel, body: int) -> range:
    """Those between the body and its parent. A root's join it to the world, and do not count."""
    count = model.body_jntnum[body] if model.body_parentid[body] else 0
    return range(model.body_jntadr[body], model.body_jntadr[body] + count)


def rotation(quat: Array) -> Array:
    R = np.empty(9)
    mujoco.mju_quat2Mat(R, quat)
    return R.reshape(3, 3)


def numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value + 0.0:.12g}" for value in values)


def add_origin(parent: ElementTree.Element, pos: Array, R: Array) -> None:
    # Yaw is taken out first, so that roll makes up for what is lost at a pitch of a right angle.
    yaw = math.atan2(R[1, 0], R[0, 0])
    ahead, left = (
        np.array([[math.cos(yaw), math.sin(yaw)], [-math.sin(yaw), math.cos(yaw)]]) @ R[:2]
    )
    rpy = math.atan2(-left[2], left[1]), math.atan2(-R[2, 0], ahead[0]), yaw
    ElementTree.SubElement(parent, "origin", xyz=numbers(pos), rpy=numbers(rpy))


class UrdfWriter:
    def __init__(self, model: mujoco.MjModel) -> None:
        self._model = model
        self._robot = ElementTree.Element("robot", name="robot")

    def text(self) -> str:
        ElementTree.indent(self._robot)
        return f'<?xml version="1.0"?>\n{ElementTree.tostring(self._robot, encoding="unicode")}\n'

    def add_frame(self, frame: Frame) -> None:
        parent = body_name(self._model, frame.body)
        if frame.name != parent:
            self._add_fixed(parent, frame.name, frame.pos, rotation(frame.quat))
            ElementTree.SubElement(self._robot, "link", name=frame.name)

    def add_body(self, body: int) -> None:
        """A URDF has one joint to a link, at the link's origin, so some bodies need extra links."""
        model, name = self._model, body_name(self._model, body)
        self._add_mass(ElementTree.SubElement(self._robot, "link", name=name), body)
        if model.body_parentid[body] == 0:
            return
        # The body's frame, as seen from the link that was written last.
        link = body_name(model, model.body_parentid[body])
        pos, R = model.body_pos[body], rotation(model.body_quat[body])
        joints = [j for j in joints_of(model, body) if model.jnt_type[j] in (HINGE, SLIDE)]
        for joint in joints:
            anchor, child = model.jnt_pos[joint], name
            if joint != joints[-1] or anchor.any():
                child = f"{joint_name(model, joint)}_anchor"
                ElementTree.SubElement(self._robot, "link", name=child)
            self._add_moving(link, child, joint, pos + R @ anchor, R)
            link, pos, R = child, -anchor, np.eye(3)
        if link != name:
            self._add_fixed(link, name, pos, R)

    def _add_mass(self, link: ElementTree.Element, body: int) -> None:
        model, inertial = self._model, ElementTree.SubElement(link, "inertial")
        add_origin(inertial, model.body_ipos[body], rotation(model.body_iquat[body]))
        ElementTree.SubElement(inertial, "mass", value=numbers([model.body_mass[body]]))
        x, y, z = numbers(model.body_inertia[body]).split()
        ElementTree.SubElement(inertial, "inertia", ixx=x, iyy=y, izz=z, ixy="0", ixz="0", iyz="0")

    def _add_joint(self, name: str, kind: str, parent: str, child: str) -> ElementTree.Element:
        joint = ElementTree.SubElement(self._robot, "joint", name=name, type=kind)
        ElementTree.SubElement(joint, "parent", link=parent)
        ElementTree.SubElement(joint, "child", link=child)
        return joint

    def _add_fixed(self, parent: str, child: str, pos: Array, R: Array) -> None:
        add_origin(self._add_joint(f"{child}_fixed", "fixed", parent, child), pos, R)

    def _add_moving(self, parent: str, child: str, joint: int, pos: Array, R: Array) -> None:
        model = self._model
        # MuJoCo draws a joint at its `ref`, and a URDF at zero.
        axis, ref = model.jnt_axis[joint], model.qpos0[model.jnt_qposadr[joint]]
        if model.jnt_type[joint] == HINGE:
            kind = "revolute" if model.jnt_limited[joint] else "continuous"
            R = R @ rotation(np.array([math.cos(ref / 2), *(-math.sin(ref / 2) * axis)]))
        else:
            kind, pos = "prismatic", pos - R @ axis * ref
        element = self._add_joint(joint_name(model, joint), kind, parent, child)
        add_origin(element, pos, R)
        ElementTree.SubElement(element, "axis", xyz=numbers(axis))
        if kind != "continuous":
            low, high = numbers(model.jnt_range[joint]).split()
            ElementTree.SubElement(
                element, "limit", lower=low, upper=high, effort="0", velocity="0"
            )
