"""Repeats the paper's experiments: prints the tables of docs/experiments.md and draws its plots.

It simulates the logs that the folder lacks, and replays them for every experiment.
"""

import argparse
import copy
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import footing
import hopper
import numpy as np
import plots
import quadruped
from accuracy import SKIP, Errors, as_table, errors, rms
from camera import SOURCES
from recording import read_table
from sensors import Imu

WINDOWS = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50)
QUADRUPED_SEEDS = (0, 1, 2)
PAPER_FILE = Path(__file__).resolve().parents[1] / "paper.yaml"


@dataclass(frozen=True)
class Replay:
    estimate: footing.Trajectory
    errors: Errors
    step_time: float  # µs of processor time for each IMU sample


class Log:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.config = footing.load_config(folder / "robot.yaml")
        self.streams = footing.read_log(folder, self.config)
        self.truth = read_table(folder / "truth.csv")

    def replay(self, settings: dict[str, Any] | None = None, without: str = "") -> Replay:
        """`without` names the streams to leave out."""
        streams = {name: rows for name, rows in self.streams.items() if name not in without.split()}
        config = self.config.changed(settings or {})
        start = time.process_time()
        estimate = footing.run(config, **streams)
        step_time = 1e6 * (time.process_time() - start) / len(estimate)
        return Replay(estimate, errors(as_table(estimate), self.truth), step_time)

    def for_papers_method(self, accel_noise: float) -> "Log":
        """The paper's estimator learns no noise, so it is told that of the simulated IMU."""
        log = copy.copy(self)
        imu = {"accel_noise": accel_noise, "gyro_noise": Imu.GYRO_NOISE, "accel_bias": Imu.BIAS[3]}
        config = footing.load_config(self.folder / "robot.yaml", PAPER_FILE)
        log.config = config.changed({"imu": imu})
        return log


