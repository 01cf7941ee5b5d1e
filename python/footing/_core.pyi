import enum
import os
from collections.abc import Mapping
from typing import Any, overload

import numpy
import numpy.typing
from numpy.typing import NDArray

version: str

class Error(ValueError):
    """Bad input at set-up. The message names the cause and the remedy."""

class Config:
    """
    Every setting by its key, such as config['estimator.window'].

    An unknown key or an unfit value raises Error. None restores the default.
    """

    @overload
    def __init__(self) -> None: ...
    @overload
    def __init__(self, values: dict[str, Any]) -> None:
        """Takes dotted keys, or dicts nested as in a YAML file."""

    def __getitem__(self, key: str) -> Any: ...
    def __setitem__(self, key: str, value: object | None) -> None: ...
    def changed(self, values: dict[str, Any]) -> Config:
        """A copy with these settings changed."""

    def __repr__(self) -> str: ...

def load_config(file: str | os.PathLike[str], /, *more: str | os.PathLike[str]) -> Config:
    """
    Reads each YAML file in turn, then the URDF that they name. Later files win.
    """

def settings() -> dict[str, str]:
    """The key of every setting, with what it does."""

class Status(enum.Enum):
    """What became of a sample. Anything but OK means that it was left out."""

    OK = 0

    NOT_FINITE = 1

    WRONG_SIZE = 2

    REPEATED = 3

    TOO_OLD = 4

    IMPLAUSIBLE = 5

    UNEXPECTED = 6

    FULL = 7

class SourceStatus(enum.IntEnum):
    """What became of a named source's latest sample."""

    SILENT = 0

    USED = 1

    REJECTED = 2

class Condition(enum.IntFlag):
    """What is the matter with an estimate. See docs/health.md."""

    STARTING = 1

    IMU_GAP = 2

    IMU_SATURATED = 4

    CLOCK_JUMP = 8

    UNAIDED = 16

    LEGS_DISAGREE = 32

    UNCERTAIN = 64

    JOINTS_SILENT = 65536

    CONTACT_SILENT = 131072

    VISION_SILENT = 262144

    RANGE_SILENT = 524288

    VISION_REJECTED = 1048576

    SLIPPING = 2097152

    SAMPLE_REFUSED = 4194304

    CONSTRAINTS_UNMET = 8388608

    CONTACT_UNUSED = 16777216

    RANGE_UNUSED = 33554432

    SOURCE_SILENT = 67108864

    SOURCE_REJECTED = 134217728

