"""Runs the legged estimators of GTSAM 4.3 on recorded logs, as a peer to compare with.

usage: python bench/accuracy/gtsam_peer.py LOG...    (pip install -r requirements/bench.txt)

The EKF runs with the noise of GTSAM's example. Then its noise and its handling of contact are tuned
on that log. With --all, the three other estimators run with that tuning too.
docs/peers.md has the figures.
"""

import argparse
import functools
import itertools
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import gtsam
import numpy as np
import pinocchio as pin  # type: ignore[import-untyped]
import yaml
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]

COLUMNS = ["t", "px", "py", "pz", "qw", "qx", "qy", "qz", "vx", "vy", "vz"]
EKF = "LeggedInvariantEKF"
FILTERS = [EKF, "LeggedInvariantIEKF"]
SMOOTHERS = ["LeggedFixedLagSmoother", "LeggedCombinedFixedLagSmoother"]
GRAVITY = 9.81  # m/s²
HIGHEST_RATE = 200.0  # Hz
# Both as in GTSAM's example. A smoother is too slow to take the feet at every step.
LAG = 1.0  # s
SMOOTHER_PERIOD = 0.1  # s between updates while no foot lands or lifts


@dataclass(frozen=True)
class Tuning:
    """The defaults are those of GTSAM's example."""

    accelerometer: float = 2e-2  # m/s²/√Hz
    foothold: float = 1e-4  # random walk of a foot in contact
    contact: float = 1.0  # times the default noise of a foot's position, 3, 3 and 2 cm
    # GTSAM leaves contact to its caller.
    threshold: float = 0.5  # of Recording.load, above which a foot is down
    touchdown_delay: float = 0.0  # s that a foot must have been down before it counts

    def __str__(self) -> str:
        noise = f"{self.accelerometer:g}, {self.foothold:g}, {self.contact:g}"
        return f"{noise}; {self.threshold:g}, {1e3 * self.touchdown_delay:g} ms"


# Each grid's fields of Tuning, and their values.
GRIDS = [
    {"touchdown_delay": [0, 0.025, 0.05, 0.075, 0.1]},
    {"accelerometer": [0.02, 0.15], "foothold": [1e-4, 0.1], "contact": [0.01, 0.1, 0.3]},
    {"threshold": [0.05, 0.1, 0.3, 0.5, 0.7, 0.9]},
]
# A log without foot sensors may have the simulator's own forces, which the peer is then given.
CONTACT_FILES = ["contacts.csv", "forces.csv", "true_forces.csv"]


@dataclass
class Recording:
    """A log on the IMU's clock. I is the IMU's frame, B the base, F a foot, W the world."""

    feet: list[str]
    t: Array
    gyro: Array  # at t
    step_imu: Array  # mean rate and specific force from each t to the next
    load: Array  # each foot's flag, or its force as a share of that in full stance
    p_IF: Array
    T_IB: Array
    R_WI_start: Array


def read_columns(path: Path) -> dict[str, Array]:
    with path.open() as file:
        names = file.readline().strip().split(",")
        return dict(zip(names, np.loadtxt(file, delimiter=",").T, strict=True))


def latest(path: Path, t: Array) -> dict[str, Array]:
    """The columns of a file as last received at each time."""
    columns = read_columns(path)
    rows = np.maximum(np.searchsorted(columns["t"], t, side="right") - 1, 0)
    return {name: column[rows] for name, column in columns.items()}


def read_load(log: Path, feet: list[str], t: Array) -> Array:
    for name in CONTACT_FILES:
        if (log / name).exists():
            columns = latest(log / name, t)
            load = np.column_stack([columns[foot] for foot in feet])
            return load if name == "contacts.csv" else load / np.percentile(load, 90, axis=0)
    sys.exit(f"{log} has none of {', '.join(CONTACT_FILES)}, and GTSAM must be told of contact")


def in_contact(recording: Recording, tuning: Tuning) -> NDArray[np.bool_]:
    down, t = recording.load > tuning.threshold, recording.t[:, None]
    last_up = np.maximum.accumulate(np.where(down, -np.inf, t), axis=0)
    return np.asarray(t - last_up > tuning.touchdown_delay + 1e-6)


def link_poses(urdf: Path, joints: dict[str, Array], imu: str, links: list[str]) -> Array:
    """Each link's 4×4 pose in the IMU's frame, by time and link. Unlogged joints stay at zero."""
    model = pin.buildModelFromUrdf(str(urdf))
    state = model.createData()
    origin, *frames = (model.getFrameId(name, pin.FrameType.BODY) for name in [imu, *links])
    zero = np.zeros_like(joints["t"])
    angles = np.column_stack([joints.get(f"{name}.pos", zero) for name in list(model.names)[1:]])
    poses = []
    for row in angles:
        pin.framesForwardKinematics(model, state, pin.integrate(model, pin.neutral(model), row))
        poses.append([state.oMf[origin].actInv(state.oMf[frame]).homogeneous for frame in frames])
    return np.array(poses)


