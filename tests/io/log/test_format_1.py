"""Files as version 0.1.0 wrote them must go on being read. Never write format_1/ anew."""

from pathlib import Path

import numpy as np
import pytest

FILES = Path(__file__).parent / "format_1"


@pytest.mark.parametrize(
    ("log", "samples", "start"),
    [
        ("log", "imu 21, joints 21, contacts 21, poses 5, range 21", 0),
        ("recording", "imu 21, joints 21, contacts 21", 1.7e9),
    ],
)
def test_every_sample_is_read(footing, log, samples, start):
    done = footing("run", FILES / log, "-o", "-")
    assert f"samples    {samples}\n" in done.stderr
    estimate = np.genfromtxt(done.stdout.splitlines(), delimiter=",", names=True)
    np.testing.assert_allclose(estimate["t"], start + np.arange(21) / 100, rtol=0, atol=1e-6)
    # The robot stands still and upright.
    for column in ("px", "py", "pz", "qx", "qy", "qz", "vx", "vy", "vz"):
        assert abs(estimate[column][-1] - estimate[column][0]) < 0.05, column


def test_every_setting_is_still_known(footing):
    done = footing("run", FILES / "log", "-c", FILES / "every_setting.yaml", "-o", "-")
    assert len(done.stdout.splitlines()) == 22
