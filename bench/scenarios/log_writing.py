"""Turns a scenario into a log folder: first noisy streams at 1 kHz, then their rates and stamps."""

import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from dynamics import Simulation
from recording import HEADERS
from robots import ROBOTS
from scenario import Logging, Scenario
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.spatial.transform import Rotation
from sensors import Imu, JointSensors
from world import STEP, Array

RATE = round(1 / STEP)  # Hz
POSE_RATE = 30  # Hz
ACCEL_NOISE = 0.005  # m/s²/√Hz
EARLY = 40  # steps by which early flags rise before touchdown
LEG_FILES = ("joints.csv", "contacts.csv", "forces.csv")

Config = dict[str, Any]


@dataclass
class Table:
    columns: list[str]  # none in a TUM file
    rows: Array  # time comes first


def noisy_imu(rng: np.random.Generator, exact: Array) -> Array:
    noise = np.repeat([Imu.GYRO_NOISE, ACCEL_NOISE], 3) / np.sqrt(STEP)
    walk = rng.normal(0, Imu.BIAS_WALK * np.sqrt(STEP), exact.shape).cumsum(axis=0)
    scaled = rng.normal(1, Imu.SCALE_ERROR, 6) * exact
    reading = rng.normal(scaled + rng.normal(0, Imu.BIAS) + walk, noise)
    return np.asarray(np.clip(reading, -Imu.RANGE, Imu.RANGE))


def noisy_poses(rng: np.random.Generator, t: Array, exact: Array) -> Array:
    """Rows of a TUM file, from a camera at the IMU, with the jitter and drift of `footing sim`."""
    picked = np.arange(0, len(t) - 1, RATE / POSE_RATE).round().astype(int)

    def error(jitter: float, drift: float) -> Array:
        white, steps = rng.standard_normal((2, len(picked), 3))
        return np.asarray(jitter * white + drift * steps.cumsum(axis=0) / np.sqrt(POSE_RATE))

    turned = Rotation.from_quat(exact[picked][:, [4, 5, 6, 3]])
    turned = Rotation.from_rotvec(error(0.001, 0.0002)) * turned
    return np.column_stack([t[picked], exact[picked, :3] + error(0.002, 0.002), turned.as_quat()])


def from_physics(scenario: Scenario, folder: Path) -> tuple[dict[str, Table], Config]:
    robot, trace = ROBOTS[scenario.course.robot], Simulation(scenario.course).run()
    rng = np.random.default_rng([scenario.seed, 1])
    t, feet = STEP * np.arange(len(trace.imu), dtype=np.float64), list(robot.feet)
    joints = JointSensors(rng, len(trace.joints)).read(
        trace.positions, trace.velocities, trace.efforts
    )
    names = [joint + kind for kind in (".pos", ".vel", ".effort") for joint in trace.joints]
    # A force sensor gives raw counts, each foot with a gain and an offset of its own.
    counts = rng.uniform(0.7, 1.4, len(feet)) * trace.loads + rng.uniform(-10, 40, len(feet))
    tables = {
        "imu.csv": Table(HEADERS["imu.csv"].split(","), np.c_[t, noisy_imu(rng, trace.imu)]),
        "truth.csv": Table(HEADERS["truth.csv"].split(","), np.c_[t, trace.base]),
        "joints.csv": Table(["t", *names], np.column_stack([t, *joints])),
        "contacts.csv": Table(["t", *feet], np.c_[t, trace.loads > 5]),
        "forces.csv": Table(["t", *feet], np.c_[t, rng.normal(counts, 2).round()]),
        "true_loads.csv": Table(["t", *feet], np.c_[t, trace.loads]),
        "vo.tum": Table([], noisy_poses(rng, t, trace.imu_pose)),
    }
    shutil.copyfile(robot.urdf, folder / robot.urdf.name)
    parts = {"base": "trunk", "imu": "imu", "feet": feet, "foot_radius": robot.foot_radius}
    return tables, {"robot": {"urdf": robot.urdf.name, **parts}, "vision": {"latency": 0.04}}