class State:
    """The estimate for the base link at one time."""

    @property
    def t(self) -> float:
        """In seconds."""

    @property
    def health(self) -> Condition:
        """Every Condition that holds."""

    @property
    def trusted(self) -> bool:
        """Whether a controller may act on the estimate."""

    def __repr__(self) -> str: ...
    @property
    def p_WB(self) -> NDArray[numpy.float64]:
        """Position in the world, m."""

    @property
    def R_WB(self) -> NDArray[numpy.float64]:
        """Attitude, as the 3x3 rotation from the base's axes to the world's."""

    @property
    def q_WB(self) -> NDArray[numpy.float64]:
        """The same attitude as a quaternion: w, x, y, z."""

    @property
    def v_WB_W(self) -> NDArray[numpy.float64]:
        """Velocity in the world's axes, m/s."""

    @property
    def v_WB_B(self) -> NDArray[numpy.float64]:
        """Velocity in the base's axes, m/s."""

    @property
    def w_WB_B(self) -> NDArray[numpy.float64]:
        """Angular rate in the base's axes, rad/s."""

    @property
    def gravity_B(self) -> NDArray[numpy.float64]:
        """The direction of gravity in the base's axes, of length 1."""

    @property
    def height_above_feet(self) -> float:
        """
        Of the base over the soles that support it or, in the air, over the lowest, m.
        """

    @property
    def joint_delay(self) -> float:
        """By how much the IMU lags the joints, s."""

    @property
    def camera_delay(self) -> float:
        """By how much the IMU lags the poses, s."""

    @property
    def gyro_bias(self) -> NDArray[numpy.float64]:
        """In the IMU's axes, rad/s."""

    @property
    def accel_bias(self) -> NDArray[numpy.float64]:
        """In the IMU's axes, m/s²."""

    @property
    def covariance(self) -> NDArray[numpy.float64]:
        """
        9x9, of the errors in p_WB, in R_WB (about the world's axes) and in v_WB_B.
        """

    @property
    def contact(self) -> NDArray[numpy.bool_]:
        """Whether each foot is on the ground."""

    @property
    def contact_probability(self) -> NDArray[numpy.float64]:
        """That each foot is planted and helps to carry the robot, from 0 to 1."""

    @property
    def slipping(self) -> NDArray[numpy.bool_]:
        """Whether each foot is slipping."""

    @property
    def p_WF(self) -> NDArray[numpy.float64]:
        """Each foot's position in the world, m."""

    @property
    def p_WG(self) -> NDArray[numpy.float64]:
        """The centre of mass, m, with robot.centre_of_mass; else zero."""

    @property
    def v_WG_W(self) -> NDArray[numpy.float64]:
        """Its velocity in the world's axes, m/s."""

    @property
    def has_forces(self) -> bool:
        """
        Whether the joints report efforts and the URDF has masses. Else all forces are zero.
        """

    @property
    def force_W(self) -> NDArray[numpy.float64]:
        """The ground's push on each foot, N."""

    @property
    def centre_of_pressure_W(self) -> NDArray[numpy.float64]:
        """Where that push acts, m."""

    @property
    def external_force_W(self) -> NDArray[numpy.float64]:
        """What acts on the robot besides gravity and the feet's forces, N."""

    @property
    def external_moment_W(self) -> NDArray[numpy.float64]:
        """Its moment about the base's origin, N m."""

    @property
    def external_torque(self) -> NDArray[numpy.float64]:
        """
        What all contacts exert on each joint, N m. Empty in a State without forces.
        """

    @property
    def has_map_position(self) -> bool:
        """False until the first fix in the map."""

    @property
    def has_map_heading(self) -> bool:
        """With positions alone, false until the robot has moved."""

    @property
    def p_MB(self) -> NDArray[numpy.float64]:
        """Position in the map of the absolute sources, m. It may jump."""

    @property
    def R_MB(self) -> NDArray[numpy.float64]:
        """Attitude in that map, 3x3."""

    @property
    def map_covariance(self) -> NDArray[numpy.float64]:
        """4x4, of the errors in p_MB and in the heading."""

    @property
    def sources(self) -> NDArray[numpy.uint8]:
        """
        A SourceStatus for each of Estimator.source_names, then SILENT up to eight.
        """

