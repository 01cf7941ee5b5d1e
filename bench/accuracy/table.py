"""Prints the tables of docs/accuracy.md and docs/peers.md from the recorded logs in FOOTING_DATA.

After scripts/build: python bench/accuracy/table.py. It needs requirements/bench.txt, or --no-peer.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
DATA = Path(os.environ.get("FOOTING_DATA", ROOT.parent / "shared" / "data")).resolve()
PROGRAM = os.environ.get("FOOTING_PROGRAM", str(ROOT / "build" / "footing"))
TRUTH_COLUMNS = "t,px,py,pz,qw,qx,qy,qz,vx,vy,vz"

Figures = dict[str, float]


@dataclass(frozen=True)
class Case:
    name: str
    log: str
    settings: tuple[str, ...] = ()
    skip: float = 1


LEGGED = [Case(log, log) for log in ("cassie_sim", "go1_trot", "icub_walk", "icub3_sim")]
MORE_LEGGED = [
    Case(log, log)
    for log in (
        *("go1_trot_late", "icub_sway", "scaler_trot", "go2_trot_sim", "go2_policy_sim"),
        *("g1_run_sim", "g1_dance_sim", "g1_fall_sim"),
    )
]
NO_CONTACTS = Case("go1_trot without contacts", "go1_trot", ("log.ignore=[contacts]",))
LATE = "vision.latency=0.05"
FLYING = Case("euroc_v102", "euroc_v102", (LATE,), skip=6)
JUMPS = f"vision.poses={DATA}/euroc_v102/vo_with_jumps.tum"
JUMPING = Case("euroc_v102 with jumps", "euroc_v102", (LATE, JUMPS), skip=6)

WITHOUT = {
    "coupling": "estimator.coupling=decoupled",
    "slip that grows with speed": "contact.slip_gain=0",
    "ball feet": "robot.foot_radius=0",
    "flat feet": "robot.foot_shape=point",
    "noise from the IMU's signal": "imu.vibration_gain=0",
    "noise from the legs' corrections": "imu.adaptive=false",
    "the IMU's delay": "imu.delay=0",
    "standstill": "estimator.standstill=false",
    "foot positions (leg velocities instead)": "legs.model=velocity",
    "the ground's memory": "ground.memory=false",
    "vision's adaptive noise": "vision.adaptive=false",
    "relative poses (Bézier instead)": "vision.form=bezier",
}


def score(estimate: Path, case: Case) -> Figures:
    truth = DATA / case.log / "truth.csv"
    command = [sys.executable, DATA.parent / "bin" / "score", estimate, truth, "--skip", case.skip]
    words = subprocess.check_output([str(word) for word in command], text=True).split()
    return {name: float(value) for name, value in (word.split("=") for word in words)}


def rotations(table: np.ndarray) -> np.ndarray:
    w, x, y, z = (table[column] for column in ("qw", "qx", "qy", "qz"))
    rows = [
        [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)],
        [2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)],
        [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z],
    ]
    return np.array(rows).transpose(2, 0, 1)


def mean_nees(error: np.ndarray, table: np.ndarray, name: str) -> float:
    """For each dimension, from the estimate's std_NAME* and corr_NAME* columns."""
    axes = "xyz"[: error.shape[1]]
    scaled = error / np.column_stack([table[f"std_{name}{axis}"] for axis in axes])
    correlation = np.tile(np.eye(len(axes)), (len(error), 1, 1))
    for i, j in zip(*np.triu_indices(len(axes), 1), strict=True):
        correlation[:, i, j] = correlation[:, j, i] = table[f"corr_{name}{axes[i]}{axes[j]}"]
    return float((scaled * np.linalg.solve(correlation, scaled[..., None])[..., 0]).mean())


