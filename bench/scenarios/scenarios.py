"""Scores a footing program on seeded scenarios. docs/scenarios.md describes them.

Each log is written once and kept, so that two programs are compared on the same samples.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scenario import Scenario, draw, drift_scenarios
from scoring import Comparison, compare, rms

ROOT = Path(__file__).resolve().parents[2]
MISLED_LIMIT = 0.3  # s


@dataclass(frozen=True)
class Score:
    velocity: float  # m/s, root mean square
    trusted_velocity: float  # the same while trusted; NaN if it never was
    peak: float  # m/s
    trusted: float  # share of the time
    misled: float  # s
    misled_from: float  # s


def seed_range(text: str) -> range:
    first, _, last = text.partition("-")
    seeds = range(int(first), int(last or first) + 1)
    if not seeds:
        raise ValueError(text)
    return seeds


def kept_log(scenario: Scenario, logs: Path, program: Path) -> Path:
    """Writes the scenario's log, unless it is there already."""
    folder = logs / scenario.name
    label, text = folder / "scenario.txt", f"{scenario}\n{scenario!r}\nsound: {scenario.sound}\n"
    if label.exists() and label.read_text() == text:
        return folder
    if folder.exists() and not label.exists():
        sys.exit(f"{folder} is not a scenario's log: move it, or choose other --logs")

    # Only now is MuJoCo needed, and nothing is rendered.
    os.environ["MUJOCO_GL"] = "disable"
    sys.path.append(str(ROOT / "examples" / "physics"))
    from log_writing import write_log

    logs.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=logs) as temporary:
        draft = Path(temporary) / "log"
        draft.mkdir()
        write_log(scenario, draft, program)
        (draft / label.name).write_text(text)
        shutil.rmtree(folder, ignore_errors=True)
        draft.rename(folder)
    return folder


def footing(args: argparse.Namespace, *words: str | Path) -> subprocess.CompletedProcess[str]:
    settings = [f"--set={setting}" for setting in args.set]
    return subprocess.run([args.program, *words, *settings], capture_output=True, text=True)


def estimate(args: argparse.Namespace, log: Path) -> Comparison | None:
    with tempfile.TemporaryDirectory() as temporary:
        output = Path(temporary) / "estimate.csv"
        done = footing(args, "run", log, "-o", output)
        if done.returncode != 0:
            print(f"{log}: run exits with {done.returncode}: {done.stderr.strip()}")
            return None
        return compare(output, log / "truth.csv")


def score(run: Comparison) -> Score:
    error = run.velocity_error
    return Score(
        rms(error), rms(error[run.trusted]), error.max(), run.trusted.mean(), *run.longest_misled()
    )


def print_summary(scores: dict[str, Score], runs: int) -> None:
    print(f"{'':36}{'median':>8}{'mean':>8}{'worst':>8}  seed")
    for title, field, worst in (
        ("velocity error, m/s", "velocity", np.nanargmax),
        ("velocity error while trusted, m/s", "trusted_velocity", np.nanargmax),
        ("peak velocity error, m/s", "peak", np.nanargmax),
        ("share of time trusted", "trusted", np.nanargmin),
        ("longest wrong while trusted, s", "misled", np.nanargmax),
    ):
        values = np.array([getattr(one, field) for one in scores.values()])
        if np.isfinite(values).any():
            at = worst(values)
            figures = f"{np.nanmedian(values):8.3f}{np.nanmean(values):8.3f}{values[at]:8.3f}"
            print(f"{title:36}{figures}  {list(scores)[at]}")
    good = sum(one.misled < MISLED_LIMIT for one in scores.values())
    print(f"wrong while trusted for under {MISLED_LIMIT} s: {good} of {runs} runs", end=" ")
    print(f"({good / runs:.1%})")


def report_accuracy(args: argparse.Namespace, logs: dict[Scenario, Path]) -> bool:
    scores = {}
    for scenario, log in logs.items():
        if run := estimate(args, log):
            one = scores[scenario.name] = score(run)
            if args.each:
                print(
                    f"{scenario.name:>4} velocity={one.velocity:.3f} "
                    f"while_trusted={one.trusted_velocity:.3f} peak={one.peak:.2f} "
                    f"trusted={one.trusted:.2f} misled={one.misled:.2f} from={one.misled_from:.1f} "
                    f"{'!' if one.misled >= MISLED_LIMIT else ' '} "
                    f"{'sound ' if scenario.sound else 'faulty'} {scenario}",
                    flush=True,
                )
    print_summary(scores, len(logs))
    return len(scores) == len(logs)


def report_drift(args: argparse.Namespace, logs: dict[Scenario, Path]) -> bool:
    complete = True
    for scenario, log in logs.items():
        run, terrain = estimate(args, log), scenario.course.terrain
        if run is None:
            complete = False
            continue
        error = run.height_error
        if terrain.kind == "level":
            distance = np.linalg.norm(np.diff(run.position[::100, :2], axis=0), axis=1).sum()
            text = f"{abs(error[-1]) / distance:.3%} of {distance:.0f} m walked"
        else:
            top, climb = np.abs(run.position[:, 0] - terrain.middle).argmin(), terrain.height
            rise = climb(terrain.middle)
            text = f"{abs(error[top]) / rise:.1%} of {rise:.2f} m climbed, at the top"
        end = f"{error[-1]:+.3f} m at the end, with std_pz {run.height_std[-1]:.3f}"
        print(f"{scenario.name:22} {text:40} {end}", flush=True)
    return complete


def report_check(args: argparse.Namespace, logs: dict[Scenario, Path]) -> bool:
    sound = [scenario for scenario in logs if scenario.sound]
    accused = 0
    for scenario in sound:
        done = footing(args, "check", logs[scenario])
        accused += done.returncode != 0
        if done.returncode != 0 and args.each:
            print(f"{scenario.name:>4} {scenario}")
            for line in (done.stdout + done.stderr).splitlines():
                if line.startswith(("FAULT", "footing:")):
                    print(f"       {line}", flush=True)
    print(f"check finds a fault in {accused} of {len(sound)} sound runs")
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("seeds", nargs="*", type=seed_range, default=[range(60)], help="such as 7 or 0-59")
    add("--program", type=Path, default=ROOT / "build" / "footing")
    add("--logs", type=Path, default=ROOT / "build" / "scenarios", help="where the logs are kept")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="a setting for footing")
    add("--each", action="store_true", help="print a line for each run, with what was drawn")
    add("--write-only", action="store_true", help="write the logs, and score nothing")
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--check", action="store_true", help="count the sound runs that `footing check` fails")
    mode("--drift", action="store_true", help="measure height drift, on runs of its own")
    add("--minutes", type=float, default=10, help="the length of --drift's level walks")
    args = parser.parse_args()
    args.program = args.program.resolve()
    if not args.program.is_file():
        parser.error(f"{args.program} is missing: run scripts/build, or give --program")

    drawn = [draw(seed) for seeds in args.seeds for seed in seeds]
    scenarios = drift_scenarios(args.minutes) if args.drift else drawn
    logs = {scenario: kept_log(scenario, args.logs, args.program) for scenario in scenarios}
    report = report_drift if args.drift else report_check if args.check else report_accuracy
    sys.exit(0 if args.write_only or report(args, logs) else 1)


if __name__ == "__main__":
    main()
