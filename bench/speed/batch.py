"""Times footing.Batch against a lone C++ estimator on one log, and measures its memory.

PYTHONPATH=build/python python bench/speed/batch.py LOG

It needs a build with FOOTING_PYTHON and FOOTING_BENCHMARKS. See docs/python.md.
"""

import argparse
import os
import subprocess
import time
from pathlib import Path
from typing import Any

import footing
import numpy as np
from against import ROOT, ask, read_samples

WARM_UP = 300  # steps, so that the robots are past their start and have touched all their memory
ROUNDS, STEPS = 25, 4
DEFAULT_STEP = ROOT / "build" / "bench" / "default_step"


def resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def time_batch(batch: footing.Batch, log: dict[str, Any], steps: range) -> float:
    """Microseconds for each robot and step. Each robot is at another place in the log."""
    t, gyro, accel = log["imu"]
    starts = np.random.default_rng(0).integers(len(t) - WARM_UP - ROUNDS * STEPS, size=len(batch))
    spent = 0.0
    for step in steps:
        rows = starts + step
        arrays = [x[rows].astype(np.float32) for x in (gyro, accel, *log["joints"][1:3])]
        times, contact = t[rows], log["contacts"][1][rows].astype(np.float32)
        start = time.perf_counter()
        states = batch.step(times, *arrays, contact=contact)
        spent += time.perf_counter() - start
    assert np.isfinite(states.v_WB_B).all()
    return 1e6 * spent / len(steps) / len(batch)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path, help="with joints and contacts at the IMU's times")
    parser.add_argument("--robots", type=int, default=4096)
    args = parser.parse_args()
    config = footing.load_config(args.log / "robot.yaml")
    log = footing.read_log(args.log, config)
    if any(
        name not in log or len(log[name][0]) != len(log["imu"][0])
        for name in ("joints", "contacts")
    ):
        parser.error(f"{args.log} lacks joints and contacts at the IMU's times")

    before = resident_bytes()
    batches = [footing.Batch(config, args.robots, threads=threads) for threads in (1, 2)]
    for batch in batches:
        time_batch(batch, log, range(WARM_UP))
    memory = (resident_bytes() - before) / args.robots / len(batches)
    rounds = [range(WARM_UP + i * STEPS, WARM_UP + (i + 1) * STEPS) for i in range(ROUNDS)]
    samples, order = read_samples(args.log, late_poses=False)
    command = [str(DEFAULT_STEP), str(args.log / "robot.yaml"), *order]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as lone:
        ask(lone, samples)
        times = [
            [ask(lone, "")[3:].mean(), *(time_batch(batch, log, steps) for batch in batches)]
            for steps in rounds
        ]
    alone, one, two = np.min(times, axis=0)
    print("| kB a robot | Alone in C++, µs | One thread, µs (ratio) | Two threads, µs (speed-up) |")
    print("|--:|--:|--:|--:|")
    cells = f"{alone:.2f} | {one:.2f} ({one / alone:.2f}) | {two:.2f} ({one / two:.2f})"
    print(f"| {memory / 1e3:.0f} | {cells} |")


if __name__ == "__main__":
    main()