def lever_fit(error: np.ndarray, rate: np.ndarray) -> Figures:
    """The point of the body whose velocity the truth fits best, and the error that is left."""
    columns = np.column_stack([np.cross(rate, axis).ravel() for axis in np.eye(3)])
    lever = np.linalg.lstsq(columns, -error.ravel(), rcond=None)[0]
    left = error + np.cross(rate, lever)
    figures = {f"lever_{axis}": float(x) for axis, x in zip("xyz", lever, strict=True)}
    return figures | {"velocity_at_lever": float(np.sqrt((left**2).sum(axis=1).mean()))}


def diagnose(estimate_file: Path, case: Case) -> Figures:
    estimate = np.genfromtxt(estimate_file, delimiter=",", names=True)
    truth = np.genfromtxt(DATA / case.log / "truth.csv", delimiter=",", names=True)
    truth = truth[truth["t"] >= truth["t"][0] + case.skip]
    estimate = estimate[np.searchsorted(estimate["t"][:-1], truth["t"] - 1e-4)]
    true_rotation = rotations(truth)
    true_world = np.column_stack([truth[f"v{axis}"] for axis in "xyz"])
    velocity = np.column_stack([estimate[f"body_v{axis}"] for axis in "xyz"])
    velocity -= np.einsum("nji,nj->ni", true_rotation, true_world)
    up = np.einsum("nij,nj->ni", rotations(estimate), true_rotation[:, 2])
    tilt = np.column_stack([up[:, 1], -up[:, 0]])
    rate = np.column_stack([estimate[f"w{axis}"] for axis in "xyz"])
    return lever_fit(velocity, rate) | {
        "velocity_nees": mean_nees(velocity, estimate, "body_v"),
        # Without its mean, which is mostly the tilt of the markers against the IMU.
        "tilt_nees": mean_nees(tilt - tilt.mean(axis=0), estimate, "r"),
    }


def run(case: Case, *options: str | Path, diagnosed: bool = False) -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        estimate = Path(folder) / "estimate.csv"
        settings = [word for setting in case.settings for word in ("--set", setting)]
        command = [PROGRAM, "run", DATA / case.log, "-o", estimate, *settings, *options]
        done = subprocess.run(
            [str(word) for word in command], capture_output=True, text=True, check=False
        )
        if done.returncode != 0:
            sys.exit(done.stderr)
        return score(estimate, case) | (diagnose(estimate, case) if diagnosed else {})


def run_with_file(case: Case, folder: str) -> str:
    file = HERE / folder / f"{case.name}.yaml"
    return f"{run(case, '-c', file)['velocity']:.4f}" if file.exists() else ""


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |", flush=True)


def print_accuracy() -> None:
    errors = ["velocity", "tilt_std", "horizontal", "height"]
    rows = []
    for case in (*LEGGED, *MORE_LEGGED, NO_CONTACTS, FLYING, JUMPING):
        figures = run(case, diagnosed=True)
        rows.append(
            [case.name]
            + [f"{figures[name]:.4f}" for name in errors]
            + [f"{figures[name]:.2f}" for name in ("velocity_nees", "tilt_nees")]
            + [run_with_file(case, folder) for folder in ("tuned", "decoupled")]
        )
    # Of this log's truth, only the horizontal position is independent of the robot.
    horizontal = run(Case("t1_fast", "t1_fast"))["horizontal"]
    rows.append(["t1_fast", "", "", f"{horizontal:.4f}", *[""] * 5])
    extra = ["velocity NEES", "tilt NEES", "velocity, tuned", "velocity, decoupled and tuned"]
    print_table("Errors, with the defaults unless stated", ["Log", *errors, *extra], rows)


def print_paper() -> None:
    errors = ["velocity", "tilt_std", "horizontal", "height"]
    rows = []
    for case in (*LEGGED, FLYING):
        figures = run(case, "-c", ROOT / "examples" / "paper.yaml")
        rows.append([case.name] + [f"{figures[name]:.4f}" for name in errors])
    print_table("Errors with examples/paper.yaml, untuned", ["Log", *errors], rows)


