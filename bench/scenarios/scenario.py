"""What a seed stands for: a robot, what happens to it, and how its sensors are logged."""

import math
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from robots import ROBOTS
from terrain import TREAD, Terrain

T = TypeVar("T")
HARD = 0.001  # m, how far a foot sinks into a hard floor


@dataclass(frozen=True)
class Course:
    robot: str  # one of ROBOTS, or a kind of `footing sim`
    gait: str  # one of the robot's, or "prescribed" for `footing sim`
    duration: float = 14.0  # s
    speed: float = 0.0  # m/s
    tempo: float = 1.0  # the stride's period, as a multiple of the gait's
    turn: float = 0.0  # rad/s, the greatest rate of turn
    terrain: Terrain = field(default_factory=Terrain)
    sink: float = HARD  # m, of a foot that bears half the robot
    friction: float = 0.9
    event: str = "none"  # or stop, ice, lift, lift_treading, fall
    event_time: float = 0.0  # s
    pushes: tuple[tuple[float, float, float], ...] = ()  # time, and the m/s that it adds in x and y


@dataclass(frozen=True)
class Logging:
    rate: int = 500  # Hz, of the IMU
    filtered: bool = True  # whether a slow IMU gives its mean over a period, or its latest reading
    leg_rate: int = 500  # Hz, of the joints and foot sensors
    pose_rate: int = 0  # Hz; 0 for no poses
    foot_sensor: str = "flags"  # or early_flags, forces, none
    efforts: bool = False
    joint_velocities: bool = True
    delay: float = 0.0  # s, by which the legs' and camera's stamps are late
    delay_stated: bool = False
    burst: float = 0.0  # s for which samples are held back, to be stamped on arrival
    burst_period: float = 0.0  # s
    start: float = 0.0  # s cut from the beginning


@dataclass(frozen=True)
class Scenario:
    name: str
    seed: int
    course: Course
    logging: Logging

    @property
    def sound(self) -> bool:
        """Whether the set-up is free of planted faults, so that `footing check` must pass it."""
        return not self.logging.burst and (not self.logging.delay or self.logging.delay_stated)

    def __str__(self) -> str:
        course, log = self.course, self.logging
        slope = math.degrees(math.atan(course.terrain.slope))
        words = {
            f"{course.robot} {course.gait}": True,
            f"{course.speed:.1f}m/s": course.speed,
            f"{course.terrain.kind}={slope:.0f}deg": slope,
            f"sink={course.sink * 1e3:.0f}mm": course.sink > HARD,
            f"friction={course.friction:.1f}": course.speed,
            f"{course.event}@{course.event_time:.1f}s": course.event != "none",
            " ".join(f"push@{push[0]:.1f}s" for push in course.pushes): course.pushes,
            f"| imu={log.rate}Hz": True,
            "unfiltered": not log.filtered,
            f"legs={log.leg_rate}Hz": log.leg_rate != log.rate,
            f"poses={log.pose_rate}Hz": log.pose_rate,
            log.foot_sensor: log.foot_sensor != "none",
            "efforts": log.efforts,
            "no_joint_velocities": not log.joint_velocities,
            f"delay={log.delay * 1e3:+.0f}ms": log.delay,
            "stated": log.delay_stated,
            f"bursts={log.burst * 1e3:.0f}/{log.burst_period * 1e3:.0f}ms": log.burst,
            f"start@{log.start:.1f}s": log.start,
        }
        return " ".join(word for word, applies in words.items() if applies)


class Dice:
    def __init__(self, seed: int) -> None:
        self._rng = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        return round(self._rng.uniform(low, high), 3)

    def chance(self, probability: float) -> bool:
        return self._rng.random() < probability

    def pick(self, weights: dict[T, int]) -> T:
        pool = [choice for choice, weight in weights.items() for _ in range(weight)]
        return pool[self._rng.integers(len(pool))]


