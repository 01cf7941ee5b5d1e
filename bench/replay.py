"""Replays an hour and six minutes of a simulated quadruped at 1 kHz, CSV in and out.

Exits 1 if the hour takes more memory than the six minutes.
After scripts/build: python3 bench/replay.py. It needs 6 GB in TMPDIR meanwhile.
"""

import argparse
import contextlib
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PROGRAM = Path(__file__).resolve().parent.parent / "build" / "footing"


@dataclass
class Cost:
    wall: float  # s
    processor: float  # s
    memory: float  # MB


def measure(command: list[str]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command)
    memory = 0.0
    while True:
        # The peak that wait4() reports would count this script's memory too.
        with contextlib.suppress(OSError):
            status = Path(f"/proc/{process.pid}/status").read_text()
            if peak := re.search(r"VmHWM:\s*(\d+) kB", status):
                memory = int(peak[1]) * 1024 / 1e6
        ended, exit_status, usage = os.wait4(process.pid, os.WNOHANG)
        if ended:
            break
        time.sleep(0.02)
    if exit_status != 0:
        sys.exit(f"{' '.join(command)} failed")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, memory)


def replay(program: str, seconds: float) -> Cost:
    with tempfile.TemporaryDirectory() as log:
        simulate = ["sim", "quadruped", "--rate", "1000", "--duration", str(seconds), "-o", log]
        subprocess.run([program, *simulate], check=True)
        Path(log, "truth.csv").unlink()
        cost = measure([program, "run", log, "-o", f"{log}/estimate.csv"])
    print(
        f"{seconds:4.0f} s of log: {seconds / cost.wall:.0f} times real time "
        f"({seconds / cost.processor:.0f} by processor time), {cost.memory:.1f} MB",
        flush=True,
    )
    return cost


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3600, help="of the longer log")
    parser.add_argument("--program", default=str(PROGRAM))
    arguments = parser.parse_args()
    short = replay(arguments.program, arguments.seconds / 10)
    long = replay(arguments.program, arguments.seconds)
    return 0 if long.memory < 1.05 * short.memory else 1


if __name__ == "__main__":
    sys.exit(main())