def read_legs(log: Path, robot: dict[str, Any], t: Array) -> tuple[Array, Array]:
    """The base's pose and the feet's positions in the IMU's frame."""
    if "urdf" not in robot:
        columns = latest(log / "feet.csv", t)
        p_IF = [[columns[f"{foot}.{axis}"] for axis in "xyz"] for foot in robot["feet"]]
        return np.tile(np.eye(4), (len(t), 1, 1)), np.transpose(p_IF, (2, 0, 1))
    joints = latest(log / "joints.csv", t)
    poses = link_poses(log / robot["urdf"], joints, robot["imu"], [robot["base"], *robot["feet"]])
    return poses[:, 0], poses[:, 1:, :3, 3]


def first_attitude(log: Path, t: float, force: Array, R_IB: Array) -> Array:
    """From the accelerometer, as markers may sit askew; from the truth if the robot is falling."""
    if abs(np.linalg.norm(force) - GRAVITY) < 0.1 * GRAVITY:
        R_WI = Rotation.align_vectors([[0, 0, 1]], [force])[0]
    else:
        truth = latest(log / "truth.csv", np.array([t]))
        R_WB = Rotation.from_quat([truth[name][0] for name in ("qx", "qy", "qz", "qw")])
        R_WI = R_WB * Rotation.from_matrix(R_IB.T)
    return np.asarray(R_WI.as_matrix())


def read_recording(log: Path) -> Recording:
    robot = yaml.safe_load((log / "robot.yaml").read_text())["robot"]
    imu = read_columns(log / "imu.csv")
    readings = np.column_stack([imu[name] for name in ("wx", "wy", "wz", "ax", "ay", "az")])
    stride = max(1, round(1 / (HIGHEST_RATE * float(np.median(np.diff(imu["t"]))))))
    t = imu["t"][::stride]
    # Integrated by trapezoids, so that a step over several samples loses none of them.
    areas = (readings[1:] + readings[:-1]) / 2 * np.diff(imu["t"])[:, None]
    integral = np.vstack([np.zeros(6), np.cumsum(areas, axis=0)])[::stride]

    T_IB, p_IF = read_legs(log, robot, t)
    force = readings[imu["t"] < t[0] + 0.05, 3:].mean(axis=0)
    return Recording(
        feet=robot["feet"],
        t=t,
        gyro=readings[::stride, :3],
        step_imu=np.diff(integral, axis=0) / np.diff(t)[:, None],
        load=read_load(log, robot["feet"], t),
        p_IF=p_IF,
        T_IB=T_IB,
        R_WI_start=first_attitude(log, t[0], force, T_IB[0, :3, :3]),
    )


def make_estimator(name: str, recording: Recording, tuning: Tuning) -> "gtsam.LeggedEstimator":
    """What Tuning leaves open is as in GTSAM's example, but no terrain height is assumed."""
    imu = gtsam.PreintegrationParams.MakeSharedU(GRAVITY)
    imu.setGyroscopeCovariance(8e-4**2 * np.eye(3))
    imu.setAccelerometerCovariance(tuning.accelerometer**2 * np.eye(3))
    imu.setIntegrationCovariance(1e-6 * np.eye(3))
    params = gtsam.LeggedEstimatorParams()
    params.preintegrationParams = imu
    params.body_P_imu = gtsam.Pose3()  # feet are given in the IMU's frame
    params.footholdProcessSigma = tuning.foothold
    params.contactCovariance = tuning.contact**2 * params.contactCovariance
    params.useFullContactInitialization = False  # it is given its attitude instead

    R_WI = recording.R_WI_start
    start = gtsam.NavState(gtsam.Rot3(R_WI), np.zeros(3), np.zeros(3))
    footholds = R_WI @ recording.p_IF[0].T
    covariance = np.diag([1e-2, 1e-2, 1e-6] + [0.05] * 6 + [0.25] * footholds.size)
    # The error is in the IMU's axes, and the small variance is meant for the heading.
    covariance[:3, :3] = R_WI.T @ covariance[:3, :3] @ R_WI
    arguments = (covariance, params) if name in FILTERS else (covariance[:9, :9], params, LAG)
    estimator: gtsam.LeggedEstimator = getattr(gtsam, name)(
        start, footholds, *arguments, recording.feet
    )
    return estimator


def contacts(
    p_IF: Array, down: NDArray[np.bool_], was_down: NDArray[np.bool_]
) -> "list[gtsam.ContactMeasurement]":
    measurements = []
    for foot in np.flatnonzero(down):
        measurement = gtsam.ContactMeasurement()
        measurement.foot = int(foot)
        measurement.bodyPoint = p_IF[foot]
        measurement.touchdown = not was_down[foot]
        measurements.append(measurement)
    return measurements