def draw_course(dice: Dice) -> Course:
    if dice.chance(0.1):
        return Course(dice.pick({"quadruped": 1, "biped": 1, "hopper": 1}), "prescribed")
    name = dice.pick({"quadruped": 1, "biped": 1})
    robot = ROBOTS[name]
    terrain = dice.pick(
        {
            Terrain(): 3,
            Terrain("stairs", dice.between(0.04, robot.highest_step) / TREAD, 4 * TREAD): 1,
            Terrain("ramp", math.tan(math.radians(dice.between(4, 15))), 2.0): 1,
        }
    )
    level = terrain.kind == "level"
    gait = dice.pick(dict.fromkeys(list(robot.gaits)[: None if level else 2], 1))
    return Course(
        robot=name,
        gait=gait,
        speed=robot.gaits[gait].top_speed * dice.between(0.3, 1 if level else 0.7),
        tempo=dice.between(0.9, 1.1),
        turn=dice.between(-0.8, 0.8) if level else 0.0,
        terrain=terrain,
        sink=dice.between(0.005, 0.02) if dice.chance(0.3) else HARD,
        friction=dice.between(0.5, 1.1),
        event=dice.pick({"none": 4, "stop": 1, "ice": 2, "lift": 1, "lift_treading": 1, "fall": 1}),
        event_time=dice.between(5.5, 6.5),
        pushes=tuple(
            (dice.between(3, 13), dice.between(-0.8, 0.8), dice.between(-0.8, 0.8))
            for _ in range(dice.pick({0: 3, 1: 1, 2: 1}))
        ),
    )


def draw_logging(dice: Dice, course: Course) -> Logging:
    rate = dice.pick({50: 2, 100: 1, 200: 2, 500: 3, 1000: 2})
    physical = course.gait != "prescribed"
    delay = dice.between(-0.03, 0.03) if dice.chance(0.4) else 0.0
    burst = dice.between(0.03, 0.17) if dice.chance(0.12) else 0.0
    return Logging(
        rate=rate,
        filtered=rate >= 500 or dice.chance(0.6),
        leg_rate=min(rate, dice.pick({10: 1, 25: 1, 50: 1, 100: 1, 1000: 16})),
        pose_rate=dice.pick({0: 12, 1: 1, 5: 1, 10: 1, 30: 2}),
        foot_sensor=dice.pick({"flags": 2, "early_flags": 1, "forces": 3 * physical, "none": 4}),
        efforts=physical and dice.chance(0.6),
        joint_velocities=dice.chance(0.85),
        delay=delay,
        delay_stated=bool(delay) and dice.chance(0.5),
        burst=burst,
        burst_period=burst * dice.between(1.3, 6),
        start=dice.between(2.5, 4) if dice.chance(0.3) else 0.0,
    )


def draw(seed: int) -> Scenario:
    dice = Dice(seed)
    course = draw_course(dice)
    return Scenario(str(seed), seed, course, draw_logging(dice, course))


def drift_scenarios(minutes: float) -> list[Scenario]:
    """Long walks on level floors, and walks over a hill, with flags and no poses."""
    scenarios: list[Scenario] = []
    for name, robot in ROBOTS.items():
        gait, speed = next(iter(robot.gaits)), 0.5
        courses = {
            floor: Course(name, gait, 60 * minutes, speed, turn=0.3, sink=sink)
            for floor, sink in (("hard", HARD), ("soft", 0.015))
        }
        hills = {
            "low_stairs": Terrain("stairs", 0.04 / TREAD, 12 * TREAD),
            "high_stairs": Terrain("stairs", robot.highest_step / TREAD, 12 * TREAD),
            "ramp_4deg": Terrain("ramp", math.tan(math.radians(4)), 8.0),
            "ramp_10deg": Terrain("ramp", math.tan(math.radians(10)), 8.0),
        }
        for hill, terrain in hills.items():
            duration = round(2.4 * terrain.middle / speed + 5)
            courses[hill] = Course(name, gait, duration, speed, terrain=terrain)
        for ground, course in courses.items():
            logging = Logging(rate=200, leg_rate=200)
            scenarios.append(Scenario(f"{name}_{ground}", len(scenarios), course, logging))
    return scenarios