def from_footing_sim(
    scenario: Scenario, folder: Path, program: Path
) -> tuple[dict[str, Table], Config]:
    course, tables = scenario.course, {}
    with tempfile.TemporaryDirectory() as temporary:
        log = Path(temporary) / "log"
        options = [f"--duration={course.duration}", f"--seed={scenario.seed}", f"--rate={RATE}"]
        command = [str(program), "sim", course.robot, "-o", str(log), *options]
        subprocess.run(command, check=True, capture_output=True)
        for file in log.iterdir():
            if file.suffix == ".csv":
                header, *lines = file.read_text().splitlines()
                tables[file.name] = Table(header.split(","), np.loadtxt(lines, delimiter=","))
            elif file.suffix == ".tum":
                tables[file.name] = Table([], np.loadtxt(file))
            elif file.suffix == ".urdf":
                shutil.copyfile(file, folder / file.name)
        return tables, yaml.safe_load((log / "robot.yaml").read_text())


def choose_sensors(tables: dict[str, Table], log: Logging) -> None:
    if log.foot_sensor == "early_flags":
        flags = tables["contacts.csv"].rows[:, 1:]
        flags[:] = maximum_filter1d(flags, EARLY + 1, axis=0, origin=-EARLY // 2)
    present = {
        "contacts.csv": log.foot_sensor.endswith("flags"),
        "forces.csv": log.foot_sensor == "forces",
        "vo.tum": log.pose_rate > 0,
    }
    for file in present:
        if not present[file]:
            tables.pop(file, None)
    joints = tables["joints.csv"]
    absent = (".effort",) * (not log.efforts) + (".vel",) * (not log.joint_velocities)
    kept = [i for i, name in enumerate(joints.columns) if not name.endswith(absent)]
    tables["joints.csv"] = Table([joints.columns[i] for i in kept], joints.rows[:, kept])


def set_rates(tables: dict[str, Table], log: Logging) -> None:
    imu = tables["imu.csv"].rows[:, 1:]
    imu[:] = uniform_filter1d(imu, RATE // log.rate if log.filtered else 2, axis=0)  # adds no lag
    strides = dict.fromkeys(LEG_FILES, RATE // log.leg_rate)
    strides["imu.csv"] = RATE // log.rate
    strides["truth.csv"] = strides["true_loads.csv"] = RATE // min(log.rate, 100)
    strides["vo.tum"] = POSE_RATE // max(log.pose_rate, 1)
    for file, table in tables.items():
        rows = table.rows[:: strides.get(file, 1)]
        table.rows = rows[rows[:, 0] >= log.start]


def arrival_times(t: Array, log: Logging) -> Array:
    """Samples are held back for the first part of every burst period, then come 0.1 ms apart."""
    held_for = np.maximum(log.burst - (t - log.start - 2) % log.burst_period, 0)
    queue = 1e-4 * np.arange(len(t))
    return np.asarray(np.maximum.accumulate(t + held_for * (t > log.start + 2) - queue) + queue)


def set_stamps(tables: dict[str, Table], log: Logging) -> None:
    for file in {*LEG_FILES, "vo.tum"} & set(tables):
        tables[file].rows[:, 0] += log.delay
    if log.burst:
        imu, truth = tables["imu.csv"].rows, tables["truth.csv"].rows
        # No estimate can be on time while the IMU is held back, so there is no truth for then.
        lateness = np.interp(truth[:, 0], imu[:, 0], arrival_times(imu[:, 0], log) - imu[:, 0])
        tables["truth.csv"].rows = truth[lateness < 1e-6]
        for file in {*LEG_FILES, "imu.csv"} & set(tables):
            tables[file].rows[:, 0] = arrival_times(tables[file].rows[:, 0], log)


def write_log(scenario: Scenario, folder: Path, program: Path) -> None:
    """`program` is used only for `footing sim`."""
    if scenario.course.gait == "prescribed":
        tables, config = from_footing_sim(scenario, folder, program)
    else:
        tables, config = from_physics(scenario, folder)
    for change in (choose_sensors, set_rates, set_stamps):
        change(tables, scenario.logging)
    if scenario.logging.delay_stated:
        config["imu.delay"] = -scenario.logging.delay
    (folder / "robot.yaml").write_text(yaml.safe_dump(config))
    for file, table in tables.items():
        separator, header = "," if table.columns else " ", ",".join(table.columns)
        formats = ["%.6f"] + ["%.7g"] * (table.rows.shape[1] - 1)
        np.savetxt(folder / file, table.rows, formats, separator, header=header, comments="")
