"""The scenario benchmark: a few of its seeds, and that it measures what it says."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

BENCHMARK = Path(__file__).resolve().parents[2] / "bench" / "scenarios"
sys.path.append(str(BENCHMARK))
import scoring  # noqa: E402

# Between them: both MuJoCo robots and `footing sim`; stairs, a ramp, soft ground, ice, pushes, a
# lift and flight; every kind of foot sensor; poses, a delay and starts in mid-stride.
SEEDS = ["21", "29", "30", "36", "50"]


@pytest.fixture(scope="module")
def logs(tmp_path_factory):
    return tmp_path_factory.mktemp("scenarios")


@pytest.fixture(scope="module")
def benchmark(footing, logs):
    def run(*words, status=0):
        command = [BENCHMARK / "scenarios.py", "--program", footing.path, "--logs", logs, *words]
        done = subprocess.run([sys.executable, *command], capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="module")
def figures(benchmark):
    lines = benchmark(*SEEDS, "--each").splitlines()[: len(SEEDS)]
    return {
        line.split()[0]: {k: float(v) for k, v in re.findall(r"(\w+)=([\d.]+) ", line)}
        for line in lines
    }


def table(file):
    return np.loadtxt(file, delimiter=",", skiprows=1)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_estimate_is_right_or_untrusted(figures, seed):
    assert figures[seed]["misled"] < 0.3
    assert figures[seed]["while_trusted"] < 0.1
    assert figures[seed]["trusted"] > 0.6  # seed 30 is carried for a third of its time


def test_a_wrong_estimator_is_caught_on_the_kept_log(benchmark, figures, logs):
    written = (logs / "21" / "imu.csv").stat().st_mtime_ns
    output = benchmark("21", "--set", "robot.imu_in_link.rpy=[0, 0.1, 0]")
    assert "0 of 1 runs" in output
    assert (logs / "21" / "imu.csv").stat().st_mtime_ns == written


def test_a_run_that_fails_counts_against_the_program(benchmark):
    assert "0 of 1 runs" in benchmark("29", "--set", "no.such=1", status=1)


def test_the_bipeds_feet_carry_it_up_the_ramp(figures, logs):
    truth, loads = table(logs / "50" / "truth.csv"), table(logs / "50" / "true_loads.csv")
    assert truth[-1, 1] - truth[0, 1] > 3
    assert truth[-1, 3] - truth[0, 3] > 0.4
    assert loads[:, 1:].sum(axis=1).mean() == pytest.approx(32 * 9.81, rel=0.05)
    assert np.mean(loads[:, 1:] > 5, axis=0) == pytest.approx([0.5, 0.5], abs=0.05)


def test_the_score_of_a_planted_error(tmp_path):
    t = np.arange(0, 10, 0.01)
    truth = np.zeros((len(t), 11))
    truth[:, 0], truth[:, 4], truth[:, 8] = t, 1, 1
    # The estimate's world is turned by a right angle, which is no error.
    estimate = np.c_[truth, np.ones((len(t), 2))]
    estimate[:, 4:8] = np.roll(Rotation.from_rotvec([0, 0, np.pi / 2]).as_quat(), 1)
    estimate[:, 8:10] = [0, 1]
    estimate[:90, 10] = 5  # before the figures begin
    estimate[200:400, 10] = 0.2
    estimate[251:380, -1] = 0
    estimate[600:800, 10] = 0.1  # not wrong enough
    for name, rows, more in (("truth", truth, []), ("estimate", estimate, ["std_pz", "trusted"])):
        header = ",".join(scoring.MOTION + more)
        np.savetxt(tmp_path / name, rows, delimiter=",", header=header, comments="")

    run = scoring.compare(tmp_path / "estimate", tmp_path / "truth")
    assert run.longest_misled() == pytest.approx((0.5, 2.0))
    assert scoring.rms(run.velocity_error) == pytest.approx(np.sqrt((0.04 + 0.01) * 2 / 9))
