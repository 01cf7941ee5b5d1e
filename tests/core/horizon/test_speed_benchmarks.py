"""Short runs of bench/speed. They judge the answers, and no time."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


def benchmark(footing, name):
    program = footing.path.parent / "bench" / name
    if not program.is_file():
        pytest.skip(f"{program} is missing: build with -DFOOTING_BENCHMARKS=ON")
    return program


def test_a_short_soak_stays_finite_definite_and_accurate(footing):
    done = subprocess.run([benchmark(footing, "soak"), "0.1"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(done.stdout.splitlines()) == 25


def test_every_timed_case_estimates_and_the_solvers_agree(footing, data):
    script = ROOT / "bench" / "speed" / "compare.py"
    options = ["--rounds", "1", "--program", benchmark(footing, "time_steps")]
    command = [sys.executable, script, data / "go1_trot", *options]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "| Ratio |" in done.stdout


def test_two_builds_are_timed_on_logs_that_they_follow(footing, data):
    program = benchmark(footing, "default_step")
    options = ["--earlier", program, "--present", program, "--rounds", "1"]
    command = [sys.executable, ROOT / "bench" / "speed" / "against.py", *options]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("| slowest |") == 4
