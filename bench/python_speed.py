"""Times the Python package against C++ on one log.

After scripts/test has built everything: PYTHONPATH=build/python python bench/python_speed.py LOG
"""

import argparse
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import footing
import numpy as np

BASELINE = Path(__file__).resolve().parent.parent / "build" / "python" / "python_baseline"
METHODS = {"poses": "add_pose"}  # where the stream's name is not the method's


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def sample_by_sample(config: footing.Config, log: dict[str, Any]) -> Callable[[], None]:
    """A control loop: adds each sample, and reads the velocity after each of the IMU's."""
    estimator = footing.Estimator(config)
    calls = []
    for name, arrays in log.items():
        if name == "order":
            continue
        add = getattr(estimator, METHODS.get(name, f"add_{name}"))
        late = config["vision.latency"] if name == "poses" else 0
        for i, t in enumerate(arrays[0].tolist()):
            due = log["order"][name][i] if "order" in log else t + late
            row = [t, *(None if array is None else array[i] for array in arrays[1:])]
            calls.append((due, name == "imu", add, row))
    calls.sort(key=lambda call: call[:2])

    def loop() -> None:
        estimator.reset()
        for _, is_imu, add, row in calls:
            add(*row)
            if is_imu:
                _ = estimator.state.v_WB_B

    return loop


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path)
    parser.add_argument("--rounds", type=int, default=15)
    args = parser.parse_args()
    config = footing.load_config(args.log / "robot.yaml")
    log = footing.read_log(args.log, config)
    loop = sample_by_sample(config, log)

    # The four take turns, and each keeps its best, so that a busy machine favours none.
    rounds = []
    for _ in range(args.rounds):
        cpp = subprocess.run([BASELINE, args.log], capture_output=True, text=True, check=True)
        whole = seconds(lambda: footing.run(config, **log))
        rounds.append([*map(float, cpp.stdout.split()), whole, seconds(loop)])
    best = 1e6 * np.min(rounds, axis=0) / len(log["imu"][0])

    print("| Caller | µs for each IMU sample | Ratio |\n|---|---|---|")
    names = ("C++, keeping every state", "C++, keeping none", "footing.run", "footing.Estimator")
    for name, step in zip(names, best, strict=True):
        print(f"| {name} | {step:.1f} | {step / best[0]:.2f} |")


if __name__ == "__main__":
    main()