def print_table(title: str, header: list[str], rows: list[list[str | float]]) -> None:
    lines = [header, ["---"] * len(header)]
    lines += [[cell if isinstance(cell, str) else f"{cell:.3f}" for cell in row] for row in rows]
    print(f"## {title}\n", *(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)


def hopper_sensors(log: Log, images: Path) -> None:
    paper = log.for_papers_method(hopper.ACCEL_NOISE)
    runs = {
        "all sensors": log.replay(),
        "without vision": log.replay(without="poses"),
        "without range": log.replay(without="range"),
        "the paper's method, all sensors": paper.replay(),
        "the paper's method, without vision": paper.replay(without="poses"),
        "the paper's method, without range": paper.replay(without="range"),
    }
    rows: list[list[str | float]] = []
    for name, run in runs.items():
        # Without a range nothing says where the floor is, so height is matched at the start.
        height = run.errors.height_drift if "range" in name else run.errors.height
        rows.append([name, run.errors.horizontal_velocity, run.errors.attitude, height])
    header = ["Hopper", "Horizontal velocity (m/s)", "Attitude (rad)", "Height (m)"]
    print_table("The hopper's sensors", header, rows)
    estimates = {name: as_table(run.estimate) for name, run in list(runs.items())[:3]}
    plots.hopper_sensors(log.truth, estimates, images / "experiments_hopper.png")


def quadruped_vision(logs: list[Log]) -> None:
    rows: list[list[str | float]] = []
    paper = [log.for_papers_method(quadruped.ACCEL_NOISE) for log in logs]
    for method, configured in (("defaults", logs), ("the paper's method", paper)):
        for vision, without in (("with vision", ""), ("without vision", "poses")):
            runs = [log.replay(without=without).errors for log in configured]
            means = np.mean(
                [[run.velocity, run.attitude, run.height_drift] for run in runs], axis=0
            )
            rows.append([f"{method}, {vision}", *means])
    header = ["Quadruped", "Velocity (m/s)", "Attitude (rad)", "Height (m)"]
    print_table("The quadruped with and without vision", header, rows)


def contact_figures(log: Log, run: Replay) -> list[float]:
    """Velocity error in all, off and on the slippery patch; and the share of slides reported."""
    table = as_table(run.estimate)
    start, end = quadruped.SLIPPERY_PATCH
    x = np.interp(table[:, 0], log.truth[:, 0], log.truth[:, 1])
    on_patch = (x > start - 0.3) & (x < end + 0.3)
    sliding = read_table(log.folder / "true_slip.csv")[:, 1:] > 0.2
    return [
        run.errors.velocity,
        errors(table[~on_patch], log.truth).velocity,
        errors(table[on_patch], log.truth).velocity,
        float(np.mean(run.estimate.slipping[sliding])),
    ]


def contact_sources(logs: list[Log], images: Path) -> None:
    cases: dict[str, tuple[dict[str, Any], str]] = {
        "true contact": ({}, "poses"),
        "true contact, slip handling off": ({"contact.slip_gain": 0}, "poses"),
        "torques": ({"contact.source": "torques"}, "poses contacts"),
        "torques, no rotor inertia": (
            {"contact.source": "torques", "contact.rotor_inertia": 0},
            "poses contacts",
        ),
        "kinematics": ({"contact.source": "kinematics"}, "poses contacts"),
    }
    runs = {name: [log.replay(*case) for log in logs] for name, case in cases.items()}
    figures = {
        name: np.mean([contact_figures(*pair) for pair in zip(logs, each, strict=True)], axis=0)
        for name, each in runs.items()
    }
    reference = figures["true contact"][0]
    rows: list[list[str | float]] = [
        [name, whole, f"{whole / reference:.2f}", off, on, f"{reported:.0%}"]
        for name, (whole, off, on, reported) in figures.items()
    ]
    header = ["Contact", "Velocity (m/s)", "Ratio", "Off the patch", "On it", "Slides reported"]
    print_table("Contact and slip, without vision", header, rows)

    estimate = runs["torques"][0].estimate
    forces = read_table(logs[0].folder / "true_forces.csv")[:, 1:].reshape(-1, 4, 3)
    loaded, moving = forces[:, :, 2] > 1, (estimate.t > SKIP)[:, None]
    error = np.linalg.norm(estimate.force_W - forces, axis=2)
    print(
        f"Ground force from torques: of {rms(forces[loaded & moving]):.0f} N in stance, a median "
        f"error of {np.median(error[loaded & moving]):.0f} N ({rms(error[loaded & moving]):.0f} N "
        f"RMS); {rms(error[~loaded & moving]):.0f} N RMS in swing.\n"
    )
    plots.quadruped(logs[0].truth, forces, estimate, images / "experiments_quadruped.png")


def window_sizes(logs: dict[str, Log], images: Path) -> None:
    curves: dict[str, dict[str, list[tuple[float, float]]]] = {}
    for robot, log in logs.items():
        for cost in ("exact", "none"):
            for window in WINDOWS:
                settings = {"estimator.window": window, "estimator.arrival_cost": cost}
                run = log.replay(settings)
                curve = curves.setdefault(robot, {}).setdefault(cost, [])
                curve.append((run.errors.velocity, run.step_time))

    header = ["Window"] + [f"{robot}, {cost}" for robot in curves for cost in curves[robot]]
    columns = [curve for robot in curves.values() for curve in robot.values()]
    rows: list[list[str | float]] = [
        [str(window), *(f"{error:.3f} ({step:.0f} µs)" for error, step in cells)]
        for window, *cells in zip(WINDOWS, *columns, strict=True)
    ]
    print_table("Velocity error (m/s) and step time, by window and arrival cost", header, rows)
    plots.window_sizes(WINDOWS, curves, images / "experiments_window.png")


def simulate_missing(folder: Path, vision: str) -> None:
    if not (folder / "hopper0" / "robot.yaml").exists():
        print("Simulating the hopper", file=sys.stderr)
        run = hopper.hop(0, hopper.DURATION, vision)
        if run.fell_at is not None:
            sys.exit(hopper.summary(0, run))
        run.recording.write(folder / "hopper0", hopper.CONFIG_FILE)
    for seed in QUADRUPED_SEEDS:
        if not (folder / f"quadruped{seed}" / "robot.yaml").exists():
            print(f"Simulating the quadruped, seed {seed}", file=sys.stderr)
            recording = quadruped.trot(seed, quadruped.DURATION, vision)
            quadruped.write_log(recording, folder / f"quadruped{seed}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=Path, default=Path("build/experiments"))
    parser.add_argument("--images", type=Path, help="where the plots go; by default, with the logs")
    parser.add_argument("--vision", choices=SOURCES, default="stereo", help="for new logs")
    args = parser.parse_args()
    images = args.images or args.logs
    images.mkdir(parents=True, exist_ok=True)
    simulate_missing(args.logs, args.vision)

    hop = Log(args.logs / "hopper0")
    trots = [Log(args.logs / f"quadruped{seed}") for seed in QUADRUPED_SEEDS]
    hopper_sensors(hop, images)
    quadruped_vision(trots)
    contact_sources(trots, images)
    window_sizes({"hopper": hop, "quadruped": trots[0]}, images)


if __name__ == "__main__":
    main()
