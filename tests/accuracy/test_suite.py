"""Every limit of the suite that comes with the recorded logs, with one set of defaults."""

import re
import subprocess
import sys

import pytest

GROUPS = ["keep", "support", "timing", "drift", "wheels"]

# Figures that are over the suite's limit, and what they may not exceed instead.
OVER = {
    ("drift.scaler", "height"): 0.11,
}


@pytest.mark.parametrize("group", GROUPS)
def test_the_limits_hold(footing, data, group):
    suite = data.parent / "bin" / "suite"
    if not suite.is_file():
        pytest.skip(f"no suite at {suite}")
    command = [sys.executable, suite, data / "suite.toml", group, "--program", footing.path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    *cases, total = done.stdout.splitlines() or [done.stderr]
    assert re.match(rf"\d+ of {len(cases)} hold", total) and cases, done.stdout + done.stderr

    for line in cases:
        verdict, case, figures = line.split(maxsplit=2)
        broken = [figure for figure in figures.split("  ") if figure.endswith("!")]
        assert verdict == "ok" or broken, line
        for figure in broken:
            name, value = re.split("[ /]", figure)[:2]
            assert (case, name) in OVER and float(value) <= OVER[case, name], line
