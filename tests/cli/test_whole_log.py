"""`footing run --whole-log`."""

import os
import re
import subprocess

import numpy as np
import pytest
from support import logs

GYRO_BIAS = {"wx": 0.01, "wy": -0.02, "wz": 0.005}
ACCEL_BIAS = {"ax": 0.15, "ay": -0.1, "az": 0.05}
BLIND = ("--set", "log.ignore=[poses]")


@pytest.fixture(scope="module")
def walk(footing, tmp_path_factory):
    """A walk whose IMU has these biases and no other error."""
    log = tmp_path_factory.mktemp("whole") / "walk"
    footing("sim", "quadruped", "-o", log, "--duration", 30, "--noise-free")
    imu = logs.read(log / "imu.csv")
    for name, bias in (GYRO_BIAS | ACCEL_BIAS).items():
        imu[name] += bias
    logs.write(log / "imu.csv", imu)
    return log


def test_early_rows_gain_from_what_only_later_turns_show(footing, walk, tmp_path):
    def errors(option):
        footing("run", walk, "-o", tmp_path / "estimate.csv", option, *BLIND)
        text = footing("eval", tmp_path / "estimate.csv", walk / "truth.csv", "--skip", 0).stdout
        return {name: float(value) for name, value in re.findall(r"^(\w+) +(\S+)", text, re.M)}

    smooth, whole = errors("--smooth"), errors("--whole-log")
    assert whole["tilt"] < 0.5 * smooth["tilt"]
    assert whole["velocity"] < smooth["velocity"]


def test_each_row_is_there_and_has_the_whole_bias(footing, walk, tmp_path):
    footing("run", walk, "-o", tmp_path / "estimate.csv", "--whole-log", *BLIND)
    estimate = logs.read(tmp_path / "estimate.csv")
    assert np.array_equal(estimate["t"], logs.read(walk / "imu.csv")["t"])
    ends = estimate[[0, -1]]
    for axis in "xyz":
        assert ends[f"gyro_bias_{axis}"] == pytest.approx(GYRO_BIAS[f"w{axis}"], abs=0.001)
        assert ends[f"accel_bias_{axis}"] == pytest.approx(ACCEL_BIAS[f"a{axis}"], abs=0.03)


def test_a_longer_log_takes_no_more_memory(footing, tmp_path):
    def peak_megabytes(seconds):
        log = tmp_path / str(seconds)
        footing("sim", "hopper", "-o", log, "--duration", seconds)
        # A shell stands between, as a child of this process would start with its peak.
        script = '"$@" & while grep VmHWM /proc/$!/status; do sleep 0.02; done; wait $!'
        command = [footing.path, "run", log, "--whole-log", "-o", os.devnull]
        done = subprocess.run(["sh", "-c", script, "sh", *command], capture_output=True, check=True)
        return int(done.stdout.split()[-2]) / 1024

    # Even 200 bytes for each further row would be 9 MB.
    assert peak_megabytes(110) < peak_megabytes(20) + 6