def print_levers() -> None:
    rows = []
    for case in LEGGED:
        for name, options in ("defaults", []), ("tuned", ["-c", f"{HERE}/tuned/{case.name}.yaml"]):
            figures = run(case, *options, diagnosed=True)
            lever = ", ".join(f"{figures[f'lever_{axis}']:.3f}" for axis in "xyz")
            errors = [f"{figures[error]:.4f}" for error in ("velocity", "velocity_at_lever")]
            rows.append([case.name, name, lever, *errors])
    header = ["Log", "Settings", "Best point, from the base", "velocity", "velocity at that point"]
    print_table("Which point of the body the truth follows", header, rows)


def print_mechanisms() -> None:
    cases = [*LEGGED, JUMPING]

    def row(name: str, *options: str) -> list[str]:
        figures = [run(case, *options) for case in cases]
        return [name] + [
            f"{f['velocity']:.4f} / {f['horizontal']:.2f} / {f['height']:.3f}" for f in figures
        ]

    rows = [row("nothing")] + [row(name, "--set", setting) for name, setting in WITHOUT.items()]
    header = ["Without"] + [case.name for case in cases]
    print_table("Velocity / horizontal / height, with one mechanism off", header, rows)


def print_noisy_joints() -> None:
    rows = []
    for case in LEGGED:
        with tempfile.TemporaryDirectory() as folder:
            for file in (DATA / case.log).iterdir():
                if file.name != "joints.csv":
                    (Path(folder) / file.name).symlink_to(file)
            header, *lines = (DATA / case.log / "joints.csv").read_text().splitlines()
            joints = np.loadtxt(lines, delimiter=",")
            sigmas = [0.002 if name.endswith(".pos") else 0 for name in header.split(",")]
            joints += np.random.default_rng(0).normal(size=joints.shape) * sigmas
            np.savetxt(f"{folder}/joints.csv", joints, "%.7f", ",", header=header, comments="")
            runs = [
                run(Case(case.name, folder, (f"legs.adaptive={on}",))) for on in ("true", "false")
            ]
        rows.append([case.name] + [f"{figures['velocity']:.4f}" for figures in runs])
    titles = ["Log", "defaults", "without noise from the feet's jitter"]
    print_table("Velocity, with 2 mrad of noise added to each joint", titles, rows)


def print_peer() -> None:
    import gtsam_peer  # only here, since it needs GTSAM and Pinocchio

    errors = ["velocity", "tilt_std", "horizontal", "height"]
    rows = []
    for case in (*LEGGED, *MORE_LEGGED):
        results = {"footing, defaults": run(case)}
        for (_, tuning), estimate in gtsam_peer.estimate(DATA / case.log).items():
            with tempfile.TemporaryDirectory() as folder:
                file = Path(folder) / "peer.csv"
                np.savetxt(file, estimate, delimiter=",", header=TRUTH_COLUMNS, comments="")
                name = "example's noise" if tuning == gtsam_peer.Tuning() else f"tuned: {tuning}"
                results[f"GTSAM, {name}"] = score(file, case)
        for name, figures in results.items():
            rows.append([case.name, name] + [f"{figures[error]:.4f}" for error in errors])
    print_table("Beside GTSAM's invariant EKF", ["Log", "Estimator", *errors], rows)


TABLES = {
    "errors": print_accuracy,
    "paper": print_paper,
    "levers": print_levers,
    "mechanisms": print_mechanisms,
    "noisy-joints": print_noisy_joints,
    "peer": print_peer,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--no-peer", action="store_true", help="leave out GTSAM")
    arguments = parser.parse_args()
    if not DATA.is_dir():
        sys.exit(f"the recorded logs are not in {DATA}; set FOOTING_DATA")
    for table in arguments.only:
        if not (table == "peer" and arguments.no_peer):
            TABLES[table]()