class Trajectory:
    """
    States in time order. Each member of State is an array with a row for each.
    """

    @property
    def t(self) -> NDArray[numpy.float64]:
        """In seconds."""

    @property
    def health(self) -> NDArray[numpy.uint32]:
        """The sum of every Condition that holds."""

    @property
    def trusted(self) -> NDArray[numpy.bool_]:
        """Whether a controller may act on the estimate."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int) -> State: ...
    @property
    def p_WB(self) -> NDArray[numpy.float64]:
        """Position in the world, m."""

    @property
    def R_WB(self) -> NDArray[numpy.float64]:
        """Attitude, as the 3x3 rotation from the base's axes to the world's."""

    @property
    def q_WB(self) -> NDArray[numpy.float64]:
        """The same attitude as a quaternion: w, x, y, z."""

    @property
    def v_WB_W(self) -> NDArray[numpy.float64]:
        """Velocity in the world's axes, m/s."""

    @property
    def v_WB_B(self) -> NDArray[numpy.float64]:
        """Velocity in the base's axes, m/s."""

    @property
    def w_WB_B(self) -> NDArray[numpy.float64]:
        """Angular rate in the base's axes, rad/s."""

    @property
    def gravity_B(self) -> NDArray[numpy.float64]:
        """The direction of gravity in the base's axes, of length 1."""

    @property
    def height_above_feet(self) -> NDArray[numpy.float64]:
        """
        Of the base over the soles that support it or, in the air, over the lowest, m.
        """

    @property
    def joint_delay(self) -> NDArray[numpy.float64]:
        """By how much the IMU lags the joints, s."""

    @property
    def camera_delay(self) -> NDArray[numpy.float64]:
        """By how much the IMU lags the poses, s."""

    @property
    def gyro_bias(self) -> NDArray[numpy.float64]:
        """In the IMU's axes, rad/s."""

    @property
    def accel_bias(self) -> NDArray[numpy.float64]:
        """In the IMU's axes, m/s²."""

    @property
    def covariance(self) -> NDArray[numpy.float64]:
        """
        9x9, of the errors in p_WB, in R_WB (about the world's axes) and in v_WB_B.
        """

    @property
    def contact(self) -> NDArray[numpy.bool_]:
        """Whether each foot is on the ground."""

    @property
    def contact_probability(self) -> NDArray[numpy.float64]:
        """That each foot is planted and helps to carry the robot, from 0 to 1."""

    @property
    def slipping(self) -> NDArray[numpy.bool_]:
        """Whether each foot is slipping."""

    @property
    def p_WF(self) -> NDArray[numpy.float64]:
        """Each foot's position in the world, m."""

    @property
    def p_WG(self) -> NDArray[numpy.float64]:
        """The centre of mass, m, with robot.centre_of_mass; else zero."""

    @property
    def v_WG_W(self) -> NDArray[numpy.float64]:
        """Its velocity in the world's axes, m/s."""

    @property
    def has_forces(self) -> NDArray[numpy.bool_]:
        """
        Whether the joints report efforts and the URDF has masses. Else all forces are zero.
        """

    @property
    def force_W(self) -> NDArray[numpy.float64]:
        """The ground's push on each foot, N."""

    @property
    def centre_of_pressure_W(self) -> NDArray[numpy.float64]:
        """Where that push acts, m."""

    @property
    def external_force_W(self) -> NDArray[numpy.float64]:
        """What acts on the robot besides gravity and the feet's forces, N."""

    @property
    def external_moment_W(self) -> NDArray[numpy.float64]:
        """Its moment about the base's origin, N m."""

    @property
    def external_torque(self) -> NDArray[numpy.float64]:
        """
        What all contacts exert on each joint, N m. Empty in a State without forces.
        """

    @property
    def has_map_position(self) -> NDArray[numpy.bool_]:
        """False until the first fix in the map."""

    @property
    def has_map_heading(self) -> NDArray[numpy.bool_]:
        """With positions alone, false until the robot has moved."""

    @property
    def p_MB(self) -> NDArray[numpy.float64]:
        """Position in the map of the absolute sources, m. It may jump."""

    @property
    def R_MB(self) -> NDArray[numpy.float64]:
        """Attitude in that map, 3x3."""

    @property
    def map_covariance(self) -> NDArray[numpy.float64]:
        """4x4, of the errors in p_MB and in the heading."""

    @property
    def sources(self) -> NDArray[numpy.uint8]:
        """
        A SourceStatus for each of Estimator.source_names, then SILENT up to eight.
        """

has_stereo: bool

class StereoOdometry:
    """The left camera's pose from pairs of images."""

    def __init__(self, config: Config) -> None:
        """
        Reads the calibration that the setting stereo.calibration names.

        If that says where the IMU is, it fills in the config's vision.camera_in_imu, so make
        the Estimator afterwards.
        """

    @staticmethod
    def rectified(
        *,
        width: int,
        height: int,
        fx: float,
        fy: float,
        cx: float,
        cy: float,
        baseline: float,
        config: Config | None = None,
    ) -> StereoOdometry:
        """For images that are rectified already. The baseline is in metres."""

    def track(
        self, t: float, left: numpy.typing.ArrayLike, right: numpy.typing.ArrayLike
    ) -> (
        tuple[
            float,
            NDArray[numpy.float64],
            NDArray[numpy.float64],
            NDArray[numpy.float64],
            NDArray[numpy.float64],
        ]
        | None
    ):
        """
        The arguments for Estimator.add_pose, or None while lost. Releases the GIL.

        The images are grey: uint8, of shape (height, width).
        """

    @property
    def tracking(self) -> str:
        """
        What became of the latest pair: 'ok', or why it gave no pose, such as 'dark'.
        """

