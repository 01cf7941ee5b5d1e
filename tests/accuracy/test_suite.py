"""Every limit of the suite that comes with the recorded logs, with one set of defaults."""

import subprocess
import sys

import pytest

GROUPS = ["keep", "support", "timing", "drift", "wheels"]


@pytest.mark.parametrize("group", GROUPS)
def test_the_limits_hold(footing, data, group):
    suite = data.parent / "bin" / "suite"
    if not suite.is_file():
        pytest.skip(f"no suite at {suite}")
    command = [sys.executable, suite, data / "suite.toml", group, "--program", footing.path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and " hold" in done.stdout, done.stdout + done.stderr
