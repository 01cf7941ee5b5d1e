"""Fixtures that every Python test shares."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.sources import Walk

ROOT = Path(__file__).resolve().parent.parent


class Program:
    """The footing program. Calling it runs it, and fails the test on an unexpected exit status."""

    def __init__(self, path):
        self.path = path

    def __call__(self, *arguments, status=0, timeout=300, **options):
        """Returns the CompletedProcess, with text in stdout and stderr. status=None takes any."""
        command = [str(self.path), *map(str, arguments)]
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=timeout, check=False, **options
        )
        assert status in (None, done.returncode), (
            f"{' '.join(command)} exited with {done.returncode}, not {status}:\n{done.stderr}"
        )
        return done


@pytest.fixture(scope="session")
def footing():
    """footing("run", log, "-o", file, status=0); footing.path is the executable."""
    path = Path(os.environ.get("FOOTING_PROGRAM", ROOT / "build" / "footing")).resolve()
    assert path.is_file(), f"{path} is missing: run scripts/build, or set FOOTING_PROGRAM"
    return Program(path)


@pytest.fixture(scope="session")
def sensed_walk(tmp_path_factory, footing):
    """A simulated log, with what named sources would measure of it."""
    return Walk(footing, tmp_path_factory.mktemp("sensed") / "walk")


@pytest.fixture(scope="session")
def data():
    """The folder of recorded logs, which is not part of the repository."""
    path = Path(os.environ.get("FOOTING_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not path.is_dir():
        pytest.skip(f"no recorded logs at {path}: set FOOTING_DATA")
    return path


@pytest.fixture(scope="session")
def score(data):
    """score(estimate, truth, skip=1.0)["velocity"], by the scorer that comes with the logs."""
    scorer = data.parent / "bin" / "score"
    if not scorer.is_file():
        pytest.skip(f"no independent scorer at {scorer}")

    def figures(estimate, truth, skip=1.0):
        command = [sys.executable, str(scorer), str(estimate), str(truth), "--skip", str(skip)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        pairs = (word.split("=") for word in done.stdout.split())
        return {name: float(value) for name, value in pairs}

    return figures