class Checkpoint:
    """Room for the whole state of an estimator with this config."""

    def __init__(self, config: Config) -> None: ...

class Estimator:
    """
    The state estimator, sample by sample. Use it from one thread at a time.

    Each IMU sample advances the estimate. Other samples may come in any order, early or late;
    it is cheapest to add them before the IMU sample of the same time. Every add method takes
    the time of measurement in seconds, and raises ValueError on a wrong shape.
    """

    def __init__(self, config: Config) -> None: ...
    def add_imu(
        self, t: float, gyro: numpy.typing.ArrayLike, accel: numpy.typing.ArrayLike
    ) -> Status:
        """In the IMU's axes, rad/s and m/s². At rest accel reads 9.81 upwards."""

    def add_joints(
        self,
        t: float,
        position: numpy.typing.ArrayLike,
        velocity: numpy.typing.ArrayLike | None = None,
        effort: numpy.typing.ArrayLike | None = None,
    ) -> Status:
        """One value for each of joint_names."""

    def add_feet(self, t: float, p_IF: numpy.typing.ArrayLike) -> Status:
        """
        Instead of joints and a URDF: a row for each foot's position in the IMU frame.
        """

    def add_contacts(self, t: float, contact: numpy.typing.ArrayLike) -> Status:
        """For each of foot_names, from 0 (in the air) to 1 (on the ground)."""

    def add_forces(self, t: float, force: numpy.typing.ArrayLike) -> Status:
        """Instead of contacts: each foot's load, in newtons or raw counts."""

    def add_pose(
        self,
        t: float,
        p_VC: numpy.typing.ArrayLike,
        R_VC: numpy.typing.ArrayLike,
        position_covariance: numpy.typing.ArrayLike | None = None,
        orientation_covariance: numpy.typing.ArrayLike | None = None,
    ) -> Status:
        """
        A camera pose from any visual odometry, stamped with the time of its image.

        R_VC is 3x3. So are the covariances, of this pose's own error in the camera frame.
        """

    def add_fix(
        self,
        t: float,
        source: str,
        p_MS: numpy.typing.ArrayLike,
        R_MS: numpy.typing.ArrayLike | None = None,
        position_covariance: numpy.typing.ArrayLike | None = None,
        orientation_covariance: numpy.typing.ArrayLike | None = None,
    ) -> Status:
        """
        The pose of a named source's sensor in the map or, if it is relative, in its own world.

        A position source needs no R_MS. The covariances are 3x3, of this fix's own error
        in the axes of that frame.
        """

    def add_velocity(
        self,
        t: float,
        source: str,
        v_WS_S: numpy.typing.ArrayLike,
        covariance: numpy.typing.ArrayLike | None = None,
    ) -> Status:
        """The velocity of a named source's sensor, in its own axes."""

    def add_range(self, t: float, range: float) -> Status:
        """
        The distance to level ground along the ray given by the range.* settings.
        """

    def add_attitude(self, t: float, R_WI: numpy.typing.ArrayLike) -> Status:
        """
        The robot's own attitude output (3x3), used with attitude.source: external.
        """

    def add_constraint(
        self,
        t: float,
        *,
        p_WB: numpy.typing.ArrayLike | None = None,
        v_WB_W: numpy.typing.ArrayLike | None = None,
        v_WB_B: numpy.typing.ArrayLike | None = None,
        gyro_bias: numpy.typing.ArrayLike | None = None,
        accel_bias: numpy.typing.ArrayLike | None = None,
        p_WF: numpy.typing.ArrayLike | None = None,
        lower: float | None = None,
        upper: float | None = None,
        sigma: float = 0.0,
    ) -> Status:
        """
        Bounds the sum of each array given, dotted with the member of State of its name.

        It holds on the first stage at or after t. Equal limits make an equality. With a sigma
        it is soft: a violation of sigma costs as much as a one-sigma sensor error.
        """

    @property
    def state(self) -> State:
        """A copy of the estimate at the latest IMU sample."""

    def predict(self, t: float) -> State:
        """
        The state, carried on to a later time. It is good for some tens of milliseconds.
        """

    def save(self, checkpoint: Checkpoint) -> None:
        """Copies the estimator's whole state into the checkpoint."""

    def restore(self, checkpoint: Checkpoint) -> None:
        """Goes on, bit for bit, as the estimator that was saved would have."""

    def reset_to(
        self,
        *,
        p_WB: numpy.typing.ArrayLike | None = None,
        R_WB: numpy.typing.ArrayLike | None = None,
        v_WB_W: numpy.typing.ArrayLike | None = None,
        gyro_bias: numpy.typing.ArrayLike | None = None,
        accel_bias: numpy.typing.ArrayLike | None = None,
    ) -> None:
        """
        Forgets every sample. The next IMU sample finds the robot in this state.

        What is left out is zero, or level.
        """

    def smoothed(self) -> Trajectory:
        """
        The estimate at each stage of the window, given everything that has arrived.
        """

    def reset(self) -> None:
        """Forgets every sample, as if newly constructed."""

    @property
    def joint_names(self) -> list[str]:
        """The order of joint values."""

    @property
    def foot_names(self) -> list[str]:
        """The order of foot values."""

    @property
    def source_names(self) -> list[str]:
        """The order of State.sources."""

