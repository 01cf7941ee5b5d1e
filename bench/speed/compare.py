"""Times a step beside OSQP, a sparse LDLT and a dense Kalman filter. See docs/speed.md."""

import argparse
import json
import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import osqp
from flops import count_flops
from scipy import sparse

ROOT = Path(__file__).resolve().parents[2]

# Each case's microseconds: a list for each round, with the same steps in every round.
Times = dict[str, list[list[float]]]

TITLES = {
    "decoupled_feet": "decoupled, from foot positions",
    "decoupled": "decoupled, with kinematics",
    "coupled": "coupled, with kinematics (all defaults)",
    "window_200": "the same at window 200",
    "between_poses": "with a camera, between poses",
    "late_pose": "with a pose 10 stages late",
    "idle_bounds": "with 9 bounds a stage, none active",
    "ground": "with the ground plane",
    "active_bounds": "with the ground plane and active velocity bounds",
    "osqp": "(a) OSQP, set-up and solve",
    "ldlt": "(b) Eigen's sparse LDLT",
    "dense_decoupled_feet": "(c) dense filter, decoupled, from foot positions",
    "dense_decoupled": "(c) dense filter, decoupled, with kinematics",
    "dense_coupled": "(c) dense filter, coupled, with kinematics",
}

# The median of the first over a percentile of the second.
RATIOS = [
    ("osqp", "decoupled_feet", 50),
    ("osqp", "decoupled", 50),
    ("ldlt", "decoupled", 50),
    ("dense_decoupled_feet", "decoupled_feet", 50),
    ("dense_decoupled", "decoupled", 50),
    ("dense_coupled", "coupled", 50),
    ("late_pose", "between_poses", 50),
    ("late_pose", "coupled", 50),
    ("osqp", "active_bounds", 99),
    ("window_200", "coupled", 50),
]

# How far, in m/s, a case may be from the first estimate, and a solver from the dense filter.
ESTIMATE_TOLERANCE = 0.5
SOLVER_TOLERANCE = 0.05


def time_osqp(window: dict[str, Any]) -> tuple[float, float]:
    """Returns OSQP's own count of microseconds at its default settings, and its error."""
    count = window["variables"]
    side = np.array(window["side"])
    rows, columns, values = np.transpose(window["kkt"])
    kkt = sparse.csc_matrix((values, (rows.astype(int), columns.astype(int))), (len(side), count))
    solver = osqp.OSQP()
    equalities = side[count:]
    solver.setup(
        kkt[:count].T.tocsc(), -side[:count], kkt[count:], equalities, equalities, verbose=False
    )
    solution = solver.solve(raise_error=True)
    error = solution.x[window["velocity_at"] :][:3] - window["velocity"]
    return 1e6 * (solution.info.setup_time + solution.info.solve_time), float(np.linalg.norm(error))


def check(name: str, error: float, tolerance: float) -> None:
    if not error < tolerance:
        sys.exit(f"{name} is {error:.3g} m/s off, so its time means nothing")


def run_round(command: list[str], times: Times) -> dict[str, Any]:
    """Adds to the times, and returns what the program says of the machine."""
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.returncode)
    records: list[dict[str, Any]] = [json.loads(line) for line in done.stdout.splitlines()]
    for record in (record for record in records if "case" in record):
        tolerance = SOLVER_TOLERANCE if record["case"] == "ldlt" else ESTIMATE_TOLERANCE
        check(record["case"], record["velocity_error"], tolerance)
        times[record["case"]].append(record["times"])
    solves = [time_osqp(record) for record in records if "kkt" in record]
    check("osqp", float(np.median([error for _, error in solves])), SOLVER_TOLERANCE)
    times["osqp"].append([time for time, _ in solves])
    return records[-1]


def print_times(times: Times) -> None:
    print("| Step, in µs | Steps | Median | p99 | Slowest step | Maximum |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, title in TITLES.items():
        rounds = np.array(times[name])
        figures = [*np.percentile(rounds, [50, 99]), rounds.min(axis=0).max(), rounds.max()]
        cells = [f"{figure:.{1 if figure < 100 else 0}f}" for figure in figures]
        print(f"| {title} | {rounds.shape[1]} | {' | '.join(cells)} |")


def print_ratios(times: Times) -> None:
    print("\n| Ratio | Measured |\n|---|--:|")
    for top, bottom, percentile in RATIOS:
        ratio = np.median(
            np.median(times[top], axis=1) / np.percentile(times[bottom], percentile, axis=1)
        )
        suffix = "" if percentile == 50 else f", p{percentile}"
        print(f"| {TITLES[top]} ÷ {TITLES[bottom]}{suffix} | {ratio:.4g} |")


def print_flops(command: list[str], times: Times, peak: float) -> None:
    print("\n| Mean step | Instructions | Flops | GFLOP/s | Share of peak |\n|---|--:|--:|--:|--:|")
    for name in ("decoupled", "coupled", "dense_coupled"):
        instructions, flops = count_flops([*command, name, "1"])
        rate = 1e-3 * flops / np.median(times[name], axis=0).mean()
        share = f"{rate / peak:.0%}" if peak > 0 else ""
        print(f"| {TITLES[name]} | {instructions:.0f} | {flops:.0f} | {rate:.1f} | {share} |")


def main() -> None:
    data = Path(os.environ.get("FOOTING_DATA", ROOT.parent / "shared" / "data"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", nargs="?", default=data / "go1_trot", help="a quadruped's log")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "bench" / "time_steps")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--flops", action="store_true", help="count them; needs valgrind, x86-64")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        sys.exit(f"{arguments.program} is missing: build with -DFOOTING_BENCHMARKS=ON")

    command = [str(arguments.program), str(arguments.log)]
    times: Times = defaultdict(list)
    machines = [run_round(command, times) for _ in range(max(arguments.rounds, 1))]
    peak = max(machine["peak_gflops"] for machine in machines)
    print(f"Kernels: {machines[0]['kernels']}. Peak of one core: {peak:.1f} GFLOP/s.\n")
    print_times(times)
    print_ratios(times)
    if arguments.flops:
        print_flops(command, times, peak)


if __name__ == "__main__":
    main()