def base_rows(recording: Recording, R_WI: Array, p_WI: Array, v_WI: Array, rate: Array) -> Array:
    """Carries the IMU's motion over to the base, which is fixed to it."""
    p_IB = recording.T_IB[:, :3, 3]
    attitude = Rotation.from_matrix(R_WI)
    q_WB = (attitude * Rotation.from_matrix(recording.T_IB[:, :3, :3])).as_quat()
    p_WB = p_WI + attitude.apply(p_IB)
    v_WB = v_WI + attitude.apply(np.cross(rate, p_IB))
    return np.column_stack([recording.t, p_WB, q_WB[:, [3, 0, 1, 2]], v_WB])


def run(name: str, recording: Recording, tuning: Tuning) -> Array:
    """Each row is what the estimator knew at its time: a smoother's is not revised later."""
    estimator = make_estimator(name, recording, tuning)
    was_down = np.zeros(len(recording.feet), dtype=bool)
    updated = recording.t[0]
    period = 0.0 if name in FILTERS else SMOOTHER_PERIOD
    states = []
    for k, (t, down) in enumerate(zip(recording.t, in_contact(recording, tuning), strict=True)):
        if k > 0:
            imu = recording.step_imu[k - 1]
            estimator.predict(imu[:3], imu[3:], t - recording.t[k - 1])
        if (down != was_down).any() or t - updated > period - 1e-6:
            estimator.processContacts(contacts(recording.p_IF[k], down, was_down))
            was_down, updated = down, t
        state = estimator.estimate()
        rate = recording.gyro[k] - estimator.estimateBias().gyroscope()
        states.append((state.rotation().matrix(), state.x(0), state.x(1), rate))
    return base_rows(recording, *(np.array(part) for part in zip(*states, strict=True)))


def velocity_error(rows: Array, truth: dict[str, Array]) -> float:
    """RMS after the first second, each velocity in its own base frame."""

    def in_base(table: Array) -> Array:
        return np.asarray(Rotation.from_quat(table[:, [5, 6, 7, 4]]).inv().apply(table[:, 8:]))

    error = in_base(rows) - in_base(np.column_stack([truth[name] for name in COLUMNS]))
    return float(np.sqrt((error[rows[:, 0] >= rows[0, 0] + 1] ** 2).sum(axis=1).mean()))


def tune(recording: Recording, log: Path) -> Tuning:
    """Searches the grids in turn for the EKF's least velocity error, until none lowers it."""
    truth = latest(log / "truth.csv", recording.t)
    error = functools.cache(lambda tuning: velocity_error(run(EKF, recording, tuning), truth))
    best, before = Tuning(), None
    while best != before:
        before = best
        for grid in GRIDS:
            points = [dict(zip(grid, xs, strict=True)) for xs in itertools.product(*grid.values())]
            best = min([best, *(replace(best, **point) for point in points)], key=error)
    return best


def estimate(log: Path, names: Sequence[str] = (EKF,)) -> dict[tuple[str, Tuning], Array]:
    """Rows of COLUMNS, by estimator and tuning."""
    if not hasattr(gtsam, "LeggedEstimator"):
        sys.exit("this GTSAM has no legged estimators: install requirements/bench.txt")
    recording = read_recording(log)
    tuned = tune(recording, log)
    runs = [(EKF, Tuning()), *((name, tuned) for name in names)]
    return {(name, tuning): run(name, recording, tuning) for name, tuning in runs}


def score(scorer: Path, rows: Array, log: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "estimate.csv"
        np.savetxt(path, rows, delimiter=",", header=",".join(COLUMNS), comments="")
        command = [sys.executable, str(scorer), str(path), str(log / "truth.csv")]
        return subprocess.check_output(command, text=True).strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("logs", nargs="+", type=Path, metavar="LOG")
    parser.add_argument("--scorer", type=Path, help="default: LOG/../../bin/score")
    parser.add_argument("--all", action="store_true", help="also the iterated EKF and smoothers")
    options = parser.parse_args()
    names = FILTERS + SMOOTHERS if options.all else [EKF]
    for log in options.logs:
        scorer = options.scorer or log.resolve().parent.parent / "bin" / "score"
        for path in (log / "robot.yaml", log / "truth.csv", scorer):
            if not path.is_file():
                sys.exit(f"{path} is missing: this needs a legged log with truth, and its scorer")
        for (name, tuning), rows in estimate(log, names).items():
            print(
                f"{log.name:<14} {name:<30} {tuning!s:<32} {score(scorer, rows, log)}", flush=True
            )


if __name__ == "__main__":
    main()