class Batch:
    """
    An estimator for each of n robots of one kind, as in training. Each robot's
    result is that of an Estimator of its own. The methods release the GIL.
    """

    def __init__(self, config: Config, n: int, *, threads: int = 1) -> None: ...
    def step(
        self,
        t: numpy.typing.ArrayLike,
        gyro: numpy.typing.ArrayLike,
        accel: numpy.typing.ArrayLike,
        position: numpy.typing.ArrayLike,
        velocity: numpy.typing.ArrayLike | None = None,
        effort: numpy.typing.ArrayLike | None = None,
        *,
        contact: numpy.typing.ArrayLike | None = None,
        force: numpy.typing.ArrayLike | None = None,
    ) -> Trajectory:
        """
        Adds a sample of each sensor to each robot, and returns a row of state for each.

        The arguments are those of Estimator's add methods, with a row for each robot. t is
        one time for all, or one for each. A refused sample shows in that robot's health.
        """

    def reset(
        self,
        mask: numpy.typing.ArrayLike | None = None,
        *,
        p_WB: numpy.typing.ArrayLike | None = None,
        R_WB: numpy.typing.ArrayLike | None = None,
        v_WB_W: numpy.typing.ArrayLike | None = None,
        gyro_bias: numpy.typing.ArrayLike | None = None,
        accel_bias: numpy.typing.ArrayLike | None = None,
    ) -> None:
        """
        Makes the robots for which mask is true, or else all, forget every sample.

        With any other argument they start from it, as by Estimator.reset_to. Each has a row
        for every robot of the batch, and the rows outside the mask are not used.
        """

    def __len__(self) -> int: ...
    @property
    def joint_names(self) -> list[str]:
        """The order of joint values."""

    @property
    def foot_names(self) -> list[str]:
        """The order of foot values."""

def run(
    config: Config,
    *,
    imu: tuple[Any, ...],
    joints: tuple[Any, ...] | None = None,
    feet: tuple[Any, ...] | None = None,
    contacts: tuple[Any, ...] | None = None,
    forces: tuple[Any, ...] | None = None,
    poses: tuple[Any, ...] | None = None,
    range: tuple[Any, ...] | None = None,
    attitude: tuple[Any, ...] | None = None,
    sources: Mapping[str, tuple[Any, ...]] | None = None,
    order: dict[str, Any] | None = None,
) -> Trajectory:
    """
    Estimates a whole log, with a state for each IMU sample. Releases the GIL.

    Each stream is a tuple of the arguments of its Estimator.add method, with a row for
    each sample: imu=(t, gyro, accel), of shapes (n,), (n, 3) and (n, 3).
    `sources` holds such a tuple under each name; that of a position source has no R_MS.

    Samples are added in the order of their times, plus any latency that is set. Or `order`
    holds, under each stream's name, every sample's time or rank of arrival.
    Samples that the estimator leaves out are counted in a RuntimeWarning.
    """

def read_log(folder: str | os.PathLike[str], config: Config) -> dict[str, Any]:
    """
    Reads a log folder or a bag as `footing run` does, into the keyword arguments of run().
    """
