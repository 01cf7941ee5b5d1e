"""The two MuJoCo robots, and the gaits that each can take."""

from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Gait:
    phases: tuple[float, ...]  # of each foot, in strides
    period: float  # s
    duty: float  # the share of a stride that a foot is down
    top_speed: float  # m/s
    heel_toe: float = 0.0  # rad, how far a flat foot rolls onto its toe


@dataclass(frozen=True)
class Robot:
    urdf: Path
    feet: tuple[str, ...]
    foot_radius: float  # m; 0 for a flat foot
    leg_at_rest: tuple[float, ...]  # rad
    rotor_inertia: float  # kg m²
    highest_step: float  # m
    swing_gains: tuple[float, float]  # N/m and N s/m
    joint_gains: tuple[float, float]  # N m/rad and N m s/rad, while it is off its feet
    trunk_gains: tuple[float, float]  # the same, of the torque that keeps the trunk upright
    gaits: dict[str, Gait]  # the first two can climb


ROBOTS = {
    "quadruped": Robot(
        urdf=HERE.parents[1] / "examples" / "physics" / "quadruped.urdf",
        feet=("FL_foot", "FR_foot", "RL_foot", "RR_foot"),
        foot_radius=0.02,
        leg_at_rest=(0, 0.841, -1.682),
        rotor_inertia=0.005,
        highest_step=0.1,
        swing_gains=(900, 18),
        joint_gains=(25, 0.8),
        trunk_gains=(120, 6),
        gaits={
            "trot": Gait((0, 0.5, 0.5, 0), 0.42, 0.55, 1.1),
            "walk": Gait((0, 0.5, 0.75, 0.25), 0.8, 0.76, 0.45),
            "pace": Gait((0, 0.5, 0, 0.5), 0.4, 0.55, 0.9),
            "run": Gait((0, 0.5, 0.5, 0), 0.34, 0.36, 2.0),
            "bound": Gait((0, 0, 0.5, 0.5), 0.34, 0.4, 1.5),
            "pronk": Gait((0, 0, 0, 0), 0.4, 0.5, 0.8),
        },
    ),
    "biped": Robot(
        urdf=HERE / "biped.urdf",
        feet=("left_foot", "right_foot"),
        foot_radius=0.0,
        leg_at_rest=(0, 0, -0.58, 1.1, -0.52, 0),
        rotor_inertia=0.02,
        highest_step=0.15,
        swing_gains=(3000, 110),
        joint_gains=(100, 3),
        trunk_gains=(900, 45),
        gaits={
            "walk": Gait((0, 0.5), 0.9, 0.6, 0.7),
            "march": Gait((0, 0.5), 0.7, 0.52, 0.8),
            "heel_toe": Gait((0, 0.5), 0.9, 0.6, 1.0, heel_toe=0.45),
            "run": Gait((0, 0.5), 0.6, 0.36, 2.2, heel_toe=0.25),
            "hop": Gait((0, 0), 0.5, 0.5, 0.7),
        },
    ),
}
