"""Times a step of this checkout beside that of an earlier commit. See docs/speed.md."""

import argparse
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILDS = ROOT / "build" / "against"
WARM_UP = 250  # steps, a multiple of POSE_STEPS
DISTANCE_TOLERANCE = 0.3  # as a share of the true distance from start to end
POSE_STEPS = 10  # a pose comes at every such step, and is as many steps old

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Case:
    title: str
    log: str
    settings: tuple[str, ...] = ()
    late_poses: bool = False  # taken from the truth; only the steps that get one are timed


CASES = [
    Case("Go1 with contact flags", "go1_trot"),
    Case("Go1, a step with a pose 10 stages late", "go1_trot", late_poses=True),
    Case("G1 with efforts", "g1_run_sim"),
    Case("G1, `contact.source: torques`", "g1_run_sim", ("contact.source=torques",)),
]


def call(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout.strip()


def build(source: Path, folder: Path) -> Path:
    print(f"Building {source} in {folder}", file=sys.stderr)
    options = ["-DCMAKE_BUILD_TYPE=Release", f"-DFOOTING_SOURCE={source}"]
    call("cmake", "-S", HERE / "any_commit", "-B", folder, *options)
    call("cmake", "--build", folder, "--parallel", "2")
    return folder / "default_step"


def build_commit(name: str) -> Path:
    commit = call("git", "rev-parse", "--verify", "--short", f"{name}^{{commit}}")
    folder = BUILDS / commit
    source = folder / "source"
    source.mkdir(parents=True, exist_ok=True)
    call("git", "archive", "--output", folder / "source.tar", commit)
    call("tar", "-xf", folder / "source.tar", "-C", source)
    return build(source, folder / "build")


def read_columns(file: Path) -> dict[str, Array]:
    with file.open() as lines:
        names = lines.readline().strip().split(",")
        return dict(zip(names, np.loadtxt(lines, delimiter=",").T, strict=True))


def as_text(columns: dict[str, Array], names: list[str]) -> list[str]:
    rows = np.column_stack([columns[name] for name in names]).tolist()
    return [" ".join(map(repr, row)) for row in rows]


def read_samples(log: Path, late_poses: bool) -> tuple[str, list[str]]:
    """The input of default_step, and the settings that give the order of its values."""
    joints, imu = read_columns(log / "joints.csv"), read_columns(log / "imu.csv")
    names = [column.removesuffix(".pos") for column in joints if column.endswith(".pos")]
    settings = [f"robot.joints=[{', '.join(names)}]"]
    texts = as_text(joints, [f"{name}.pos" for name in names])
    for kind, suffix in ("velocities", ".vel"), ("efforts", ".effort"):
        if names[0] + suffix in joints:
            more = as_text(joints, [name + suffix for name in names])
            texts = [f"{text}\n{kind} {values}" for text, values in zip(texts, more, strict=True)]
    streams = [("joints", joints["t"], texts)]
    if (log / "contacts.csv").exists():
        flags = read_columns(log / "contacts.csv")
        feet = [column for column in flags if column != "t"]
        settings.append(f"robot.feet=[{', '.join(feet)}]")
        streams.append(("contacts", flags["t"], as_text(flags, feet)))
    streams.append(("imu", imu["t"], as_text(imu, ["wx", "wy", "wz", "ax", "ay", "az"])))
    arrivals = [
        (t, f"{kind} {round(t * 1e9)} {text}\n")
        for kind, times, lines in streams
        for t, text in zip(times.tolist(), lines, strict=True)
    ]
    if late_poses:
        truth, t = read_columns(log / "truth.csv"), imu["t"][::POSE_STEPS]
        poses = as_text(truth, ["px", "py", "pz", "qw", "qx", "qy", "qz"])
        rows = np.searchsorted(truth["t"][:-1], t[:-1] - 1e-4)
        arrivals[:0] = [
            (arrival, f"pose {round(taken * 1e9)} {poses[row]}\n")
            for taken, arrival, row in zip(t[:-1], t[1:], rows, strict=True)
        ]
    arrivals.sort(key=lambda arrival: arrival[0])  # stable, so the IMU's comes last
    return "".join(line for _, line in arrivals), settings


def ask(program: "subprocess.Popen[str]", text: str) -> Array:
    assert program.stdin and program.stdout
    try:
        print(f"{text}run", file=program.stdin, flush=True)
    except BrokenPipeError:
        sys.exit(1)  # it has said why
    return np.array(program.stdout.readline().split() or sys.exit(1), dtype=float)


def time_steps(programs: list[Path], log: Path, case: Case, rounds: int) -> Array:
    """Microseconds by program and step: each step's best over the rounds."""
    samples, order = read_samples(log, case.late_poses)
    truth = read_columns(log / "truth.csv")
    distance = np.hypot(*(truth[axis][-1] - truth[axis][0] for axis in ("px", "py")))
    arguments = [str(log / "robot.yaml"), *order, *case.settings]
    running = [
        subprocess.Popen(
            [path, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        for path in programs
    ]
    for path, program in zip(programs, running, strict=True):
        reached = np.hypot(*ask(program, samples)[:2])
        if not abs(reached / distance - 1) < DISTANCE_TOLERANCE:
            ends = f"{reached:.2f} m from the start of {log.name}, not {distance:.2f} m"
            sys.exit(f"{path} ends {ends}, so its time means nothing")
    # They take turns, so that a change in the machine's speed reaches both alike.
    timed = slice(3 + WARM_UP, None, POSE_STEPS if case.late_poses else 1)
    times = [[ask(program, "")[timed] for program in running] for _ in range(rounds)]
    for program in running:
        program.communicate()
    return np.asarray(np.min(times, axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    earlier = parser.add_mutually_exclusive_group(required=True).add_argument
    earlier("commit", nargs="?", help="the earlier commit, which is built under build/against")
    earlier("--earlier", type=Path, help="instead, a default_step that is built already")
    parser.add_argument("--present", type=Path, help="the same for this checkout")
    parser.add_argument("--rounds", type=int, default=15)
    args = parser.parse_args()
    data = Path(os.environ.get("FOOTING_DATA", ROOT.parent / "shared" / "data")).resolve()
    for log in {case.log for case in CASES}:
        if not (data / log).is_dir():
            sys.exit(f"the log {log} is not in {data}; set FOOTING_DATA")
    for program in (args.earlier, args.present):
        if program and not program.is_file():
            sys.exit(f"{program} is missing: build with -DFOOTING_BENCHMARKS=ON")
    programs = [
        args.earlier or build_commit(args.commit),
        args.present or build(ROOT, BUILDS / "present"),
    ]

    print("| Step, in µs | | Earlier | Present | Ratio |\n|---|---|--:|--:|--:|")
    for case in CASES:
        paths = [program.resolve() for program in programs]
        times = time_steps(paths, data / case.log, case, max(args.rounds, 1))
        rows = {"mean": times.mean(axis=1), "slowest": times.max(axis=1)}
        for figure, (before, now) in rows.items():
            name = case.title if figure == "mean" else ""
            print(f"| {name} | {figure} | {before:.1f} | {now:.1f} | {now / before:.2f} |")


if __name__ == "__main__":
    main()
